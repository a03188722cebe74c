#include "core/corners/gaps.h"

#include "core/clean/overlap.h"
#include "core/corners/models.h"
#include "core/corners/rebuild.h"
#include "core/corners/steps.h"

#define GAP_LENGTH 8  /* tolerances; a shorter one hides nothing that a path would follow */
#define WALL (PI / 3) /* the least turn at both ends of a wall */

bool gap_is_long(const Trace *trace, ptrdiff_t index)
{
    const ScPoint chord = trace_chord(trace, index);
    const double least = greater(GAP_LENGTH * trace->tolerance, LONG_STEP * trace->spacing / 2);
    if (vec_dot(chord, chord) < least * least)
        return false;
    const Steps steps = steps_beside(trace, index);
    return steps.usual > 0 && (steps.even || !steps.sparse) && vec_length(chord) > LONG_STEP * steps.longest;
}

/* The link of the cell, if the points confirm it. */
static const Link *side_at(const Window *window, const Chain *chain, int cell)
{
    for (int j = 0; j < chain->count; j++)
        if (cell >= chain->links[j].first && cell < chain_link_end(chain, j))
            return rebuild_is_confirmed(window, chain, j) ? chain->links + j : NULL;
    return NULL;
}

static double turn_from(const Link *side, ScPoint at, ScPoint chord)
{
    return vec_turn(vec_step(side->arc.heading, vec_left(vec_sub(at, side->arc.start)), side->arc.curvature), chord);
}

/* A drawing divides its arcs evenly and leaves its lines whole, so there a long chord beside an arc is a line. Only a
 * whole number of lost steps makes it a gap. */
static bool is_drawn_line(const Trace *trace, ptrdiff_t index, const Link *back, const Link *ahead, double length)
{
    if (!trace_is_exact(trace) || !(back->curved || ahead->curved))
        return false;
    const double sine = lesser(fabs(back->arc.curvature) * length / 2, 1);
    const double way = sine > 0 ? length * trig_atan2(sine, sqrt(1 - sine * sine)) / sine : length;
    return back != ahead || !steps_divide(trace, steps_beside(trace, index), way);
}

/* Where the sides cannot be read, the steps beside the chord stand in for them. It hides a curve or a corner if both
 * its ends turn the same way, by more than the points next to them do. Otherwise it carries on a side, or is one; and
 * that is also likelier in computed or sparse points. */
static bool read_by_steps(const Trace *trace, ptrdiff_t index, Gap *gap)
{
    const double off = trace_turn(trace, index), on = trace_turn(trace, index + 1);
    const double excess =
        lesser(fabs(off) - fabs(trace_turn(trace, index - 1)), fabs(on) - fabs(trace_turn(trace, index + 2)));
    const double height = vec_length(trace_chord(trace, index)) * excess / 4; /* of an arc that leaves it so */
    *gap = (Gap){index, GAP_DISAGREES, 0, height};
    return off * on > 0 && height > SAME_EDGE * trace->tolerance && !trace_is_exact(trace) &&
           !steps_beside(trace, index).sparse;
}

bool gap_read(const Trace *trace, ptrdiff_t index, Gap *gap)
{
    const ScPoint chord = trace_chord(trace, index), middle = vec_scale(chord, 0.5);
    const double length = vec_length(chord);
    Window window;
    Chain chain;
    window_gather(trace, index, length / WINDOW_SIDE, &window);
    if (!models_choose(&window, &chain))
        return read_by_steps(trace, index, gap);
    /* The cells next to the chord may have gone to a link that only joins the sides. */
    const Link *back = side_at(&window, &chain, window.middle - 2),
               *ahead = side_at(&window, &chain, window.middle + 1);
    if (!back || !ahead)
        return read_by_steps(trace, index, gap);
    if (is_drawn_line(trace, index, back, ahead, length))
        return false;
    const double off = turn_from(back, (ScPoint){0, 0}, chord), on = -turn_from(ahead, chord, chord);
    if (off * on < 0 && lesser(fabs(off), fabs(on)) > WALL)
        return false;
    /* The sides may carry on into each other, or the line between them may be what was lost. */
    const double as_arcs = greater(fabs(arc_offset(&back->arc, chord)), fabs(arc_offset(&ahead->arc, (ScPoint){0, 0})));
    const double as_line = length * greater(fabs(off), fabs(on));
    *gap = (Gap){index, GAP_BRIDGED, 0, lesser(as_arcs, as_line)};
    if (gap->misfit > SAME_EDGE * trace->tolerance + trace_peak(trace) || greater(fabs(off), fabs(on)) > WALL) {
        gap->kind = GAP_DISAGREES;
        gap->misfit = greater(gap->misfit, length * (fabs(off + on) > WALL) / 2);
    } else if (as_arcs < as_line && (back->curved || ahead->curved)) {
        gap->sagitta = -(arc_offset(&back->arc, middle) + arc_offset(&ahead->arc, middle)) / 2;
    }
    return true;
}
