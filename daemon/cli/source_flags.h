/* The sources' options as flags, for every command that reads scans from files. */
#ifndef DAEMON_CLI_SOURCE_FLAGS_H
#define DAEMON_CLI_SOURCE_FLAGS_H

#include <getopt.h>

#include "adapters/sources/sources.h"
#include "daemon/settings/settings.h"

/* Room that a table for getopt_long() needs after the command's own rows, the closing row of zeros included. */
enum {
    SOURCE_FLAG_ROWS = SOURCE_MOST_OPTIONS + 1
};

/* Writes the flags from the table's first row of zeros on. */
void source_flags_append(struct option *table);

/* Whether getopt_long() returned one of them. Their codes are 1000 or more. */
bool source_flag_is(int code);
bool source_flag_set(SourceOptions *options, int code, const char *value, ScError *error);

/* To stderr, each after the name. */
void source_print_notes(const char *name, const Buffer *notes);

/* Reads a file of any source, and prints its notes to stderr. "-" is standard input. Messages start with its name. */
bool source_file_read(const char *path, const SourceOptions *options, Scan *scan, ScError *error);

/* Likewise, with a scanner's own settings. The flags take the place of those in its `source`. */
bool source_file_read_with(const char *path, const Settings *settings, const SourceOptions *flags, Scan *scan,
                           ScError *error);

#endif
