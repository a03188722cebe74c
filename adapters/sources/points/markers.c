/* Instruments write a value such as -999.999 where they saw nothing. A large part can have a true point there, so
 * such a value is judged by its distance from the points beside it. */
#include "adapters/sources/points/rows.h"

#include <math.h>

#include "core/base/array.h"
#include "core/base/error.h"
#include "core/geometry/vec.h"

static const double LEAST_MARKER = 999;
static const double HUGE_MARKER = 1e9; /* the largest integers and floats; no part is this large in any unit */
static const double NEAR_SHARE = 0.01; /* of a marker's size: with a true point this near, it is a true point too */
static const double SAME_FLOAT = 1e-9; /* of its size: a marker that went through a 32-bit float, and was printed */
static const double FAR_STEPS = 10;    /* a jump of this many steps is no side of a part */
static const double DROPOUT_STEPS = 4; /* likewise for a jump to the origin, from which the path comes back */
static const double STEP_SLACK = 1.5;  /* a step this many times its neighbour is still an ordinary one */
static const double JUMPS_SHARE = 0.2; /* of a path's length; with more in long steps, it is a drawing */

enum {
    MOST_LOST = 64 /* rows that are looked across for a neighbour */
};

static bool looks_like_marker(double value)
{
    static const double nines[] = {999.9,    999.99,    999.999,   999.9999,   9999,     9999.9,    9999.99,
                                   9999.999, 9999.9999, 99999,     99999.9,    99999.99, 99999.999, 99999.9999,
                                   999999,   999999.9,  999999.99, 999999.999, 9999999,  99999999};
    const double size = fabs(value);
    if (size < LEAST_MARKER)
        return false;
    if (value == -LEAST_MARKER || value == INT16_MIN)
        return true;
    if (!(size < HUGE_MARKER) || (uint32_t)size % 1000 != 999)
        return false;
    for (size_t i = 0; i < COUNT_OF(nines); i++) {
        if (size == nines[i] || fabs(size - (float)nines[i]) < SAME_FLOAT * size)
            return true;
    }
    return false;
}

static bool is_suspect(const Row *row)
{
    return !row->invalid && (looks_like_marker(row->at.x) || looks_like_marker(row->at.y));
}

static const Row *trusted_row(const Rows *rows, size_t index)
{
    return index < rows->count && !rows->items[index].invalid && !is_suspect(&rows->items[index]) ? &rows->items[index]
                                                                                                  : NULL;
}

typedef enum {
    SURELY_MARKER,
    MAYBE_TRUE,
    SURELY_TRUE,
} Verdict;

static Verdict judge(const Row *suspect, const Row *beside, const Row *beyond)
{
    if (!beside)
        return SURELY_MARKER;
    const bool in_x = looks_like_marker(suspect->at.x);
    const double value = in_x ? suspect->at.x : suspect->at.y;
    const double jump = fmax(in_x ? fabs(suspect->at.x - beside->at.x) : 0,
                             looks_like_marker(suspect->at.y) ? fabs(suspect->at.y - beside->at.y) : 0);
    if (jump <= NEAR_SHARE * fabs(value))
        return SURELY_TRUE;
    const bool like_a_side = beyond && jump <= FAR_STEPS * vec_distance(beside->at, beyond->at);
    return like_a_side && (value > 0 || value == floor(value)) ? MAYBE_TRUE : SURELY_MARKER;
}

/* The rows from `first` to before `end` are all suspect. An index below 0 wraps, and so is past the end too. */
static bool settle_run(Rows *rows, size_t first, size_t end, ScError *error)
{
    const Verdict before = judge(&rows->items[first], trusted_row(rows, first - 1), trusted_row(rows, first - 2));
    const Verdict after = judge(&rows->items[end - 1], trusted_row(rows, end), trusted_row(rows, end + 1));
    if (before == SURELY_TRUE || after == SURELY_TRUE)
        return true;
    if (before == MAYBE_TRUE || after == MAYBE_TRUE) {
        const Row *row = &rows->items[first];
        const double value = looks_like_marker(row->at.x) ? row->at.x : row->at.y;
        return error_set(error, SC_REFUSED,
                         "line %u: %.12g could be a coordinate or mean \"not measured\": give --invalid none or "
                         "--invalid %.12g",
                         row->line, value, value);
    }
    for (size_t i = first; i < end; i++)
        rows->items[i].invalid = true;
    return true;
}

/* Some write zeros instead, or another whole number in both columns. */
static bool is_placeholder(const Rows *rows, const Row *row)
{
    return !row->invalid && (rows->polar ? row->at.y == 0 : row->at.x == row->at.y && row->at.x == floor(row->at.x));
}

static bool is_origin(const Row *row)
{
    return row->at.x == 0 && row->at.y == 0;
}

/* The nearest measured row before (-1) or after (1) this one that is not the origin; null if none is near. */
static const Row *row_beside(const Rows *rows, const Row *row, ptrdiff_t direction)
{
    for (int tries = 0; row && tries < MOST_LOST; tries++) {
        if (direction < 0 ? row == rows->items : row + 1 == rows->items + rows->count)
            break;
        row += direction;
        if (!row->invalid && !is_origin(row))
            return row;
    }
    return NULL;
}

/* From `row` onwards in that direction, for each row; infinite if there is none. */
static double step_beside(const Rows *rows, const Row *row, ptrdiff_t direction)
{
    const Row *next = row_beside(rows, row, direction);
    return next && !vec_equal(row->at, next->at) ? vec_distance(row->at, next->at) / (double)((next - row) * direction)
                                                 : INFINITY;
}

