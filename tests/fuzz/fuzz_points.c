/* Any bytes as a point file, with options taken from their count, and as a table of marks. What is accepted must be
 * within the limits, and read the same when it is written out plainly. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "adapters/sources/points/marks.h"
#include "adapters/sources/sources.h"
#include "core/base/array.h"
#include "tests/fuzz/fuzz.h"

enum {
    SET_SIZE = 9 /* names and values, and a null */
};

static const char *const option_sets[][SET_SIZE] = {
    {NULL},
    {"check-end", "true"},
    {"check-end", "true", "closed", "true"},
    {"columns", "2,3", "contour-column", "1", "corner-column", "4", "blank-lines", "split"},
    {"columns", "y,x", "decimal", "comma", "blank-lines", "ignore"},
    {"input-units", "inch", "decimal", "point", "invalid", "0", "contour-column", "none"},
    {"polar", "degrees", "jumps", "split", "circles", "holes"},
    {"columns", "1,2,3", "jumps", "join", "no-corner", "0,0", "exact", "true"},
    {"bulge-column", "3", "circles", "1-2"},
    {"contour-column", "id", "corner-column", "x"},
};

static bool read_points(const Buffer *bytes, const char *const *set, Scan *scan, ScError *error)
{
    SourceOptions options = {0};
    Buffer notes = {0};
    for (; *set; set += 2)
        require(sources_set_option(&options, set[0], set[1], error));
    *scan = (Scan){0};
    const bool done =
        source_points.read(&(SourceFile){"part.csv", bytes->items, bytes->count}, &options, scan, &notes, error);
    buffer_free(&notes);
    return done;
}

static void check_contour(const ScContour *contour)
{
    static const char *const as_written[] = {"columns", "1,2",   "invalid", "none", "jumps", "ignore", "polar",
                                             "no",      "order", "outline", "open", "true",  NULL};
    require(contour->count > 0);
    for (size_t i = 0; i < contour->marked_count; i++)
        require(contour->marked[i] < contour->count);
    Buffer text = {0};
    for (size_t i = 0; i < contour->count; i++) {
        require(fabs(contour->points[i].x) <= SC_MAX_COORDINATE && fabs(contour->points[i].y) <= SC_MAX_COORDINATE);
        buffer_printf(&text, "%.17e,%.17e\n", contour->points[i].x, contour->points[i].y);
    }
    Scan copy;
    ScError error;
    require(read_points(&text, as_written, &copy, &error));
    require(copy.contours.count == 1 && copy.contours.items[0].count == contour->count);
    for (size_t i = 0; i < contour->count; i++)
        require(copy.contours.items[0].points[i].x == contour->points[i].x &&
                copy.contours.items[0].points[i].y == contour->points[i].y);
    scan_free(&copy);
    buffer_free(&text);
}

static void check_as_marks(const Buffer *bytes)
{
    Buffer storage = {0};
    SourceFile text;
    Marks marks = {0};
    ScError error;
    const bool read = source_as_text(&(SourceFile){"", bytes->items, bytes->count}, &storage, &text, &error) &&
                      marks_parse(text.bytes, text.size, &(MarkOptions){0}, &marks, &error);
    require(read ? marks.count > 0 : error.message[0] != '\0');
    free(marks.items);
    buffer_free(&storage);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Buffer bytes = {0};
    Scan scan;
    ScError error;
    buffer_append(&bytes, data, size);
    if (read_points(&bytes, option_sets[size % COUNT_OF(option_sets)], &scan, &error)) {
        require(scan.contours.count > 0 || scan.raster.samples);
        for (size_t i = 0; i < scan.contours.count; i++)
            check_contour(&scan.contours.items[i]);
    } else {
        require(error.message[0] && !strpbrk(error.message, "\r\n\x1b"));
    }
    scan_free(&scan);
    check_as_marks(&bytes);
    buffer_free(&bytes);
    return 0;
}
