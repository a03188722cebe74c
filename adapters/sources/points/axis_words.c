/* Rows in which each value has its axis letter: "X1.2 Y3.4", "y=3.4, x=1.2", the moves of a program; and GRBL's
 * "[PRB:1.2,3.4,0:1]". */
#include "adapters/sources/points/forms.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "adapters/sources/points/stated.h"
#include "adapters/sources/source/units.h"
#include "adapters/text/number.h"
#include "core/base/array.h"
#include "core/base/error.h"

enum {
    LONGEST_LINE = 512, /* bytes; no row is longer */
    LINES_JUDGED = 400, /* with digits; enough that the rows outvote a header */
    G_RAPID = 0,
    G_LINE = 1,
    G_ABSOLUTE = 90,
    G_INCREMENTAL = 91,
};

static const char probe_report[] = "[PRB:";

typedef struct {
    bool has[3];
    double values[3];
    double unit;               /* after a value, as unit_size() gives it */
    bool malformed;            /* an axis comes twice, or units differ */
    int motion, distance_mode; /* G codes; -1: none */
    int other_code;            /* a G code under which the values are no points of straight sides; -1: none */
} Words;

typedef struct {
    const Reading *reading;
    Stated stated;
    Row next;
    size_t line;
    bool program, has_axis[3];
    bool rapid, incremental, pending; /* pending: a rapid move has gone to where the next contour starts */
    double at[3];
    Statement own_unit;
    double first_stated;
} Reader;

/* A capital E without a sign is a program's next word, and no exponent. */
static const char *read_value(const char *at, char mark, double *value)
{
    char number[LONGEST_LINE];
    const char *end = number_read(at, mark, value), *letter = strchr(at, 'E');
    if (end && letter && letter < end && isdigit((unsigned char)letter[1])) {
        (void)snprintf(number, sizeof number, "%.*s", (int)(letter - at), at);
        return number_read(number, mark, value) ? letter : NULL;
    }
    return end && end[-1] == ',' ? end - 1 : end;
}

/* After the letter: an index, as in "X7=", a unit in brackets, and signs may come before the value. */
static const char *read_axis_value(const char *at, char mark, double *value, double *unit)
{
    static const char signs[] = " \t=:\",;";
    const char *index = at + strspn(at, "0123456789"), *after_index = index + strspn(index, " \t=:\"");
    if (index > at && after_index > index && number_read(after_index, mark, value))
        at = index;
    at += strspn(at, " ");
    const char *close = *at == '(' || *at == '[' ? strpbrk(at, ")]") : NULL;
    *unit = 0;
    if (close && unit_read(at + 1, close, unit) != close)
        *unit = -1;
    at = close ? close + 1 : at;
    const char *end = read_value(at + strspn(at, signs), mark, value);
    if (!end)
        return NULL;
    double size;
    const char *name = end + (*end == ' ');
    const bool closing_quote = *name == '"' && memchr(at, '"', (size_t)(end - at));
    const char *past =
        isdigit((unsigned char)*name) || closing_quote ? NULL : unit_read(name, name + strlen(name), &size);
    *unit = past ? size : *unit;
    return past ? past : end;
}

static void read_g_code(const char *digits, Words *words)
{
    static const int harmless[] = {17, 20, 21, 40, 49, 54, 61, 64, 70, 71, 80, 94};
    double value;
    if (!read_value(digits, '.', &value) || value > 1000)
        return;
    const int code = (int)value;
    bool known = code != value && code >= G_ABSOLUTE && code <= G_INCREMENTAL; /* these are about arcs' centres */
    for (size_t i = 0; i < COUNT_OF(harmless); i++)
        known |= code == harmless[i];
    if (code == G_RAPID || code == G_LINE)
        words->motion = code;
    else if (value == G_ABSOLUTE || value == G_INCREMENTAL)
        words->distance_mode = code;
    else if (!known)
        words->other_code = code;
}

/* Copies the line without its comments. Brackets and semicolons make comments only in a program. */
static void copy_line(const char *line, bool program, char copy[LONGEST_LINE])
{
    size_t length = 0;
    for (const char *at = line; *at && !strchr("\r\n#", *at) && strncmp(at, "//", 2) != 0 && length + 1 < LONGEST_LINE;
         at++) {
        if (program && *at == ';')
            break;
        if (program && *at == '(')
            at += strcspn(at, ")\r\n") - 1;
        else
            copy[length++] = *at;
    }
    copy[length] = '\0';
}

