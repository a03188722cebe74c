/* Netpbm's grey maps, as text (P2) or binary (P5). */
#include <ctype.h>

#include "adapters/sources/images/image.h"
#include "core/base/error.h"

#define MOST_NUMBER 1000000000000U /* beyond every limit, and far from overflow */
#define HEADER_NUMBERS 3           /* columns, rows and the largest value */

typedef struct {
    Bytes file;
    size_t at;
} Cursor;

static void skip_blanks(Cursor *cursor)
{
    for (bool comment = false; cursor->at < cursor->file.size; cursor->at++) {
        const uint8_t byte = cursor->file.bytes[cursor->at];
        comment = byte == '#' || (comment && byte != '\n' && byte != '\r');
        if (!comment && !isspace(byte))
            return;
    }
}

static bool read_number(Cursor *cursor, uint64_t *number, ScError *error)
{
    skip_blanks(cursor);
    const size_t start = cursor->at;
    *number = 0;
    for (; cursor->at < cursor->file.size && isdigit(cursor->file.bytes[cursor->at]); cursor->at++)
        *number = *number >= MOST_NUMBER ? MOST_NUMBER : *number * 10 + (cursor->file.bytes[cursor->at] - '0');
    if (start == cursor->file.size)
        return image_refuse_truncated(error);
    return cursor->at > start ||
           error_set(error, SC_REFUSED, "the file is damaged: there should be a number at byte %zu", start);
}

static bool read_text(Cursor *cursor, uint64_t most, Raster *raster, ScError *error)
{
    for (size_t i = 0; i < raster->columns * raster->rows; i++) {
        uint64_t value;
        if (!read_number(cursor, &value, error))
            return false;
        if (value > most)
            return error_set(error, SC_REFUSED, "the file is damaged: pixel %zu is above its largest value", i + 1);
        raster->samples[i] = (uint16_t)value;
    }
    return true;
}

static bool decode(Bytes file, Image *image, ScError *error)
{
    Cursor cursor = {file, 2};
    uint64_t columns, rows, most;
    if (!read_number(&cursor, &columns, error) || !read_number(&cursor, &rows, error) ||
        !raster_check_size(columns, rows, error) || !read_number(&cursor, &most, error))
        return false;
    if (most == 0 || most > UINT16_MAX)
        return error_set(error, SC_REFUSED, "the file is damaged: its largest value must be from 1 to %d", UINT16_MAX);
    const bool is_text = file.bytes[1] == '2', wide = most > UINT8_MAX;
    if (file.size - cursor.at <= columns * rows * (wide && !is_text ? 2 : 1))
        return image_refuse_truncated(error);
    if (!raster_allocate(&image->raster, columns, rows, error))
        return false;
    if (is_text)
        return read_text(&cursor, most, &image->raster, error);
    const uint8_t *pixels = file.bytes + cursor.at + 1;
    uint16_t *samples = image->raster.samples;
    for (size_t i = 0, count = columns * rows; i < count; i++)
        samples[i] = wide ? (uint16_t)(pixels[2 * i] << 8 | pixels[2 * i + 1]) : pixels[i];
    return true;
}

/* A point file may start with a point that is named P2, but does not go on with three whole numbers. */
static bool recognises(Bytes file)
{
    if (!(bytes_start_with(file, "P2", 2) || bytes_start_with(file, "P5", 2)) || file.size < 3 ||
        !isspace(file.bytes[2]))
        return false;
    Cursor cursor = {file, 2};
    ScError error;
    uint64_t number;
    for (int i = 0; i < HEADER_NUMBERS; i++)
        if (!read_number(&cursor, &number, &error))
            return cursor.at == file.size;
    return true;
}

const ImageFormat image_pgm = {"PGM", recognises, decode};
