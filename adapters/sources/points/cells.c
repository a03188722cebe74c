#include "adapters/sources/points/cells.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "adapters/sources/source/units.h"
#include "adapters/text/number.h"
#include "adapters/text/utf8.h"
#include "core/base/array.h"

enum {
    LONGEST_FORMATTED_NUMBER = 64,
    GROUP_DIGITS = 3,
};

static const char *const missing_words[] = {
    "nan",     "-nan",   "+nan",    "-nan(ind)", "inf", "-inf", "+inf", "infinity", "-infinity", "1.#qnan",
    "-1.#ind", "1.#inf", "-1.#inf", "na",        "n/a", "#n/a", "#nv",  "#num!",    "#div/0!",   "#value!",
    "null",    "none",   "invalid", "-",         "--",  "---",  "?",    NULL,
};

/* Typographic signs that spreadsheets and word processors put into numbers. */
static const struct {
    const char *sign;
    char plain;
} typography[] = {
    {"\u2212", '-'}, {"\u2013", '-'}, {"\u00a0", ' '}, {"\u202f", ' '}, {"\u2009", ' '}, {"\u2019", '\''},
};

/* The ASCII form of the sign at `at`, and its length in the text; null if it needs none. A space that does not break
 * stays between digits, where it marks thousands. */
static const char *plain_form(const char *at, bool after_digit, size_t *length)
{
    static const char *const forms[][2] = {
        {"\uff08", "("},  {"\uff09", ")"},  {"\uff3b", "["}, {"\uff3d", "]"}, {"\u3010", "["}, {"\u3011", "]"},
        {"\uff1a", ":"},  {"\uff1d", "="},  {"\uff38", "X"}, {"\uff39", "Y"}, {"\uff3a", "Z"}, {"\u339b", "um"},
        {"\u339c", "mm"}, {"\u339d", "cm"}, {"\u3000", " "}, {"\u00a0", " "}, {"\u202f", " "},
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        *length = strlen(forms[i][0]);
        if (strncmp(at, forms[i][0], *length) == 0)
            return after_digit && isdigit((unsigned char)at[*length]) ? NULL : forms[i][1];
    }
    return NULL;
}

void text_make_plain(const char *text, size_t size, Buffer *plain)
{
    static const char first_bytes[] = "\xc2\xe2\xe3\xef";
    const char *copied = text;
    for (const char *at = strpbrk(text, first_bytes); at; at = strpbrk(at + 1, first_bytes)) {
        size_t length;
        const char *form = plain_form(at, at > text && isdigit((unsigned char)at[-1]), &length);
        if (!form)
            continue;
        buffer_append(plain, copied, (size_t)(at - copied));
        buffer_append(plain, form, strlen(form));
        copied = at + length;
    }
    if (copied > text)
        buffer_append(plain, copied, size - (size_t)(copied - text));
}

static bool ends_line(char letter)
{
    return letter == '\n' || letter == '\r' || letter == '\0';
}

static const char *skip_spaces(const char *at, char separator)
{
    while (*at == ' ' || (*at == '\t' && separator != '\t') || *at == '\f')
        at++;
    return at;
}

static const char *past_line_end(const char *end)
{
    return end + (*end != '\0') + (end[0] == '\r' && end[1] == '\n');
}

const char *line_skip(const char *text)
{
    return past_line_end(text + strcspn(text, "\r\n"));
}

/* A spreadsheet's #N/A is a value. */
static bool starts_inline_comment(const char *at)
{
    if (*at != '#')
        return at[0] == '/' && at[1] == '/';
    return !cell_is_one_of(&(Cell){.text = at, .length = strcspn(at, ",;|\t \r\n")}, missing_words);
}

/* Profile gauges start a comment with a quote that never closes. */
static bool starts_comment(const char *at, char separator)
{
    if (*at >= '0' && *at <= '9')
        return false;
    if (*at == '"')
        return at[1] == ' ' && at[1 + strcspn(at + 1, "\"\r\n")] != '"';
    return starts_inline_comment(at) || *at == '%' || *at == '!' || (*at == ';' && separator != ';');
}

