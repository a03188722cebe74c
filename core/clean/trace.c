#include "core/clean/trace.h"

#include <stdlib.h>

#include "core/base/error.h"

/* Points that are closer count as one: their difference is rounding, and its direction means nothing. */
#define SAME_POINT 1e-6        /* tolerances */
#define SCRATCH_FOR_A_POINT 40 /* bytes: the search for crossings needs 32 for each point and corner */

bool trace_is_same(const Trace *trace, ScPoint a, ScPoint b)
{
    const double near = SAME_POINT * trace->tolerance;
    return fabs(a.x - b.x) <= near && fabs(a.y - b.y) <= near;
}

bool trace_is_scan_step(const Trace *trace, double length)
{
    return trace->count >= FEWEST_POINTS && !trace->by_hand && length <= LOST_STEPS * trace->spacing;
}

static void append(Trace *trace, ScPoint point, uint32_t source)
{
    if (trace->count > 0 && trace_is_same(trace, point, trace->points[trace->count - 1]))
        return;
    trace->points[trace->count] = point;
    trace->source[trace->count++] = source;
}

static bool check_contour(const ScContour *contour, ScError *error)
{
    if (contour->count < 2)
        return error_set(error, SC_REFUSED, "a contour needs at least 2 points, and this one has %zu", contour->count);
    if (contour->count > SC_MAX_POINTS)
        return error_set(error, SC_REFUSED, "%zu points are over the limit of %d", contour->count, SC_MAX_POINTS);
    for (size_t i = 0; i < contour->count; i++) {
        const ScPoint point = contour->points[i];
        if (!isfinite(point.x) || !isfinite(point.y))
            return error_set(error, SC_REFUSED, "point %zu is not a finite number", i);
        if (fabs(point.x) > SC_MAX_COORDINATE || fabs(point.y) > SC_MAX_COORDINATE)
            return error_set(error, SC_REFUSED, "point %zu at (%g, %g) is beyond the limit of %.0f mm", i, point.x,
                             point.y, SC_MAX_COORDINATE);
    }
    for (size_t i = 0; i < contour->marked_count; i++)
        if (contour->marked[i] >= contour->count)
            return error_set(error, SC_REFUSED, "point %zu is marked as a corner, but the last point is %zu",
                             contour->marked[i], contour->count - 1);
    return true;
}

bool trace_init(Trace *trace, const ScContour *contour, double tolerance, Scratch *scratch, ScError *error)
{
    *trace = (Trace){.tolerance = tolerance, .alike = 1, .scratch = scratch};
    if (!check_contour(contour, error))
        return false;
    /* One block is then over half of a fit's memory, and the GNU C library keeps up to twice the largest block that it
     * has seen. With smaller ones it gives all back after each fit, and the next pays for every page again. */
    const size_t room = (contour->count + 1) * SCRATCH_FOR_A_POINT;
    trace->points = malloc(contour->count * (sizeof *trace->points + sizeof *trace->source) + room);
    if (!trace->points)
        return error_no_memory(error);
    *scratch = (Scratch){.block = trace->points + contour->count, .size = room};
    trace->source = (uint32_t *)((char *)scratch->block + room);
    trace->count = 0;
    for (size_t i = 0; i < contour->count; i++)
        append(trace, contour->points[i], (uint32_t)i);
    if (trace->count < 2)
        return error_set(error, SC_REFUSED, "all %zu points are the same", contour->count);
    return true;
}

void trace_free(Trace *trace)
{
    free(trace->points);
    *trace = (Trace){0};
}

void trace_close(Trace *trace)
{
    trace->closed = true;
    while (trace->count > 1 && trace_is_same(trace, trace->points[0], trace->points[trace->count - 1]))
        trace->count--;
}

void trace_keep(Trace *trace, const unsigned char *roles)
{
    const ptrdiff_t count = trace->count;
    trace->count = 0;
    for (ptrdiff_t i = 0; i < count; i++)
        if (roles[trace->source[i]] == SC_POINT_KEPT)
            append(trace, trace->points[i], trace->source[i]);
    if (trace->closed)
        trace_close(trace);
}
