#include "adapters/sources/dxf/groups.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "adapters/text/file.h"
#include "adapters/text/number.h"
#include "adapters/text/utf8.h"
#include "core/base/array.h"
#include "core/base/error.h"

static const char binary_sign[] = "AutoCAD Binary DXF\r\n\x1a"; /* and its NUL */

enum {
    LAST_CODE = 1071,
    LAST_GEOMETRY_CODE = 239, /* higher codes hold handles and applications' own data */
    WIDE_CODE_MARK = 255,     /* among one-byte codes, a two-byte one follows */
};

typedef enum {
    VALUE_TEXT,
    VALUE_BYTE = 1, /* the numbers are their sizes in a binary file */
    VALUE_SHORT = 2,
    VALUE_INT = 4,
    VALUE_LONG = 8,
    VALUE_REAL,
    VALUE_CHUNK,
} ValueKind;

static ValueKind kind_of(int code)
{
    static const struct {
        int first, last;
        ValueKind kind;
    } ranges[] = {
        {10, 59, VALUE_REAL},     {60, 79, VALUE_SHORT},     {90, 99, VALUE_INT},     {110, 149, VALUE_REAL},
        {160, 169, VALUE_LONG},   {170, 179, VALUE_SHORT},   {210, 239, VALUE_REAL},  {270, 289, VALUE_SHORT},
        {290, 299, VALUE_BYTE},   {310, 319, VALUE_CHUNK},   {370, 389, VALUE_SHORT}, {400, 409, VALUE_SHORT},
        {420, 429, VALUE_INT},    {440, 459, VALUE_INT},     {460, 469, VALUE_REAL},  {1004, 1004, VALUE_CHUNK},
        {1010, 1059, VALUE_REAL}, {1060, 1070, VALUE_SHORT}, {1071, 1071, VALUE_INT},
    };
    for (size_t i = 0; i < COUNT_OF(ranges) && ranges[i].first <= code; i++) {
        if (code <= ranges[i].last)
            return ranges[i].kind;
    }
    return VALUE_TEXT;
}

bool dxf_is_binary(const SourceFile *file)
{
    return file->size > sizeof binary_sign + 1 && memcmp(file->bytes, binary_sign, sizeof binary_sign) == 0;
}

DxfCursor dxf_start(const SourceFile *file)
{
    DxfCursor cursor = {file->bytes, file->bytes, file->bytes + file->size, 0};
    if (dxf_is_binary(file)) {
        cursor.at += sizeof binary_sign;
        cursor.code_size = cursor.at[1] == 0 ? 2 : 1; /* the first code is 0, and text follows it */
    } else {
        cursor.at += strspn(cursor.at, " \t\r\n");
    }
    return cursor;
}

bool dxf_at_end(const DxfCursor *cursor)
{
    return cursor->at == cursor->end || (!cursor->code_size && !cursor->at[strspn(cursor->at, " \t\r\n")]);
}

static bool at_place(const DxfCursor *cursor, ScError *error)
{
    const size_t offset = (size_t)(cursor->at - cursor->start);
    return cursor->code_size ? error_within(error, "byte %zu", offset)
                             : error_within(error, "line %zu", text_line_at(cursor->start, offset));
}

bool dxf_cut_short(ScError *error)
{
    return error_set(error, SC_REFUSED, "the drawing ends too early: the file was cut short");
}

/* Without the spaces around it. A file that was converted twice has CR CR LF. */
static DxfName take_line(DxfCursor *cursor)
{
    cursor->at += strspn(cursor->at, " \t");
    DxfName line = {cursor->at, strcspn(cursor->at, "\r\n")};
    cursor->at += line.length;
    if (strncmp(cursor->at, "\r\r\n", 3) == 0)
        cursor->at++;
    cursor->at += (*cursor->at != '\0') + (cursor->at[0] == '\r' && cursor->at[1] == '\n');
    while (line.length > 0 && isblank((unsigned char)line.text[line.length - 1]))
        line.length--;
    return line;
}

/* Some programs write the decimal comma of their country. */
static bool read_number(DxfName text, double *number)
{
    const char mark = memchr(text.text, ',', text.length) ? ',' : '.';
    return text.length > 0 && number_read(text.text, mark, number) == text.text + text.length && isfinite(*number);
}

static bool read_text_group(DxfCursor *cursor, DxfGroup *group, ScError *error)
{
    char shown[DXF_NAME_SHOWN];
    DxfCursor place = *cursor;
    const DxfName code = take_line(cursor);
    double number;
    if (cursor->at == cursor->end)
        return dxf_cut_short(error);
    if (!read_number(code, &number) || number < 0 || number > LAST_CODE || number != floor(number))
        return error_set(error, SC_REFUSED, "'%s' is no group code: the file is damaged", dxf_name_show(code, shown)) ||
               at_place(&place, error);
    place = *cursor;
    *group = (DxfGroup){.code = (int)number, .name = take_line(cursor)};
    if (group->code > LAST_GEOMETRY_CODE || kind_of(group->code) == VALUE_TEXT ||
        read_number(group->name, &group->number))
        return true;
    if (cursor->at == cursor->end)
        return dxf_cut_short(error);
    return error_set(error, SC_REFUSED, "'%s' is not a number", dxf_name_show(group->name, shown)) ||
           at_place(&place, error);
}

