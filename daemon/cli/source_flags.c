#include "daemon/cli/source_flags.h"

#include <stdio.h>
#include <string.h>

#include "adapters/text/file.h"
#include "core/base/error.h"
#include "daemon/settings/source.h"

enum {
    FIRST_CODE = 1000 /* above every character and every command's own option */
};

void source_flags_append(struct option *table)
{
    while (table->name)
        table++;
    const SourceOption *option;
    for (int i = 0; (option = sources_option((size_t)i)); i++)
        *table++ = (struct option){option->name, option->value ? required_argument : no_argument, NULL, FIRST_CODE + i};
    *table = (struct option){0};
}

bool source_flag_is(int code)
{
    return code >= FIRST_CODE && sources_option((size_t)(code - FIRST_CODE));
}

bool source_flag_set(SourceOptions *options, int code, const char *value, ScError *error)
{
    const SourceOption *option = sources_option((size_t)(code - FIRST_CODE));
    return sources_set_option(options, option->name, option->value ? value : NULL, error);
}

void source_print_notes(const char *name, const Buffer *notes)
{
    for (size_t at = 0; at < notes->count;) {
        const size_t length = strcspn(notes->items + at, "\n");
        (void)fprintf(stderr, "scancut: %s: %.*s\n", name, (int)length, notes->items + at);
        at += length + 1;
    }
}

bool source_file_read(const char *path, const SourceOptions *options, Scan *scan, ScError *error)
{
    Buffer bytes = {0}, notes = {0};
    *scan = (Scan){0};
    const bool done = file_view(path, RAW_MOST_FILE_BYTES, &bytes, error) &&
                      sources_read(&(SourceFile){path, bytes.items, bytes.count}, options, scan, &notes, error);
    if (done)
        source_print_notes(source_display_name(path), &notes);
    buffer_free(&bytes);
    buffer_free(&notes);
    return done || error_within(error, "%s", source_display_name(path));
}

bool source_file_read_with(const char *path, const Settings *settings, const SourceOptions *flags, Scan *scan,
                           ScError *error)
{
    SourceOptions options = {.tolerance = settings->fit.tolerance / frame_largest_scale(&settings->machine.frame)};
    bool ok = source_options_add(&options, &settings->scanner.source, NULL, error);
    for (size_t i = 0; ok && i < flags->count; i++)
        ok = sources_set_option(&options, flags->items[i].name, flags->items[i].value, error);
    return ok && source_file_read(path, &options, scan, error);
}
