#include "core/corners/drawn_arcs.h"

#include "core/base/array.h"
#include "core/clean/sagitta.h"
#include "core/geometry/arc.h"

#define COARSE 0.9 /* tolerances by which an arc may leave what the chords imply, and still be found by the fit */

/* Whether the point joins two like chords, and half their sagitta is about the tolerance or more. */
static bool is_coarse(const Trace *trace, ptrdiff_t index)
{
    const Bend bend = bend_at(trace, index);
    return bend_sagitta(bend, bend) > BAND * COARSE * trace->tolerance &&
           greater(vec_length(trace_chord(trace, index - 1)), vec_length(trace_chord(trace, index))) <=
               SAME_STEP * bend.shorter;
}

/* Through the point at `index` and its neighbours, from the one before it. */
static Arc circle_at(const Trace *trace, ptrdiff_t index)
{
    return arc_from_sweep(trace_point(trace, index - 1), trace_point(trace, index + 1), 2 * trace_turn(trace, index));
}

/* Whether the outline leaves the arc's end at `index` along its tangent, as a line or as an arc of another radius. */
static bool runs_out(const Trace *trace, ptrdiff_t index, int direction)
{
    const Bend inner = bend_at(trace, index - direction), end = bend_at(trace, index);
    const double beyond = end.turn - inner.turn / 2, next = bend_at(trace, index + direction).turn / 2;
    return trace_has(trace, index + direction) &&
           bend_sagitta(inner, inner) - bend_sagitta(inner, (Bend){end.turn, inner.shorter}) >
               COARSE * trace->tolerance &&
           lesser(fabs(beyond), fabs(beyond - next)) * inner.shorter <= trace->tolerance &&
           vec_dot(trace_chord(trace, index - 1), trace_chord(trace, index)) > 0;
}

static bool has_corner_at(const Corners *corners, size_t *next, ptrdiff_t index)
{
    while (*next < corners->count && corners->items[*next].after < index)
        ++*next;
    return *next < corners->count && corners->items[*next].after == index;
}

static bool add_chords(const Trace *trace, ptrdiff_t first, ptrdiff_t last, Gaps *gaps)
{
    for (ptrdiff_t i = first; i < last; i++) {
        const ScPoint middle = vec_step(trace_point(trace, i), trace_chord(trace, i), 0.5);
        const Arc circle = circle_at(trace, i > first ? i : i + 1);
        if (!LIST_PUSH(gaps, (Gap){trace_wrap(trace, i), GAP_DRAWN, -arc_offset(&circle, middle), 0}))
            return false;
    }
    return true;
}

/* Whether the point after the one at `index` carries on the circle that leads to it. */
static bool carries_on(const Trace *trace, ptrdiff_t index)
{
    if (!is_coarse(trace, index - 1) || !is_coarse(trace, index))
        return false;
    const Arc circle = circle_at(trace, index - 1);
    return fabs(arc_offset(&circle, trace_point(trace, index + 1))) <= trace->tolerance;
}

bool drawn_arcs_find(const Trace *trace, const Corners *corners, Gaps *gaps)
{
    const double shortest = 8 * BAND * COARSE * trace->tolerance / (PI / 4); /* with such a sagitta, on a curve */
    size_t next = 0;
    for (ptrdiff_t i = 0; i < trace->count && trace_peak(trace) <= trace->tolerance; i++) {
        const ScPoint chord = trace_chord(trace, i);
        if (vec_square(chord) < shortest * shortest || !is_coarse(trace, i) || carries_on(trace, i))
            continue;
        ptrdiff_t last = i + 1;
        bool has_corner = has_corner_at(corners, &next, i);
        for (; last < i + trace->count - 1 && carries_on(trace, last); last++) {
            size_t from_start = 0;
            has_corner = has_corner || (last < trace->count ? has_corner_at(corners, &next, last)
                                                            : has_corner_at(corners, &from_start, last - trace->count));
        }
        if (!has_corner && last - i + 2 >= SIDE_POINTS && (runs_out(trace, i - 1, -1) || runs_out(trace, last, 1)) &&
            !add_chords(trace, i - 1, last, gaps))
            return false;
        i = last - 1;
    }
    return true;
}