static Words split_words(const char *line, bool program)
{
    char copy[LONGEST_LINE] = {0};
    copy_line(line, program, copy);
    Words words = {.motion = -1, .distance_mode = -1, .other_code = -1};
    const char mark = strchr(copy, '.') ? '.' : ',';
    for (const char *at = copy; *at; at++) {
        const int letter = tolower((unsigned char)*at), axis = letter - 'x';
        if (at > copy && isalpha((unsigned char)at[-1]))
            continue;
        if (letter == 'g' && isdigit((unsigned char)at[1]))
            read_g_code(at + 1, &words);
        double value, unit;
        const char *end = axis >= 0 && axis < 3 ? read_axis_value(at + 1, mark, &value, &unit) : NULL;
        if (!end)
            continue;
        words.malformed |= words.has[axis] || (words.unit != 0 && unit != 0 && unit != words.unit) ||
                           (*end && !strchr(" \t,;|\")]}>", *end) &&
                            !(isalpha((unsigned char)*end) && (program || strchr("xyzXYZ", *end))));
        words.has[axis] = true;
        words.values[axis] = value;
        words.unit = unit != 0 ? unit : words.unit;
        at = end - 1;
    }
    return words;
}

static int axis_count(const Words *words)
{
    return words->has[0] + words->has[1] + words->has[2];
}

bool axis_words_recognise(const char *text)
{
    size_t judged = 0, lettered = 0, points = 0;
    for (const char *line = text; *line && judged < LINES_JUDGED; line = line_skip(line)) {
        const size_t length = strcspn(line, "\r\n");
        if (memmem(line, length, probe_report, strlen(probe_report)))
            return true;
        const Words words = split_words(line, false);
        const char first = line[strspn(line, " \t")];
        judged += strcspn(line, "0123456789") < length && !strchr("#%(;", first);
        lettered += axis_count(&words) > 0 || words.motion >= 0;
        points += axis_count(&words) > 1;
    }
    return points > 0 && 2 * lettered > judged;
}

static bool add_point(Reader *reader, const double at[3])
{
    const Reading *reading = reader->reading;
    const double stated = stated_so_far(&reader->stated);
    if (reading->rows->count == 0)
        reader->first_stated = stated;
    if (stated != reader->first_stated && !(stated == 1 && reader->first_stated == 0))
        return error_set(reading->error, SC_REFUSED, "has another unit than the rows above it: write them all in one");
    reader->next.at = (ScPoint){at[0], at[1]};
    reader->next.third = at[2];
    reader->next.line = (uint32_t)reader->line;
    return rows_add(reading->rows, &reader->next, reading->error);
}

/* The last value is 1 if the probe touched. */
static bool read_probe_report(Reader *reader, const char *report)
{
    double at[3] = {0};
    const char *next = report + strlen(probe_report) - 1;
    for (size_t axis = 0; next && (axis == 0 || *next == ','); axis++) {
        double value = 0;
        next = number_read(next + 1, '.', &value);
        if (axis < 3)
            at[axis] = value;
        next = next && axis == 0 && *next != ',' ? NULL : next;
    }
    if (!next || (*next != ']' && strncmp(next, ":0]", 3) != 0 && strncmp(next, ":1]", 3) != 0))
        return error_set(reader->reading->error, SC_REFUSED, "the probe's report is damaged");
    reader->next.invalid = next[0] == ':' && next[1] == '0';
    reader->next.blank_lines = 0; /* a console's log has them anywhere */
    return add_point(reader, at);
}

/* Rapid moves lead from one contour to the next. Heights are the tool's, and not the part's. */
static bool read_move(Reader *reader, const Words *words)
{
    const double from[3] = {reader->at[0], reader->at[1], 0};
    for (int axis = 0; axis < 2; axis++) {
        if (words->has[axis])
            reader->at[axis] = words->values[axis] + (reader->incremental ? reader->at[axis] : 0);
    }
    reader->next.blank_lines = 0;
    if (!words->has[0] && !words->has[1])
        return true;
    if (reader->rapid) {
        reader->pending = true;
        return true;
    }
    reader->next.new_id = reader->pending && reader->reading->rows->count > 0;
    if (reader->pending && !add_point(reader, from))
        return false;
    reader->pending = false;
    return add_point(reader, reader->at);
}