/* The ASCII letter that the next sign stands for. */
static char plain_letter(const char **at)
{
    const unsigned char *bytes = (const unsigned char *)*at;
    if (bytes[0] == 0xef && bytes[1] == 0xbc && bytes[2] > 0x80) { /* the full-width forms, from U+FF01 */
        *at += 3;
        return (char)(bytes[2] - 0x80 + ' ');
    }
    for (size_t i = 0; bytes[0] > '~' && i < COUNT_OF(typography); i++) {
        if (strncmp(*at, typography[i].sign, strlen(typography[i].sign)) == 0) {
            *at += strlen(typography[i].sign);
            return typography[i].plain;
        }
    }
    return *(*at)++;
}

static bool make_plain(const Cell *cell, char plain[LONGEST_FORMATTED_NUMBER + 1])
{
    if (cell->length > LONGEST_FORMATTED_NUMBER)
        return false;
    size_t length = 0;
    for (const char *at = cell->text; at < cell->text + cell->length;) {
        plain[length] = plain_letter(&at);
        length += length > 0 || plain[0] != ' ';
    }
    while (length > 0 && plain[length - 1] == ' ')
        length--;
    plain[length] = '\0';
    return true;
}

/* Takes the marks between thousands out of 1'234'567.8 or 1.234,5. What could also be a fraction, or two numbers, needs
 * a decimal mark after it to count, unless the user has said which that is. */
static void ungroup(char *number, Punctuation punctuation)
{
    const char decimal_mark = punctuation.decimal_mark;
    static const char digits[] = "0123456789";
    char *first = number + (*number == '-' || *number == '+');
    char *at = first + strspn(first, digits);
    const char group = *at;
    if (at == first || at - first > GROUP_DIGITS || *first == '0' || !group || group == decimal_mark ||
        !strchr(".,' ", group))
        return;
    const char *end = at;
    while (*end == group && strspn(end + 1, digits) == GROUP_DIGITS)
        end += 1 + GROUP_DIGITS;
    if (*end != decimal_mark && (*end || (group != '\'' && !punctuation.grouped)))
        return;
    for (const char *from = at; (*at = *from); from++)
        at += *from != group || from >= end;
}

static bool read_formatted(Cell *cell, Punctuation punctuation)
{
    char plain[LONGEST_FORMATTED_NUMBER + 1];
    if (!make_plain(cell, plain))
        return false;
    ungroup(plain, punctuation);
    const char *end = number_read(plain, punctuation.decimal_mark, &cell->value);
    if (!end || end[-1] == ',')
        return false;
    end += *end == ' ';
    cell->unit = unit_size(end, strlen(end));
    return !*end || cell->unit > 0 || strcmp(end, "\u00b0") == 0;
}

/* Leaves "(1.5)" alone: bookkeepers write negative numbers so. */
static Cell without_brackets(Cell cell)
{
    const char *at = cell.text, *end = at + cell.length, *word = at;
    while (word < end && (isalpha((unsigned char)*word) || (word > at && isdigit((unsigned char)*word))))
        word++;
    if (cell.length > 1 && *at == '(' && end[-1] == ')')
        return cell;
    for (; word < end && strchr("([{</", *word); at = ++word)
        continue;
    while (at < end && (strchr(")]}>", end[-1]) || (end - at > 1 && strchr(",;", end[-1]) && strchr(")]}>", end[-2]))))
        end--;
    while (at < end && *at == ' ')
        at++;
    return (Cell){.text = at, .length = (size_t)(end - at)};
}

static CellKind classify(Cell *cell, Punctuation punctuation)
{
    if (punctuation.bracketed)
        *cell = without_brackets(*cell);
    if (cell->length == 0)
        return CELL_EMPTY;
    if (!isalpha((unsigned char)cell->text[0])) {
        if (read_formatted(cell, punctuation))
            return CELL_NUMBER;
        if (read_formatted(cell, (Punctuation){.decimal_mark = punctuation.decimal_mark == '.' ? ',' : '.'}))
            return CELL_OTHER_MARK;
    }
    return cell_is_one_of(cell, missing_words) ? CELL_MISSING : CELL_TEXT;
}

