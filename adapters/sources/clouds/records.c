#include "adapters/sources/clouds/records.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "adapters/text/number.h"
#include "core/base/error.h"
#include "core/raster/cloud/cloud.h"

#define MOST_REPEATS 100000 /* of one field; the longest descriptors have about two thousand */
#define NATIVE_ENCODING (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? ENCODING_LITTLE_ENDIAN : ENCODING_BIG_ENDIAN)

static bool is_blank(char c)
{
    return c == ' ' || c == '\t' || c == '\r';
}

bool input_word(Input *input, char word[WORD_SIZE])
{
    size_t length = 0;
    while (input->at < input->end && is_blank(*input->at))
        input->at++;
    for (; input->at < input->end && !is_blank(*input->at) && *input->at != '\n'; input->at++)
        if (length + 1 < WORD_SIZE)
            word[length++] = (char)(*input->at > ' ' && *input->at <= '~' ? *input->at : '?');
    word[length] = '\0';
    return length > 0;
}

bool input_whole_number(Input *input, uint64_t *number)
{
    char word[WORD_SIZE], *end;
    input_word(input, word);
    *number = strtoull(word, &end, 10);
    return isdigit((unsigned char)word[0]) && !*end;
}

bool input_next_line(Input *input)
{
    const char *end = memchr(input->at, '\n', (size_t)(input->end - input->at));
    input->at = end ? end + 1 : input->end;
    return end != NULL;
}

bool layout_add(Layout *layout, const char *name, Field field, ScError *error)
{
    if (layout->field_count == MOST_FIELDS)
        return error_set(error, SC_REFUSED, "its points have more than %d fields", MOST_FIELDS);
    const int letter = tolower((unsigned char)name[0]);
    field.axis = letter >= 'x' && letter <= 'z' && !name[1] ? letter - 'x' : -1;
    layout->fields[layout->field_count++] = field;
    return true;
}

bool layout_check(const Layout *layout, uint64_t *record_size, ScError *error)
{
    if (!cloud_check_count(layout->count, error))
        return false;
    int found[3] = {0};
    *record_size = 0;
    for (const Field *field = layout->fields; field < layout->fields + layout->field_count; field++) {
        const bool sized = field->size == 4 || field->size == 8 || (field->type != 'F' && field->size - 1 < 2);
        if (!field->type || !strchr("FIU", field->type) || !sized || field->count == 0 || field->count > MOST_REPEATS)
            return error_set(error, SC_REFUSED, "the header is damaged: field %td has no known type, size or count",
                             field - layout->fields + 1);
        if (field->axis >= 0)
            found[field->axis] += (int)field->count;
        *record_size += field->size * field->count;
    }
    return (found[0] == 1 && found[1] == 1 && found[2] == 1) ||
           error_set(error, SC_REFUSED, "its points must have one x, one y and one z each");
}

static double binary_number(const char *at, const Field *field, Encoding encoding)
{
    uint64_t bits = 0;
    for (uint64_t i = 0; i < field->size; i++)
        bits = bits << 8 | (uint8_t)at[encoding == ENCODING_BIG_ENDIAN ? i : field->size - 1 - i];
    if (field->type == 'F') {
        const union {
            uint64_t bits;
            double number;
        } wide = {bits};
        const union {
            uint32_t bits;
            float number;
        } narrow = {(uint32_t)bits};
        return field->size == sizeof(float) ? narrow.number : wide.number;
    }
    const uint64_t sign = field->type == 'I' && field->size > 0 ? (uint64_t)1 << (8 * field->size - 1) : 0;
    return bits & sign ? -(double)((~bits & (sign - 1)) + 1) : (double)bits;
}

static void place_axes(const Layout *layout, const char *start, uint64_t record_size, CloudRecords *records)
{
    for (const Field *field = layout->fields; field < layout->fields + layout->field_count; field++) {
        const uint64_t size = field->size * field->count;
        if (field->axis >= 0) {
            records->axes[field->axis].first = start;
            records->axes[field->axis].stride = layout->by_field ? size : record_size;
            records->axes[field->axis].field = *field;
        }
        start += layout->by_field ? size * layout->count : size;
    }
    records->encoding = layout->encoding;
}

