#include "adapters/sources/source/units.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "adapters/text/number.h"
#include "core/base/array.h"
#include "core/base/error.h"

enum {
    MOST_SPELLINGS = 32,
    MOST_POWER = 9, /* of ten, in a factor */
};

static const struct {
    double size;
    const char *names[MOST_SPELLINGS];
} units[] = {
    {1,
     {"mm", "millimetre", "millimetres", "millimeter", "millimeters", "millim\u00e8tres", "millimetri",
      "mil\u00edmetros", "metric", "\u043c\u043c", "\u6beb\u7c73"}},
    {10,
     {"cm", "centimetre", "centimetres", "centimeter", "centimeters", "centim\u00e8tres", "centimetri",
      "cent\u00edmetros", "zentimeter", "\u0441\u043c", "\u5398\u7c73"}},
    {100, {"dm"}},
    {1000, {"m", "metre", "metres", "meter", "meters", "metern", "m\u00e8tres", "metri", "metros", "\u043c", "\u7c73"}},
    {0.001,
     {"um", "\u00b5m", "\u03bcm", "micron", "microns", "micrometre", "micrometres", "micrometer", "micrometers",
      "mikrometer", "\u043c\u043a\u043c", "\u5fae\u7c73"}},
    {25.4, {"in",           "inch",
            "inches",       "imperial",
            "zoll",         "pouce",
            "pouces",       "pollici",
            "pulgada",      "pulgadas",
            "pulg",         "polegadas",
            "tum",          "tommer",
            "tuuma",        "tuumaa",
            "duim",         "cale",
            "palce",        "\u0434\u044e\u0439\u043c",
            "\u82f1\u5bf8", "\u30a4\u30f3\u30c1",
            "\"",           "\"\"",
            "''",           "\u2033",
            "\u201d"}},
    {0.0254, {"mil", "mils", "thou"}},
    {304.8, {"ft", "foot", "feet"}},
    {-1, {"px", "pixel", "pixels", "counts", "steps", "ticks", "pt", "nm", "deg", "degrees", "\u00b0", "rad", "%"}},
};

double unit_size(const char *word, size_t length)
{
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        for (const char *const *name = units[i].names; *name; name++) {
            if (strlen(*name) == length && strncasecmp(*name, word, length) == 0)
                return units[i].size;
        }
    }
    return 0;
}

bool unit_from_flag(const char *flag, const char *text, double *size, ScError *error)
{
    char *end;
    *size = strtod(text, &end);
    if (end == text || *end || !isfinite(*size))
        *size = unit_size(text, strlen(text));
    return *size > 0 ||
           error_set(error, SC_BAD_OPTION, "%s takes mm, cm, m, um, inch or a size in mm, not '%s'", flag, text);
}

static const char *skip_spaces(const char *at, const char *end)
{
    while (at < end && (*at == ' ' || *at == '_'))
        at++;
    return at;
}

/* Null unless a number above 0 stands there. */
static const char *read_positive(const char *at, const char *end, double *number)
{
    if (at == end || !(isdigit((unsigned char)*at) || *at == '.'))
        return NULL;
    const char *after = number_read(at, at[0] == '0' && at[1] == ',' ? ',' : '.', number);
    return after && after <= end && *number > 0 ? after : NULL;
}

/* Reads "/100" and divides by it, if it stands there. */
static const char *read_divisor(const char *at, const char *end, double *factor)
{
    double divisor;
    const char *after = at < end && *at == '/' ? read_positive(at + 1, end, &divisor) : NULL;
    if (after)
        *factor /= divisor;
    return after ? after : at;
}

static const char *read_factor(const char *at, const char *end, double *factor)
{
    const char *after = read_positive(at + (at < end && (*at == 'x' || *at == '*')), end, factor);
    if (!after) {
        *factor = 1;
        return at;
    }
    if (*factor != 10 || after == end || *after != '^')
        return read_divisor(after, end, factor);
    char *past;
    const long power = strtol(after + 1, &past, 10);
    if (past > end || power < -MOST_POWER || power > MOST_POWER)
        return after;
    *factor = 1;
    for (long i = 0; i < labs(power); i++)
        *factor *= 10;
    *factor = power < 0 ? 1 / *factor : *factor;
    return past;
}

static const char *read_without_preposition(const char *text, const char *end, double *size)
{
    double factor;
    const char *word = skip_spaces(read_factor(skip_spaces(text, end), end, &factor), end), *after = word;
    while (after < end && (isalpha((unsigned char)*after) || (unsigned char)*after > '~'))
        after++;
    if (after == word) {
        while (after < end && (*after == '"' || *after == '\'' || *after == '%'))
            after++;
    }
    *size = unit_size(word, (size_t)(after - word));
    if (*size == 0 || (after < end && isdigit((unsigned char)*after)))
        return NULL;
    after = read_divisor(after, end, &factor);
    *size = *size > 0 ? *size * factor : *size;
    return after + (after < end && *after == '.');
}

const char *unit_read(const char *text, const char *end, double *size)
{
    text = skip_spaces(text, end);
    const bool preposition = end - text > 3 && (strncasecmp(text, "in", 2) == 0 || strncasecmp(text, "en", 2) == 0) &&
                             (text[2] == ' ' || text[2] == '_');
    const char *after = preposition ? read_without_preposition(text + 3, end, size) : NULL;
    return after ? after : read_without_preposition(text, end, size);
}
