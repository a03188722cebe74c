#include "adapters/sources/source/options.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "adapters/sources/source/units.h"
#include "adapters/text/names.h"
#include "core/base/error.h"

const char *option_text(const SourceOptions *options, const char *name)
{
    for (size_t i = 0; i < options->count; i++) {
        if (strcmp(options->items[i].name, name) != 0)
            continue;
        if (options->asked)
            options->asked[i] = true;
        return options->items[i].value;
    }
    return NULL;
}

bool option_is_on(const SourceOptions *options, const char *name)
{
    const char *text = option_text(options, name);
    return text && strcmp(text, "true") == 0;
}

bool option_choice(const SourceOptions *options, const char *name, const char *const *choices, int *index,
                   ScError *error)
{
    const char *text = option_text(options, name);
    return !text || name_choose(choices, text, index, error) || error_within(error, "--%s", name);
}

/* 0 unless the whole text is a list of at most `most` numbers. */
static size_t read_numbers(const char *text, size_t most, double *numbers)
{
    for (size_t count = 0; count < most;) {
        char *end;
        numbers[count] = strtod(text, &end);
        if (end == text || !isfinite(numbers[count++]) || (*end && *end != ','))
            return 0;
        if (!*end)
            return count;
        text = end + 1;
    }
    return 0;
}

bool option_number(const SourceOptions *options, const char *name, double *number, ScError *error)
{
    const char *text = option_text(options, name);
    return !text || read_numbers(text, 1, number) == 1 ||
           error_set(error, SC_BAD_OPTION, "--%s takes a number, not '%s'", name, text);
}

bool option_numbers(const SourceOptions *options, const char *name, size_t least, size_t most, double *numbers,
                    size_t *count, ScError *error)
{
    const char *text = option_text(options, name);
    *count = text ? read_numbers(text, most, numbers) : 0;
    if (!text || (*count > 0 && *count >= least))
        return true;
    if (least == most)
        return error_set(error, SC_BAD_OPTION, "--%s takes %zu numbers with commas between them, not '%s'", name, most,
                         text);
    return error_set(error, SC_BAD_OPTION, "--%s takes %zu to %zu numbers with commas between them, not '%s'", name,
                     least, most, text);
}

bool option_unit(const SourceOptions *options, double *unit, ScError *error)
{
    const char *text = option_text(options, "input-units");
    return !text || unit_from_flag("--input-units", text, unit, error);
}

bool option_closure(const SourceOptions *options, ScClosure *closure, ScError *error)
{
    const bool closed = option_is_on(options, "closed"), open = option_is_on(options, "open");
    *closure = closed ? SC_CLOSURE_CLOSED : open ? SC_CLOSURE_OPEN : SC_CLOSURE_DETECT;
    return !(closed && open) || error_set(error, SC_BAD_OPTION, "give --closed or --open, not both");
}
