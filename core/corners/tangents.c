#include "core/corners/tangents.h"

#include "core/clean/sagitta.h"
#include "core/corners/corners.h"

/* The turn from one side's tangent at a point to its chord there, and by how much that may be wrong. */
typedef struct {
    double turn, error;
    double curvature;
} Lean;

/* A long chord is a line, unless the outline curves on gently beyond it. Any other side is the circle through three
 * points, and the fourth shows how good that is. */
static Lean lean_of(const Trace *trace, ptrdiff_t index, int direction)
{
    if (trace_room(trace, index, direction) < SIDE_POINTS - 1)
        return (Lean){.error = INFINITY};
    const ptrdiff_t own = direction > 0 ? index : index - 1;
    const ScPoint chord = trace_chord(trace, own), next = trace_chord(trace, own + direction);
    const double length = vec_length(chord), noise = trace_peak(trace) / length;
    if (is_long_beside(chord, trace_chord(trace, own - direction)) &&
        (is_long_beside(chord, next) || bend_at(trace, index + direction).turn == 0))
        return (Lean){.error = noise};
    const ScPoint last = trace_chord(trace, own + 2 * direction);
    if (!are_alike(chord, next) || !are_alike(next, last) || bend_at(trace, index + direction).shorter == 0)
        return (Lean){.error = INFINITY};
    const double near = trace_turn(trace, index + direction) / (length + vec_length(next));
    const double far = trace_turn(trace, index + 2 * direction) / (vec_length(next) + vec_length(last));
    return (Lean){near * length, noise + 2 * fabs(near - far) * length, 2 * near};
}

bool tangents_differ(const Trace *trace, ptrdiff_t index)
{
    const double turn = trace_turn(trace, index);
    if (fabs(turn) < LEAST_CORNER)
        return false;
    const Lean back = lean_of(trace, index, -1), ahead = lean_of(trace, index, 1);
    return lesser(fabs(turn), fabs(turn - back.turn - ahead.turn)) >
           corner_least_turn(trace, back.curvature, ahead.curvature) + back.error + ahead.error;
}
