#include "core/verify/matching.h"

#include <stdlib.h>

enum {
    NEARBY_LEGS = 16,     /* on each side of the last match */
    LEGS_FOR_A_POINT = 64 /* on average, in searches of the whole path; keeps the time linear */
};

/* 2 atan(k u / 2) / k as a series, which is good to 1e-4 on a quarter turn and the same on every processor. */
static double length_at(const Leg *leg, double station)
{
    const double square = leg->curvature * leg->curvature * station * station / 4;
    return station * (1 - square * (1.0 / 3 - square * (1.0 / 5 - square / 7)));
}

bool matching_begin(const Legs *legs, bool closed, double near, size_t point_count, Matching *matching)
{
    *matching = (Matching){
        legs, closed, near, calloc(legs->count + 1, sizeof(double)), 0, LEGS_FOR_A_POINT * (point_count + legs->count)};
    for (size_t i = 0; matching->starts && i < legs->count; i++)
        matching->starts[i + 1] = matching->starts[i] + 2 * length_at(&legs->items[i], legs->items[i].reach);
    return matching->starts;
}

static Match match_on(const Matching *matching, size_t index, ScPoint point)
{
    const Leg *leg = &matching->legs->items[index];
    const ScPoint local = leg_local(leg, point);
    const Foot foot = leg_foot(leg, local);
    if (fabs(foot.station) <= leg->reach)
        return (Match){index, foot.station, 0, fabs(foot.offset) + leg->slack, foot.offset > 0};
    return (Match){index, copysign(leg->reach, local.x), 0, leg_distance(leg, point), foot.offset > 0};
}

/* Looks at the legs on one side of `own` that start within `reach` of its foot. */
static Match search_side(const Matching *matching, ScPoint point, Match own, bool forward, double reach, Match best)
{
    const Legs *legs = matching->legs;
    reach -= legs->items[own.leg].reach + (forward ? -own.station : own.station);
    for (size_t steps = 0, index = own.leg; steps < NEARBY_LEGS && steps + 1 < legs->count && reach >= 0; steps++) {
        if (!matching->closed && index == (forward ? legs->count - 1 : 0))
            break;
        index = (forward ? index + 1 : index + legs->count - 1) % legs->count;
        const Match match = match_on(matching, index, point);
        best = match.distance < best.distance ? match : best;
        reach -= 2 * legs->items[index].reach;
    }
    return best;
}

static Match search_all(Matching *matching, ScPoint point, Match best)
{
    const size_t count = matching->legs->count;
    for (size_t index = 0; matching->budget >= count && index < count; index++) {
        const Match match = match_on(matching, index, point);
        best = match.distance < best.distance ? match : best;
    }
    matching->budget -= matching->budget >= count ? count : 0;
    return best;
}

/* A point beyond an acute corner is on its outer side, though it may be on the inner side of one leg's line. */
static bool is_left(const Matching *matching, const Match *match)
{
    const Legs *legs = matching->legs;
    const bool at_end = match->station > 0;
    if (fabs(match->station) < legs->items[match->leg].reach ||
        (!matching->closed && match->leg == (at_end ? legs->count - 1 : 0)))
        return match->left;
    const size_t first = at_end ? match->leg : (match->leg + legs->count - 1) % legs->count;
    const Leg *before = &legs->items[first], *after = &legs->items[(first + 1) % legs->count];
    const ScPoint in = leg_heading(before, before->reach), out = leg_heading(after, -after->reach);
    return in.x * out.x + in.y * out.y < 0 ? in.x * out.y < in.y * out.x : match->left;
}

Match matching_next(Matching *matching, ScPoint point, bool stray)
{
    const Match own = match_on(matching, matching->leg, point);
    const double reach = 2 * (own.distance + matching->near);
    Match best = search_side(matching, point, own, true, reach, own);
    best = search_side(matching, point, own, false, reach, best);
    if (!stray && best.distance > matching->near)
        best = search_all(matching, point, best);
    if (!stray && best.distance <= matching->near)
        matching->leg = best.leg;
    best.left = is_left(matching, &best);
    best.along = (matching->starts[best.leg] + matching->starts[best.leg + 1]) / 2 +
                 length_at(&matching->legs->items[best.leg], best.station);
    return best;
}