static bool read_row(Reader *reader, const Words *words, const char *line)
{
    ScError *error = reader->reading->error;
    if (words->malformed)
        return error_set(error, SC_REFUSED, "has an axis twice, or a value that is not a number");
    if (!reader->own_unit.line)
        reader->own_unit = (Statement){reader->line, {.text = line, .length = strcspn(line, "\r\n")}, words->unit};
    if (words->unit != reader->own_unit.size)
        return error_set(error, SC_REFUSED, "has another unit than the rows above it: write them all in one");
    if (reader->program)
        return read_move(reader, words);
    for (int axis = 0; axis < 3; axis++) {
        if (axis < 2 && reader->has_axis[axis] && !words->has[axis])
            return error_set(error, SC_REFUSED, "has no value for %c", 'x' + axis);
        reader->at[axis] = words->has[axis] ? words->values[axis] : reader->at[axis];
    }
    reader->next.corner = memmem(line, strcspn(line, "#\r\n"), "corner", strlen("corner")) != NULL;
    return add_point(reader, reader->at);
}

/* Arcs; and polar coordinates, scaling and rotation, which need no axis on their own line. */
static bool changes_later_moves(const Reader *reader, int code)
{
    return code == 2 || code == 3 || (reader->program && (code == 16 || code == 51 || code == 68));
}

static bool read_line(Reader *reader, const char *line, bool probed)
{
    const size_t length = strcspn(line, "\r\n");
    const char *report = probed ? memmem(line, length, probe_report, strlen(probe_report)) : NULL;
    if (report)
        return read_probe_report(reader, report);
    if (probed) { /* only GRBL's setting 13 changes the unit of its reports; G20 does not */
        if (strncmp(line, "$13=1", strlen("$13=1")) == 0)
            stated_add_unit(&reader->stated,
                            (Statement){reader->line, {.text = line, .length = length}, unit_size("in", 2)});
        else if (*line == '#' || *line == '(' || *line == ';' || memmem(line, length, "G20", 3))
            stated_read(&reader->stated, line, line + length, reader->line);
        return true;
    }
    const Words words = split_words(line, reader->program);
    if (words.unit == 0)
        stated_read(&reader->stated, line, line + length, reader->line);
    if (words.other_code >= 0 && (axis_count(&words) > 0 || changes_later_moves(reader, words.other_code)))
        return error_set(reader->reading->error, SC_REFUSED,
                         "G%d is not understood: a program can be read only if it has straight moves alone",
                         words.other_code);
    reader->rapid = words.motion < 0 ? reader->rapid : words.motion == G_RAPID;
    reader->incremental = words.distance_mode < 0 ? reader->incremental : words.distance_mode == G_INCREMENTAL;
    if (axis_count(&words) > 0 && (reader->program || axis_count(&words) > 1 || reader->reading->rows->count > 0))
        return read_row(reader, &words, line);
    if (strspn(line, " \t") == length)
        reader->next.blank_lines = (uint8_t)(reader->next.blank_lines + (reader->next.blank_lines < UINT8_MAX));
    else
        reader->next.after_comment = true;
    if (!reader->program && reader->reading->rows->count > 0 && isalnum((unsigned char)line[strspn(line, " \t")]))
        line_count_add(&reader->reading->notes->skipped, 1, reader->line);
    return true;
}

/* A list whose rows all say G0 is still a list of points. */
static void survey_lines(Reader *reader, const char *text)
{
    for (const char *line = text; *line; line = line_skip(line)) {
        const Words words = split_words(line, false);
        reader->program |= words.motion == G_LINE || words.distance_mode == G_INCREMENTAL;
        for (int axis = 0; axis < 3 && axis_count(&words) > 1; axis++)
            reader->has_axis[axis] |= words.has[axis];
    }
}

bool axis_words_read(const Reading *reading)
{
    Reader reader = {.reading = reading};
    const bool probed = strstr(reading->text, probe_report);
    if (!probed)
        survey_lines(&reader, reading->text);
    for (const char *line = reading->text; *line; line = line_skip(line)) {
        reader.line++;
        if (!read_line(&reader, line, probed))
            return error_within(reading->error, "line %zu", reader.line);
    }
    if (probed)
        reading->notes->reading = "a probe reports the centre of its ball, not the edge; see scanner.edge_offset";
    if (probed && reader.stated.unit.line && reader.stated.unit.word.text[0] == 'G') {
        reader.stated.hint = reader.stated.unit;
        reader.stated.unit = (Statement){0};
    }
    reading->rows->third = probed || reader.program ? THIRD_NONE : THIRD_Z;
    const UnitEvidence evidence = {.given = reading->options->unit,
                                   .option = "--input-units",
                                   .file_name = reading->options->file_name,
                                   .named = {reader.own_unit, reader.own_unit}};
    return stated_settle(&reader.stated, &evidence, reading->rows->units, reading->error);
}
