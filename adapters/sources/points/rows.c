#include "adapters/sources/points/rows.h"

#include <string.h>

#include "adapters/sources/points/cells.h"
#include "adapters/sources/points/forms.h"
#include "adapters/text/pages.h"
#include "core/base/array.h"
#include "core/base/error.h"

static const double MOST_RADIANS = 2 * PI + 0.01; /* a whole turn, rounded up */
static const double NEARLY_A_TURN = 5.5;          /* radians; nobody scans an arc of so few degrees */

void rows_expect_lines(Rows *rows, const char *text, size_t size)
{
    size_t lines = 1;
    for (const char *at = text; lines < SOURCE_MOST_ROWS && (at = memchr(at, '\n', size - (size_t)(at - text))); at++)
        lines++;
    rows->items = pages_allocate(lines * sizeof *rows->items);
    rows->capacity = rows->items ? lines : 0;
}

bool rows_add(Rows *rows, Row *next, ScError *error)
{
    if (rows->count == SOURCE_MOST_ROWS)
        return error_set(error, SC_REFUSED, "passes the limit of %d rows", SOURCE_MOST_ROWS);
    if (!LIST_PUSH(rows, *next))
        return error_no_memory(error);
    *next = (Row){0};
    return true;
}

Bounds rows_bounds(const Row *first, size_t count)
{
    Bounds bounds = bounds_of_nothing();
    for (size_t i = 0; i < count; i++)
        bounds = bounds_join(bounds, bounds_of_point(first[i].at));
    return bounds;
}

/* What stood before a row that is left out then stands before the next. */
static void inherit(Row *row, const Row *left_out)
{
    row->blank_lines = row->blank_lines > left_out->blank_lines ? row->blank_lines : left_out->blank_lines;
    row->empty_rows = row->empty_rows > left_out->empty_rows ? row->empty_rows : left_out->empty_rows;
    row->after_text |= left_out->after_text;
    row->after_comment |= left_out->after_comment;
    row->new_id |= left_out->new_id;
    row->other_change |= left_out->other_change;
    row->after_invalid = true;
}

static void drop_invalid(Rows *rows, PointNotes *notes)
{
    size_t kept = 0;
    for (size_t i = 0; i < rows->count; i++) {
        const Row *row = &rows->items[i];
        if (!row->invalid) {
            rows->items[kept++] = *row;
            continue;
        }
        line_count_add(&notes->invalid, 1, row->line);
        if (i + 1 < rows->count)
            inherit(&rows->items[i + 1], row);
    }
    rows->count = kept;
}

static bool choose_angle_unit(Rows *rows, ScError *error)
{
    const Bounds bounds = rows_bounds(rows->items, rows->count);
    const double range = bounds.most.x - bounds.least.x;
    if (rows->angle_unit == 0 && (range > 2 * MOST_RADIANS || (range >= NEARLY_A_TURN && range <= MOST_RADIANS)))
        rows->angle_unit = range > MOST_RADIANS ? DEGREE : 1;
    return rows->angle_unit != 0 ||
           error_set(error, SC_REFUSED,
                     "angles from %g to %g could be in either unit: give --polar degrees or --polar radians",
                     bounds.least.x, bounds.most.x);
}

static bool convert(Rows *rows, ScError *error)
{
    for (Row *row = rows->items; row < rows->items + rows->count; row++) {
        if (rows->polar)
            row->at = vec_scale(vec_polar(fmod(row->at.x * rows->angle_unit, 2 * PI)), row->at.y * rows->units[1]);
        else
            row->at = (ScPoint){row->at.x * rows->units[0], row->at.y * rows->units[1]};
        if (rows->third != THIRD_BULGE)
            row->third *= rows->units[2];
        if (!(fabs(row->at.x) <= SC_MAX_COORDINATE && fabs(row->at.y) <= SC_MAX_COORDINATE))
            return error_set(error, SC_REFUSED,
                             "line %u: the point is beyond the limit of %.0f mm; see --input-units and --invalid",
                             row->line, SC_MAX_COORDINATE);
        if (!(fabs(row->third) <= SC_MAX_COORDINATE) && rows->third == THIRD_BULGE)
            return error_set(error, SC_REFUSED, "line %u: %g is no bulge", row->line, row->third);
        if (!(fabs(row->third) <= SC_MAX_COORDINATE))
            row->third = NAN;
    }
    return true;
}

static bool read_form(const Reading *reading)
{
    if (lens_trace_recognise(reading->text))
        return lens_trace_read(reading);
    return !reading->options->columns && axis_words_recognise(reading->text) ? axis_words_read(reading)
                                                                             : table_read(reading);
}

bool rows_load(const char *text, size_t size, const PointOptions *options, Rows *rows, PointNotes *notes,
               ScError *error)
{
    *notes = (PointNotes){0};
    Buffer plain = {0};
    text_make_plain(text, size, &plain);
    const Reading reading = {
        plain.items ? plain.items : text, plain.items ? plain.count : size, options, rows, notes, error};
    const bool read = plain.failed ? error_no_memory(error) : read_form(&reading);
    buffer_free(&plain);
    if (read && rows->count == 0)
        return error_set(error, SC_REFUSED, "the file has no points");
    if (!read || !rows_find_markers(rows, options, error))
        return false;
    rows->count_read = rows->count;
    drop_invalid(rows, notes);
    if (rows->count == 0)
        return error_set(error, SC_REFUSED, "the file has no points: %zu rows are marked as not measured",
                         notes->invalid.count);
    if (rows->polar)
        notes->reading = "read as angle and radius, with the angle counter-clockwise from the x axis";
    notes->unit = rows->units[1];
    return (!rows->polar || choose_angle_unit(rows, error)) && convert(rows, error);
}

bool rows_to_outlines(Rows *rows, const PointOptions *options, Scan *scan, PointNotes *notes, ScError *error)
{
    if (rows->count > SC_MAX_POINTS)
        return error_set(error, SC_REFUSED, "the file has %zu points, past the limit of %d", rows->count,
                         SC_MAX_POINTS);
    return (options->blank_lines == BLANK_LINES_SPLIT || options->closure == SC_CLOSURE_OPEN ||
            rows_join_surfaces(rows, notes, error)) &&
           rows_lay_flat(rows, notes, error) && rows_to_contours(rows, options, scan, notes, error);
}