static bool ends_cell(const char *at, char separator)
{
    return *at == separator || ends_line(*at) || (separator == ' ' && *at == '\t');
}

/* Null unless the cell is in quotes that close on this line. */
static const char *closing_quote(const char *at, char separator)
{
    if (*at != '"')
        return NULL;
    for (at++; !ends_line(*at); at++) {
        if (*at == '"' && *++at != '"')
            return separator == ' ' || ends_cell(skip_spaces(at, separator), separator) ? at - 1 : NULL;
    }
    return NULL;
}

static const char *read_any_cell(const char *at, Punctuation punctuation, Cell *cell)
{
    const char *end = closing_quote(at, punctuation.separator), *next;
    if (end) {
        next = end + 1;
        at = skip_spaces(at + 1, ' ');
    } else {
        for (end = at; !ends_cell(end, punctuation.separator);)
            if (isblank((unsigned char)*end++) && starts_inline_comment(end))
                break;
        next = ends_cell(end, punctuation.separator) ? end : end + strcspn(end, "\r\n");
    }
    while (end > at && isblank((unsigned char)end[-1]))
        end--;
    *cell = (Cell){.text = at, .length = (size_t)(end - at)};
    cell->kind = classify(cell, punctuation);
    return next;
}

/* The quick way, for a plain number. Between commas, one with a decimal comma is in quotes, and so is not plain. */
static const char *read_cell(const char *at, Punctuation punctuation, Cell *cell)
{
    const char mark = punctuation.decimal_mark, separator = punctuation.separator;
    const char *end = mark == separator ? NULL : number_read(at, mark, &cell->value);
    if (!end || end[-1] == ',' || !(ends_cell(end, separator) || ends_cell(skip_spaces(end, separator), separator)))
        return read_any_cell(at, punctuation, cell);
    cell->text = at;
    cell->length = (size_t)(end - at);
    cell->kind = CELL_NUMBER;
    cell->unit = 0;
    return end;
}

const char *line_split(const char *text, Punctuation punctuation, Line *line)
{
    const char separator = punctuation.separator;
    const char *at = skip_spaces(text, separator);
    line->count = line->filled = 0;
    line->comment = starts_comment(at, separator);
    if (line->comment || ends_line(*at))
        return line_skip(at);
    while (line->count < MOST_COLUMNS) {
        Cell *cell = &line->cells[line->count++];
        at = skip_spaces(read_cell(at, punctuation, cell), separator);
        if (cell->kind != CELL_EMPTY)
            line->filled = line->count;
        else if (separator == ' ' && punctuation.bracketed) /* a bracket alone, as in "[ 1.5 2 ]" */
            line->count--;
        if (ends_line(*at))
            return past_line_end(at);
        if (separator != ' ')
            at = skip_spaces(at + 1, separator);
        else if (starts_inline_comment(at))
            break;
    }
    return line_skip(at);
}

bool cell_is_numeric(const Cell *cell)
{
    return cell->kind == CELL_NUMBER || cell->kind == CELL_OTHER_MARK;
}

bool cell_starts_like_number(const Cell *cell)
{
    const size_t signs = strspn(cell->text, "+-.,");
    return cell_is_numeric(cell) || (signs < cell->length && isdigit((unsigned char)cell->text[signs]));
}

bool cell_is_whole(const Cell *cell)
{
    return cell->kind == CELL_NUMBER && strspn(cell->text, "0123456789") >= cell->length;
}

bool cell_is_one_of(const Cell *cell, const char *const *words)
{
    for (; *words; words++) {
        if (strlen(*words) == cell->length && strncasecmp(*words, cell->text, cell->length) == 0)
            return true;
    }
    return false;
}

const char *cell_show(const Cell *cell, char shown[CELL_SHOWN_SIZE])
{
    char raw[2 * CELL_SHOWN_SIZE];
    (void)snprintf(raw, sizeof raw, "%.*s", (int)cell->length, cell->text);
    utf8_copy_printable(shown, CELL_SHOWN_SIZE, raw);
    return shown;
}
