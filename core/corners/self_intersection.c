#include "core/corners/self_intersection.h"

#include <stdlib.h>

#include "core/clean/crossing.h"

/* Each costs a pass over the trace. After so many, every corner that lies off the scan is removed. */
#define MOST_SEARCHES 16

static bool stands_out(const Trace *trace, const Corner *corner)
{
    return corner->kind == CORNER_REBUILT && chord_distance(corner->at, trace_point(trace, corner->after),
                                                            trace_point(trace, corner->after + 1)) > trace->tolerance;
}

/* The search thins the points out, so it places a crossing only roughly. */
static bool is_on_bridge(const Trace *trace, const Corner *corner, ScPoint at)
{
    const double before = chord_distance(at, trace_point(trace, corner->after), corner->at);
    const double after = chord_distance(at, corner->at, trace_point(trace, corner->after + 1));
    return lesser(before, after) <= trace_grain(trace);
}

/* `whole` has room for the points and the corners. */
static void insert_corners(const Trace *trace, const Corners *corners, Trace *whole)
{
    size_t next = 0;
    whole->count = 0;
    for (ptrdiff_t i = 0; i < trace->count; i++) {
        whole->points[whole->count++] = trace->points[i];
        for (; next < corners->count && corners->items[next].after == i; next++)
            if (stands_out(trace, corners->items + next))
                whole->points[whole->count++] = corners->items[next].at;
    }
}

/* Of the corners that stand out, those whose bridge passes `at`, or all if it is null. Returns whether there were any.
 */
static bool remove_at(const Trace *trace, const ScPoint *at, Corners *corners)
{
    const size_t count = corners->count;
    corners->count = 0;
    for (const Corner *corner = corners->items; corner < corners->items + count; corner++)
        if (!stands_out(trace, corner) || (at && !is_on_bridge(trace, corner, *at)))
            corners->items[corners->count++] = *corner;
    return corners->count < count;
}

bool self_intersection_remove_corners(const Trace *trace, Corners *corners)
{
    size_t first = 0;
    while (first < corners->count && !stands_out(trace, corners->items + first))
        first++;
    if (first == corners->count)
        return true;
    Trace whole = *trace;
    whole.points = malloc(((size_t)trace->count + corners->count) * sizeof *whole.points);
    bool done = whole.points != NULL, again = true;
    for (int search = 1; done && again; search++) {
        ScPoint at;
        insert_corners(trace, corners, &whole);
        done = crossing_find(&whole, &again, &at);
        again = again && remove_at(trace, search < MOST_SEARCHES ? &at : NULL, corners);
    }
    free(whole.points);
    return done;
}
