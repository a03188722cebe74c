#include "core/corners/missed.h"

#include "core/corners/steps.h"

bool missed_applies(const Trace *trace, ptrdiff_t index)
{
    const Steps steps = steps_beside(trace, index);
    return !steps.sparse || steps.even;
}

/* A side is extended by half of what was seen of it, besides the steps that any corner loses. The path takes the chord
 * there, which must be within tolerance of the side. */
static bool may_extend(const Trace *trace, Leg leg, double unseen, Steps steps)
{
    return unseen <= (leg.length - unseen) / 2 + LONG_STEP * steps.usual &&
           unseen * unseen * fabs(leg.curvature) / 8 <= trace->tolerance;
}

bool missed_corner(const Trace *trace, const Corner *corner, double turn, Leg back, Leg ahead)
{
    const Steps steps = steps_beside(trace, corner->after);
    const ScPoint a = trace_point(trace, corner->after), b = trace_point(trace, corner->after + 1);
    const double to = vec_distance(a, corner->at), from = vec_distance(corner->at, b), way = to + from;
    const double slack = BAND * trace->tolerance + trace->blur + trace->min_feature;
    if (to == 0 || way <= slack)
        return true;
    /* A scan that starts and ends at a thin tip has measured it, as an aerofoil's trailing edge. */
    if (turn > CUSP_TURN && trace_wrap(trace, corner->after + 1) <= 1 && steps.usual > slack)
        return false;
    /* Sparse points at any other distance than a step were put on the ends of a side. */
    if (steps.sparse)
        return steps.even && way >= steps.shortest - slack && way <= steps.longest + slack;
    /* Where the sides nearly touch, a little error moves the tip far. Steps that shrink towards it have measured it. */
    if (way <= SAME_STEP * (turn > CUSP_TURN ? steps.shortest : steps.longest) + slack)
        return true;
    /* Points were lost, then. That shows only among even steps, and in exact data by whole ones. */
    if (!steps.even || (trace_is_exact(trace) && !steps_divide(trace, steps, way)))
        return false;
    if (turn <= CUSP_TURN && vec_distance(a, b) > SAME_STEP * steps.longest)
        return may_extend(trace, back, to, steps) && may_extend(trace, ahead, from, steps);
    /* An ordinary step across a tip may as well be its flat end. Only long sides that meet plainly outweigh that. */
    return way <= LOST_STEPS * steps.usual && lesser(back.length, ahead.length) >= LONG_STEP * way &&
           (turn <= CUSP_TURN || (!trace_is_exact(trace) && trace_peak(trace) <= trace->tolerance * trig_sin(turn)));
}
