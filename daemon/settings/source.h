/* A `source` key: the options with which a scanner's files and rasters are read, by the names of their flags. */
#ifndef DAEMON_SETTINGS_SOURCE_H
#define DAEMON_SETTINGS_SOURCE_H

#include "adapters/scan/raw.h"
#include "adapters/sources/source/options.h"
#include "adapters/yaml/field.h"

/* For a FIELD_NAMED. */
extern const Section source_option_section;

/* Adds the options of such a list, and then the raw input's own. Either may be NULL. */
bool source_options_add(SourceOptions *options, const NamedList *settings, const RawInput *raw, ScError *error);

/* Gives the raw input these options as its own. */
bool source_options_attach(const SourceOptions *options, RawInput *raw, ScError *error);

bool source_settings_check(const NamedList *settings, ScError *error);

/* Whether checked settings give that option, with any value. */
bool source_settings_have(const NamedList *settings, const char *name);

#endif
