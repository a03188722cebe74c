#include "adapters/sources/sources.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "adapters/sources/clouds/cloud.h"
#include "adapters/sources/dxf/dxf.h"
#include "adapters/sources/heights/heights.h"
#include "adapters/sources/images/images.h"
#include "adapters/sources/points/points.h"
#include "adapters/text/names.h"
#include "adapters/text/utf8.h"
#include "core/base/array.h"
#include "core/base/error.h"

/* Point files come first in the help, and take what none of the others recognises. The others are asked in order. */
static const Source *const sources[] = {
    &source_points, &source_dxf, &source_images, &source_clouds, &source_heights,
};

enum {
    HELP_INDENT = 27 /* the column at which an option's description starts */
};

/* The first row of that name. */
static const SourceOption *find_option(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        for (const SourceOption *option = sources[i]->options; option->name; option++) {
            if (strcmp(option->name, name) == 0)
                return option;
        }
    }
    return NULL;
}

const SourceOption *sources_option(size_t index)
{
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        for (const SourceOption *option = sources[i]->options; option->name; option++) {
            if (find_option(option->name) == option && index-- == 0)
                return option;
        }
    }
    return NULL;
}

static const SourceOption *choose_option(const char *name, ScError *error)
{
    const char *names[SOURCE_MOST_OPTIONS + 1] = {0};
    for (size_t i = 0; sources_option(i); i++) {
        assert(i < SOURCE_MOST_OPTIONS);
        names[i] = sources_option(i)->name;
    }
    char flag[2 * SOURCE_OPTION_NAME_SIZE];
    utf8_copy_printable(flag, sizeof flag, name);
    for (char *at = flag; (at = strchr(at, '_'));)
        *at = '-';
    int index;
    if (name_choose(names, flag, &index, error))
        return sources_option((size_t)index);
    error_within(error, "option for files");
    return NULL;
}

static bool check_text(const SourceOption *option, const char *value, ScError *error)
{
    if (!value)
        return error_set(error, SC_BAD_OPTION, "--%s needs a value", option->name);
    if (strlen(value) >= SOURCE_OPTION_VALUE_SIZE || !utf8_is_printable(value, strlen(value)))
        return error_set(error, SC_BAD_OPTION, "--%s takes at most %d bytes of printable UTF-8", option->name,
                         SOURCE_OPTION_VALUE_SIZE - 1);
    return option->value || strcmp(value, "true") == 0 || strcmp(value, "false") == 0 ||
           error_set(error, SC_BAD_OPTION, "--%s is true or false, not '%s'", option->name, value);
}

bool sources_set_option(SourceOptions *options, const char *name, const char *value, ScError *error)
{
    const SourceOption *option = choose_option(name, error);
    if (!option)
        return false;
    if (!value && !option->value)
        value = "true";
    if (!check_text(option, value, error))
        return false;
    SourceOptions changed = *options;
    size_t at = 0;
    while (at < changed.count && strcmp(changed.items[at].name, option->name) != 0)
        at++;
    changed.count += at == changed.count;
    (void)snprintf(changed.items[at].name, SOURCE_OPTION_NAME_SIZE, "%s", option->name);
    (void)snprintf(changed.items[at].value, SOURCE_OPTION_VALUE_SIZE, "%s", value);
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        if (!sources[i]->check(&changed, error))
            return false;
    }
    *options = changed;
    return true;
}

static void describe_option(const SourceOption *option, Buffer *help)
{
    const size_t start = help->count;
    buffer_printf(help, "  --%s %s", option->name, option->value ? option->value : "");
    int used = (int)(help->count - start);
    if (used + 2 > HELP_INDENT) {
        buffer_printf(help, "\n");
        used = 0;
    }
    for (const char *line = option->help; *line; used = 0) {
        const size_t length = strcspn(line, "\n");
        buffer_printf(help, "%*s%.*s\n", HELP_INDENT - used, "", (int)length, line);
        line += length + (line[length] != '\0');
    }
}

void sources_help(Buffer *help)
{
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        if (!sources[i]->options->name)
            continue;
        buffer_printf(help, "\n%s:\n", sources[i]->heading);
        for (const SourceOption *option = sources[i]->options; option->name; option++)
            describe_option(option, help);
    }
}

const Source *sources_recognise(const SourceFile *file, const SourceOptions *options)
{
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        if (sources[i]->recognises && sources[i]->recognises(file, options))
            return sources[i];
    }
    return &source_points;
}

/* An option of another kind of file is no error, since one scanner's settings serve all its files. */
static bool read_and_note_unused(const Source *source, const SourceFile *file, SourceOptions options, Scan *scan,
                                 Buffer *notes, ScError *error)
{
    bool asked[SOURCE_MOST_OPTIONS] = {false};
    options.asked = asked;
    (void)option_text(&options, "check-end"); /* a kind of file that states its end is always checked */
    if (!source->read(file, &options, scan, notes, error))
        return false;
    for (size_t i = 0; i < options.count; i++) {
        if (!asked[i])
            source_note(notes, "--%s has no effect on this %s", options.items[i].name, source->name);
    }
    return true;
}

/* The limit of samples bounds the memory that rasters and clouds take, whatever their file's size. */
static bool check_size(const Source *source, const SourceFile *file, ScError *error)
{
    return (source != &source_points && source != &source_dxf) || file->size <= SOURCE_MOST_BYTES ||
           error_set(error, SC_REFUSED, "the file has %zu bytes; the limit is %d for a %s", file->size,
                     SOURCE_MOST_BYTES, source->name);
}

bool sources_read(const SourceFile *file, const SourceOptions *options, Scan *scan, Buffer *notes, ScError *error)
{
    *scan = (Scan){0};
    const Source *source = sources_recognise(file, options);
    if (check_size(source, file, error) && read_and_note_unused(source, file, *options, scan, notes, error) &&
        (!notes->failed || error_no_memory(error)))
        return true;
    scan_free(scan);
    return false;
}