bool cloud_records_reserve(CloudRecords *records, size_t count, ScError *error)
{
    Layout layout = {.field_count = 3, .encoding = NATIVE_ENCODING};
    for (int axis = 0; axis < 3; axis++)
        layout.fields[axis] = (Field){'F', sizeof(double), 1, axis};
    if (!buffer_reserve(&records->storage, count * sizeof(double[3]), error))
        return false;
    place_axes(&layout, records->storage.items, sizeof(double[3]), records);
    return true;
}

void cloud_records_add(CloudRecords *records, const double point[3])
{
    buffer_append(&records->storage, point, sizeof(double[3]));
    records->count++;
}

/* Nearly all files have the processor's own floats or doubles, and each is read in several passes. */
static void get_axis(const CloudRecords *records, int axis, size_t first, size_t count, double *numbers)
{
    const Field field = records->axes[axis].field;
    const size_t stride = records->axes[axis].stride;
    const char *at = records->axes[axis].first + first * stride;
    const size_t native_size = field.type == 'F' && records->encoding == NATIVE_ENCODING ? field.size : 0;
    for (size_t i = 0; i < count; i++, at += stride) {
        float narrow;
        if (native_size == sizeof narrow) {
            memcpy(&narrow, at, sizeof narrow);
            numbers[i] = narrow;
        } else if (native_size == sizeof *numbers) {
            memcpy(&numbers[i], at, sizeof *numbers);
        } else {
            numbers[i] = binary_number(at, &field, records->encoding);
        }
    }
}

void cloud_records_get(const CloudRecords *records, size_t first, size_t count, Vector *points)
{
    double numbers[3][CLOUD_READ_POINTS];
    for (int axis = 0; axis < 3; axis++)
        get_axis(records, axis, first, count, numbers[axis]);
    for (size_t i = 0; i < count; i++)
        points[i] = (Vector){numbers[0][i], numbers[1][i], numbers[2][i]};
}

static bool read_line(const Layout *layout, Input *input, double point[3])
{
    char word[WORD_SIZE];
    for (const Field *field = layout->fields; field < layout->fields + layout->field_count; field++) {
        for (uint64_t i = 0; i < field->count; i++)
            if (!input_word(input, word))
                return false;
        if (field->axis < 0)
            continue;
        const char *end = number_read(word, '.', &point[field->axis]);
        char *rest = NULL;
        if (!end)
            point[field->axis] = strtod(word, &rest); /* NaN and infinity */
        if (*(end ? end : rest))
            return false;
    }
    return !input_word(input, word);
}

static bool refuse_truncated(const Layout *layout, ScError *error)
{
    return error_set(error, SC_REFUSED, "the file is truncated: it ends before the last of its %" PRIu64 " points",
                     layout->count);
}

static bool read_text(const Layout *layout, Input input, CloudRecords *records, ScError *error)
{
    if (!cloud_records_reserve(records, layout->count, error))
        return false;
    for (size_t i = 0; i < layout->count; i++) {
        double point[3];
        while (input.at < input.end && isspace((unsigned char)*input.at))
            input.at++;
        if (!read_line(layout, &input, point))
            return input.at == input.end ? refuse_truncated(layout, error)
                                         : error_set(error, SC_REFUSED,
                                                     "the file is damaged: point %zu is not as the header says", i + 1);
        cloud_records_add(records, point);
    }
    return true;
}

bool cloud_records_open(const Layout *layout, Input input, CloudRecords *records, ScError *error)
{
    uint64_t record_size;
    if (!layout_check(layout, &record_size, error))
        return false;
    const bool is_text = layout->encoding == ENCODING_TEXT;
    if (layout->count * (is_text ? layout->field_count : record_size) > (uint64_t)(input.end - input.at))
        return refuse_truncated(layout, error);
    if (is_text)
        return read_text(layout, input, records, error);
    place_axes(layout, input.at, record_size, records);
    records->count = layout->count;
    return true;
}
