#include "daemon/settings/source.h"

#include <stdio.h>
#include <string.h>

#include "adapters/sources/sources.h"
#include "core/base/array.h"
#include "core/base/error.h"

typedef struct {
    char text[SOURCE_OPTION_VALUE_SIZE];
} OptionValue;

static const Field fields[] = {{"value", FIELD_TEXT, FIELD_AT(OptionValue, text)}};

const Section source_option_section = {fields, COUNT_OF(fields), sizeof(OptionValue), NULL};

static bool add_lines(SourceOptions *options, const char *lines, ScError *error)
{
    while (*lines) {
        char line[RAW_OPTION_SIZE];
        const size_t length = strcspn(lines, "\n");
        (void)snprintf(line, sizeof line, "%.*s", (int)length, lines);
        char *equals = strchr(line, '=');
        if (equals)
            *equals = '\0';
        if (!sources_set_option(options, line, equals ? equals + 1 : NULL, error))
            return false;
        lines += length + (lines[length] == '\n');
    }
    return true;
}

bool source_options_add(SourceOptions *options, const NamedList *settings, const RawInput *raw, ScError *error)
{
    for (size_t i = 0; settings && i < settings->count; i++) {
        const OptionValue *value = settings->items[i].values;
        if (!sources_set_option(options, settings->items[i].name, value->text, error))
            return false;
    }
    return !raw || raw->options.count == 0 || add_lines(options, raw->options.items, error);
}

bool source_options_attach(const SourceOptions *options, RawInput *raw, ScError *error)
{
    for (size_t i = 0; i < options->count; i++)
        buffer_printf(&raw->options, "%s=%s\n", options->items[i].name, options->items[i].value);
    return !raw->options.failed || error_no_memory(error);
}

bool source_settings_check(const NamedList *settings, ScError *error)
{
    SourceOptions options = {0};
    return source_options_add(&options, settings, NULL, error);
}

bool source_settings_have(const NamedList *settings, const char *name)
{
    SourceOptions options = {0};
    ScError error;
    return source_options_add(&options, settings, NULL, &error) && option_text(&options, name);
}