/* Whether nearly all of the path, but for its visits to the origin, is in steps that are no jumps. */
static bool is_even_scan(const Rows *rows, double step)
{
    double length = 0, jumps = 0;
    for (const Row *row = rows->items + 1; row < rows->items + rows->count; row++) {
        if (row->invalid || row[-1].invalid || is_origin(row) || is_origin(row - 1) || row->new_id || row->blank_lines)
            continue;
        const double distance = vec_distance(row[-1].at, row->at);
        length += distance;
        jumps += distance > DROPOUT_STEPS * step ? distance : 0;
    }
    return jumps < JUMPS_SHARE * length;
}

/* The rows from `first` to before `end` are one placeholder. It is a dropout if the path jumps there from an even scan,
 * and either comes back to where it left off or has lingered there. */
static Verdict judge_placeholder(const Rows *rows, const Row *first, const Row *end, bool others_are, double *step)
{
    const Row *before = row_beside(rows, first, -1), *after = row_beside(rows, end - 1, 1);
    const double in = step_beside(rows, before, -1), out = step_beside(rows, after, 1);
    *step = isinf(in) ? out : isinf(out) ? in : fmax(in, out);
    if (isinf(*step) || (before && vec_distance(before->at, first->at) <= DROPOUT_STEPS * *step) ||
        (after && vec_distance(after->at, first->at) <= DROPOUT_STEPS * *step))
        return SURELY_TRUE;
    if (is_origin(first) && (others_are || end - first > 2))
        return SURELY_MARKER;
    if (!before || !after || after->blank_lines || after->new_id || first->blank_lines || first->new_id ||
        (!is_origin(first) && end - first == 1))
        return SURELY_TRUE;
    if (vec_distance(before->at, after->at) <= STEP_SLACK * *step * (double)(after - before))
        return SURELY_MARKER;
    return is_origin(first) ? MAYBE_TRUE : SURELY_TRUE;
}

/* Marks the dropouts, and gives the first zero that may be one, with the step beside it. */
static const Row *mark_dropouts(Rows *rows, bool *zeros_are, double *step)
{
    const Row *unclear = NULL;
    for (Row *first = rows->items, *stop = first + rows->count, *end; first < stop; first = end) {
        end = first + 1;
        if (!is_placeholder(rows, first))
            continue;
        while (end < stop && vec_equal(end->at, first->at))
            end++;
        double beside = 0;
        const Verdict verdict = rows->polar ? SURELY_MARKER : judge_placeholder(rows, first, end, *zeros_are, &beside);
        *zeros_are |= verdict == SURELY_MARKER && is_origin(first);
        for (Row *row = first; verdict == SURELY_MARKER && row < end; row++)
            row->invalid = true;
        if (verdict == MAYBE_TRUE && !unclear) {
            unclear = first;
            *step = beside;
        }
    }
    return unclear;
}

/* A second round settles the other zeros, once some have shown what zeros mean. */
static bool find_dropouts(Rows *rows, ScError *error)
{
    bool zeros_are = false;
    double step = 0;
    const Row *unclear = mark_dropouts(rows, &zeros_are, &step);
    if (zeros_are)
        unclear = mark_dropouts(rows, &zeros_are, &step);
    return !unclear || !is_even_scan(rows, step) ||
           error_set(error, SC_REFUSED,
                     "line %u: 0,0 could be a point or mean \"not measured\": give --invalid none or --invalid 0,0",
                     unclear->line);
}

/* A profiler may keep x and write a height of 0. But so does a drawn profile with a step down to its base. */
static bool check_zero_heights(const Rows *rows, ScError *error)
{
    for (size_t first = 2; first + 1 < rows->count; first++) {
        const Row *row = &rows->items[first];
        if (row[0].at.y != 0 || row[1].at.y != 0 || row[-1].at.y == row[-2].at.y || row[-1].invalid ||
            row[-2].invalid || row->invalid || row->blank_lines || row->new_id)
            continue;
        const double pitch = row[-1].at.x - row[-2].at.x, into = row[0].at.x - row[-1].at.x,
                     on = row[1].at.x - row[0].at.x;
        if (fabs(into - pitch) < fabs(pitch) / 2 && fabs(on - pitch) < fabs(pitch) / 2 &&
            fabs(row[-1].at.y) > FAR_STEPS * vec_distance(row[-1].at, row[-2].at))
            return error_set(
                error, SC_REFUSED,
                "line %u: 0 could be a coordinate or mean \"not measured\": give --invalid none or --invalid 0",
                row->line);
    }
    return true;
}

bool rows_find_markers(Rows *rows, const PointOptions *options, ScError *error)
{
    for (size_t i = 0; i < rows->count; i++) {
        Row *row = &rows->items[i];
        if (options->has_marker
                ? (row->at.x == options->marker) + (row->at.y == options->marker) > options->marker_in_both
                : fabs(row->at.x) >= HUGE_MARKER || fabs(row->at.y) >= HUGE_MARKER)
            row->invalid = true;
    }
    for (size_t first = 0; !options->has_marker && first < rows->count; first++) {
        size_t end = first;
        while (end < rows->count && is_suspect(&rows->items[end]))
            end++;
        if (end > first && !settle_run(rows, first, end, error))
            return false;
        first = end;
    }
    if (options->has_marker || options->loose_points || rows->closed)
        return true;
    return find_dropouts(rows, error) && check_zero_heights(rows, error);
}