static bool take_bytes(DxfCursor *cursor, size_t size, uint64_t *little_endian)
{
    *little_endian = 0;
    if ((size_t)(cursor->end - cursor->at) < size)
        return false;
    for (size_t i = 0; i < size && i < sizeof *little_endian; i++)
        *little_endian |= (uint64_t)(unsigned char)cursor->at[i] << 8 * i;
    cursor->at += size;
    return true;
}

static bool read_binary_group(DxfCursor *cursor, DxfGroup *group, ScError *error)
{
    uint64_t bits;
    if (!take_bytes(cursor, cursor->code_size, &bits) ||
        (cursor->code_size == 1 && bits == WIDE_CODE_MARK && !take_bytes(cursor, 2, &bits)))
        return dxf_cut_short(error);
    *group = (DxfGroup){.code = (int)bits, .name = {cursor->at, 0}};
    const ValueKind kind = kind_of(group->code);
    if (kind == VALUE_CHUNK)
        return (take_bytes(cursor, 1, &bits) && take_bytes(cursor, bits, &bits)) || dxf_cut_short(error);
    if (kind == VALUE_TEXT) {
        group->name.length = strlen(cursor->at);
        return take_bytes(cursor, group->name.length + 1, &bits) || dxf_cut_short(error);
    }
    if (!take_bytes(cursor, kind == VALUE_REAL ? sizeof bits : kind, &bits))
        return dxf_cut_short(error);
    if (kind == VALUE_REAL && group->code <= LAST_GEOMETRY_CODE)
        memcpy(&group->number, &bits, sizeof bits);
    else
        group->number = kind == VALUE_SHORT ? (int16_t)bits : (int32_t)bits;
    return isfinite(group->number) || error_set(error, SC_REFUSED, "a number is not finite") || at_place(cursor, error);
}

bool dxf_read_record(DxfCursor *cursor, DxfRecord *record, ScError *error)
{
    bool typed = false;
    record->type = (DxfName){"", 0};
    record->count = 0;
    while (!typed || !dxf_at_end(cursor)) {
        const DxfCursor before = *cursor;
        DxfGroup group = {.name.text = ""};
        if (!(cursor->code_size ? read_binary_group : read_text_group)(cursor, &group, error))
            return false;
        if (group.code == CODE_TYPE && typed) {
            *cursor = before;
            break;
        }
        if (group.code == CODE_TYPE) {
            typed = true;
            record->type = group.name;
            record->place = before;
            if (dxf_name_is(record->type, "EOF")) /* what follows is padding */
                break;
        } else if (group.code <= LAST_GEOMETRY_CODE && !LIST_PUSH(record, group)) {
            return error_no_memory(error);
        }
    }
    return true;
}

bool dxf_refuse(const DxfRecord *record, ScError *error, const char *format, ...)
{
    char cause[SC_MESSAGE_SIZE], shown[DXF_NAME_SHOWN];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    error_set(error, SC_REFUSED, "the %s %s", dxf_name_show(record->type, shown), cause);
    return at_place(&record->place, error);
}

static const DxfGroup *find_group(const DxfRecord *record, int code)
{
    for (size_t i = 0; i < record->count; i++) {
        if (record->items[i].code == code)
            return &record->items[i];
    }
    return NULL;
}

double dxf_number(const DxfRecord *record, int code, double fallback)
{
    const DxfGroup *group = find_group(record, code);
    return group ? group->number : fallback;
}

int dxf_integer(const DxfRecord *record, int code, int fallback)
{
    return (int)fmax(INT32_MIN, fmin(INT32_MAX, dxf_number(record, code, fallback)));
}

DxfName dxf_name(const DxfRecord *record, int code)
{
    const DxfGroup *group = find_group(record, code);
    return group ? group->name : (DxfName){"", 0};
}

ScPoint dxf_point(const DxfRecord *record, int x_code)
{
    return (ScPoint){dxf_number(record, x_code, 0), dxf_number(record, x_code + CODE_TO_Y, 0)};
}

int dxf_name_compare(DxfName a, DxfName b)
{
    const int order = strncasecmp(a.text, b.text, a.length < b.length ? a.length : b.length);
    return order ? order : (a.length > b.length) - (a.length < b.length);
}

bool dxf_name_is(DxfName name, const char *text)
{
    return dxf_name_compare(name, (DxfName){text, strlen(text)}) == 0;
}

const char *dxf_name_show(DxfName name, char shown[DXF_NAME_SHOWN])
{
    char raw[2 * DXF_NAME_SHOWN];
    (void)snprintf(raw, sizeof raw, "%.*s", (int)(name.length < sizeof raw ? name.length : sizeof raw), name.text);
    utf8_copy_printable(shown, DXF_NAME_SHOWN, raw);
    return shown;
}
