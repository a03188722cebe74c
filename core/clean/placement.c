#include "core/clean/placement.h"

#include "core/clean/sagitta.h"
#include "core/clean/subsample.h"

#define UNEVEN 3         /* long steps over short ones: a scanner whose speed wavers stays below that */
#define LINES_SHARE 0.25 /* of the length in long chords: above it they are lines, since a scanner loses less */

bool placement_is_uneven(const Trace *trace)
{
    return subsample_chord(trace, 1, 0.9) > UNEVEN * subsample_chord(trace, 1, 0.1);
}

bool placement_is_erratic(const Trace *trace)
{
    ptrdiff_t jumps = 0;
    for (ptrdiff_t i = 0; i + 2 < trace->count; i++) {
        const double squared_ratio = vec_square(trace_chord(trace, i)) / vec_square(trace_chord(trace, i + 1));
        jumps += squared_ratio > UNEVEN || squared_ratio * UNEVEN < 1;
    }
    return 8 * jumps > trace->count;
}

/* Whether most points between like chords turn as the last one did, and by more than noise can. */
static bool steps_follow_bends(const Trace *trace)
{
    const ptrdiff_t places = trace->count - 3, count = fewer(places, SUBSAMPLE_SIZE);
    double alike = 0, bending = 0;
    for (ptrdiff_t k = 0; k < count; k++) {
        const ptrdiff_t i = subsample_place(k, count, places);
        const ScPoint u = trace_chord(trace, i), v = trace_chord(trace, i + 1), w = trace_chord(trace, i + 2);
        if (!are_alike(u, v) || !are_alike(v, w))
            continue;
        alike++;
        const double first = vec_cross(u, v), second = vec_cross(v, w);
        bending += first * second > 0 && lesser(fabs(first), fabs(second)) > trace_peak(trace) * vec_length(v);
    }
    return 2 * bending >= alike;
}

/* Of the circle through the point at `index` and its neighbours. */
static double curvature_at(const Trace *trace, ptrdiff_t index)
{
    const ScPoint u = trace_chord(trace, index - 1), v = trace_chord(trace, index);
    const double lengths = vec_length(u) * vec_length(v) * vec_length(vec_add(u, v));
    return lengths > 0 ? 2 * vec_cross(u, v) / lengths : 0;
}

/* A long chord whose ends bend as the curve beside them does may as well be a gap in that curve. */
static bool is_line(const Trace *ring, ptrdiff_t index)
{
    const ScPoint chord = trace_chord(ring, index);
    if (vec_length(chord) < trace_grain(ring))
        return false;
    const bool after_short = is_long_beside(chord, trace_chord(ring, index - 1));
    const bool before_short = is_long_beside(chord, trace_chord(ring, index + 1));
    /* Among its like, it may be the step of a scanner that has sped up, unless it ends in a corner. */
    if (!after_short && !before_short)
        return vec_length(chord) > LONG_STEP * ring->spacing &&
               (bend_at(ring, index).shorter == 0 || bend_at(ring, index + 1).shorter == 0);
    if (!are_alike(trace_chord(ring, index - 1), trace_chord(ring, index - 2)) ||
        !are_alike(trace_chord(ring, index + 1), trace_chord(ring, index + 2)))
        return true;
    const double own = curvature_at(ring, index) + curvature_at(ring, index + 1);
    const double beside = curvature_at(ring, index - 1) + curvature_at(ring, index + 2);
    return fabs(own - beside) >= fabs(beside) / 2;
}

/* It is not yet known whether the contour is closed, so the chord between its ends only serves as a neighbour. */
static bool has_long_lines(const Trace *trace)
{
    Trace ring = *trace;
    trace_close(&ring);
    double length = 0, lines = 0;
    for (ptrdiff_t i = 0; i + 1 < trace->count; i++) {
        const double chord = vec_length(trace_chord(trace, i));
        length += chord;
        lines += is_line(&ring, i) ? chord : 0;
    }
    return lines > LINES_SHARE * length;
}

bool placement_is_by_hand(const Trace *trace)
{
    return (steps_follow_bends(trace) && has_long_lines(trace)) ||
           (trace->count < SCAN_POINTS && trace->spacing > trace_grain(trace) && placement_is_uneven(trace) &&
            placement_is_erratic(trace));
}
