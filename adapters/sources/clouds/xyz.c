#include "adapters/sources/clouds/xyz.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "adapters/sources/heights/matrix.h"
#include "core/base/error.h"
#include "core/raster/cloud/cloud.h"

enum {
    MOST_COLUMNS = 16 /* with normals, colours and a few more */
};

typedef struct {
    const char *rows;
    Punctuation punctuation;
    uint64_t stated_count; /* 0: none is */
} Heading;

/* It stops soon after `most`. */
static size_t count_lines(const char *at, size_t most)
{
    size_t count = 0;
    for (; *at && count <= most; at = matrix_next_line(at))
        count += !matrix_line_is_blank(at);
    return count;
}

static bool names_axes(const char *line)
{
    for (const char *axis = "xyz"; *axis; axis++) {
        line += strspn(line, "#/\" \t,;");
        if (tolower((unsigned char)*line++) != *axis || !strchr("\" \t,;\r\n", *line))
            return false;
    }
    return true;
}

static bool read_heading(const SourceFile *file, Heading *heading)
{
    Matrix matrix;
    if (!matrix_find(file->bytes, 3, &matrix) || matrix.x_axis)
        return false;
    *heading = (Heading){matrix.rows, matrix.punctuation, 0};
    int columns = 0;
    double value;
    for (const char *at = matrix.rows;
         columns <= MOST_COLUMNS && matrix_next_cell(&at, matrix.punctuation, &value) != CELL_NONE;)
        columns++;
    if (columns > MOST_COLUMNS || matrix.rows == file->bytes)
        return columns <= MOST_COLUMNS;
    Input first = {file->bytes, matrix.rows};
    char word[WORD_SIZE];
    return matrix_next_line(first.at) == matrix.rows &&
           (names_axes(first.at) || (input_whole_number(&first, &heading->stated_count) && !input_word(&first, word)));
}

bool xyz_recognises(const SourceFile *file, const SourceOptions *options)
{
    Heading heading;
    return file->size > SOURCE_MOST_ROWS && !option_text(options, "columns") && !option_text(options, "raster") &&
           read_heading(file, &heading) &&
           (file->size > SOURCE_MOST_BYTES || count_lines(heading.rows, SOURCE_MOST_ROWS) > SOURCE_MOST_ROWS);
}

static bool read_point(const char *line, Punctuation punctuation, double point[3])
{
    for (int axis = 0; axis < 3; axis++) {
        const Cell cell = matrix_next_cell(&line, punctuation, &point[axis]);
        if (cell == CELL_EMPTY)
            point[axis] = NAN;
        else if (cell != CELL_NUMBER)
            return false;
    }
    return true;
}

bool xyz_read(const SourceFile *file, CloudRecords *records, ScError *error)
{
    Heading heading = {.rows = file->bytes, .punctuation = {' ', '.'}};
    read_heading(file, &heading);
    if (!cloud_check_count(heading.stated_count, error))
        return false;
    if (strlen(file->bytes) < file->size)
        return error_set(error, SC_REFUSED, "the file is damaged: it has a zero byte");
    const size_t count = count_lines(heading.rows, CLOUD_MAX_POINTS);
    if (count > CLOUD_MAX_POINTS)
        return error_set(error, SC_REFUSED, "the cloud has more points than the limit of %d million",
                         CLOUD_MAX_POINTS / 1000000);
    if (count < heading.stated_count)
        return error_set(error, SC_REFUSED, "the file is truncated: it ends before the last of its %" PRIu64 " points",
                         heading.stated_count);
    if (!cloud_records_reserve(records, count, error))
        return false;
    for (const char *line = heading.rows; *line; line = matrix_next_line(line)) {
        double point[3];
        if (matrix_line_is_blank(line))
            continue;
        if (!read_point(line, heading.punctuation, point))
            return error_set(error, SC_REFUSED, "point %zu does not start with x, y and z", records->count + 1);
        cloud_records_add(records, point);
    }
    return true;
}
