#include "core/corners/rebuild.h"

#include "core/corners/missed.h"
#include "core/corners/prices.h"
#include "core/corners/sides.h"
#include "core/corners/steps.h"

/* Tolerances below its apex: a path through the corner still holds such a rounding, with its noise. */
#define SLIGHT_DEPTH 0.7
#define STAIR_DEPTH 0.4 /* the same on a raster, whose stairs take up some of the tolerance */
#define STAIR_TIP 1.5   /* pixels from a corner to the nearest point of a staircase, at most */

/* Whether a link is only the scanner's rounding of a corner at `apex`. */
static bool is_rounding(const Trace *trace, const Arc *arc, ScPoint apex)
{
    const double setback = greater(vec_distance(apex, arc->start), vec_distance(apex, arc->end));
    const double depth = vec_distance(apex, arc_point_at(arc, arc->length / 2));
    /* A spot eats up to twice as far into a sharp tip, and leaves an end of about its own size. */
    const bool is_eaten_tip = greater(arc->length - trace->tolerance, setback / 2) <= trace->blur;
    const double bend = fabs(arc->curvature);
    const bool is_stairs =
        bend * lesser(2 * STAIR_RADIUS * trace->raster_pitch, trace->min_feature) > 1 && bend * arc->length < CUSP_TURN;
    return is_eaten_tip || greater(setback, depth) <= greater(trace->blur, trace->min_feature / 2) ||
           depth <= (trace->raster_pitch > 0 ? STAIR_DEPTH : SLIGHT_DEPTH) * trace->tolerance || is_stairs;
}

void rebuild_sharpen(const Trace *trace, Chain *chain)
{
    for (int j = chain->count - 2; j > 0; j--) {
        const Arc *arc = &chain->links[j].arc;
        ScPoint apex;
        if (!sides_apex(chain, j, &apex) || !is_rounding(trace, arc, apex))
            continue;
        Chain sharp = *chain;
        sides_remove(&sharp, j, apex);
        if (fabs(sharp.links[j].turn) >= LEAST_CORNER &&
            fabs(arc_offset(&chain->links[j + 1].arc, apex)) < NEGLIGIBLE * trace->tolerance)
            *chain = sharp;
    }
}

static ptrdiff_t points_on(const Window *window, const Chain *chain, int j)
{
    return window_points(window, chain->links[j].first, chain_link_end(chain, j));
}

bool rebuild_is_confirmed(const Window *window, const Chain *chain, int j)
{
    return points_on(window, chain, j) >= (chain->links[j].curved ? 6 : 3);
}

/* A line of two points counts between confirmed sides. */
static bool is_side(const Window *window, const Chain *chain, int j)
{
    return rebuild_is_confirmed(window, chain, j) ||
           (j > 0 && j + 1 < chain->count && points_on(window, chain, j) == 2 && !chain->links[j].curved &&
            rebuild_is_confirmed(window, chain, j - 1) && rebuild_is_confirmed(window, chain, j + 1));
}

/* From the joint at the start of link `j`, in `direction`, to the next kink or the end of the chain. */
static Leg leg_of(const Window *window, const Chain *chain, int j, int direction)
{
    int k = direction > 0 ? j : j - 1;
    Leg leg = {0, chain->links[k].arc.curvature};
    for (; k > 0 && k + 1 < chain->count; k += direction) {
        leg.length += chain->links[k].arc.length;
        if (fabs(chain->links[k + (direction > 0)].turn) >= LEAST_CORNER / 2)
            return leg;
    }
    const Link *end = chain->links + k;
    leg.length += vec_distance(end->arc.start, window->cells[k == 0 ? end->first : chain->end - 1].at);
    return leg;
}

/* A kink is only a bend if a path can pass it smoothly: by touching the other side, or by tilting a short one. So is
 * one at a side below the smallest feature. */
static bool is_sharp(const Trace *trace, double turn, Leg back, Leg ahead)
{
    const double shorter = lesser(back.length, ahead.length);
    return turn >= corner_least_turn(trace, back.curvature, ahead.curvature) &&
           (turn - LEAST_CORNER / 2) * shorter >= BAND * greater(trace->tolerance, trace->pitch) &&
           shorter + trace->tolerance >= trace->min_feature;
}

/* How much longer the chord from point `index` becomes by way of `corner`. */
static double detour(const Trace *trace, ptrdiff_t index, ScPoint corner)
{
    if (!trace_has(trace, index) || !trace_has(trace, index + 1))
        return INFINITY;
    const ScPoint a = trace_point(trace, index), b = trace_point(trace, index + 1);
    return vec_distance(a, corner) + vec_distance(corner, b) - vec_distance(a, b);
}

static ptrdiff_t nearest_point(const Trace *trace, const Window *window, int cell, ScPoint at)
{
    const ptrdiff_t first = window->cells[cell < 2 ? 0 : cell - 2].first;
    ptrdiff_t nearest = first;
    for (ptrdiff_t i = first + 1; i < window->cells[fewer(cell + 2, window->count)].first; i++)
        if (vec_distance(trace_point(trace, i), at) < vec_distance(trace_point(trace, nearest), at))
            nearest = i;
    return nearest;
}

/* Whether the scanned point at `index` is a better corner than where the sides meet. A probe is put on the corner, so
 * that holds for a sparse point that is on both sides. */
static bool is_the_corner(const Window *window, const Link *link, ptrdiff_t index)
{
    const Trace *trace = window->trace;
    const ScPoint point = vec_sub(trace_point(trace, index), window->origin);
    const double distance = vec_distance(point, link->arc.start), negligible = NEGLIGIBLE * trace->tolerance;
    if (distance <= negligible)
        return true;
    /* Arcs that are fitted to a few stairs can meet anywhere. */
    if (trace->raster_pitch > 0 && (link[-1].curved || link->curved) && distance > STAIR_TIP * trace->raster_pitch)
        return true;
    const double off = greater(fabs(arc_offset(&link[-1].arc, point)), fabs(arc_offset(&link->arc, point)));
    const Steps steps = steps_beside(trace, index);
    return steps.sparse && LONG_STEP * distance <= steps.usual && off <= 2 * greater(trace_peak(trace), negligible);
}

bool rebuild_corner(const Trace *trace, const Window *window, const Chain *chain, int j, Corner *corner)
{
    const Link *link = chain->links + j;
    if (fabs(link->turn) < LEAST_CORNER || !is_side(window, chain, j - 1) || !is_side(window, chain, j))
        return false;
    ScPoint at = vec_add(window->origin, link->arc.start);
    const ptrdiff_t nearest = nearest_point(trace, window, link->first, at);
    const ScPoint point = trace_point(trace, nearest);
    if (is_the_corner(window, link, nearest))
        at = point;
    const bool comes_after = vec_equal(at, point) || detour(trace, nearest, at) <= detour(trace, nearest - 1, at);
    *corner = (Corner){at, comes_after ? nearest : nearest - 1, CORNER_REBUILT};
    const Leg back = leg_of(window, chain, j, -1), ahead = leg_of(window, chain, j, 1);
    return trace_has(trace, corner->after) && trace_has(trace, corner->after + 1) &&
           is_sharp(trace, fabs(link->turn), back, ahead) &&
           missed_corner(trace, corner, fabs(link->turn), back, ahead);
}

double rebuild_step_on(const Trace *trace, const Window *window, const Chain *chain, int j)
{
    const int first = chain->links[j].first, end = chain_link_end(chain, j);
    if (points_on(window, chain, j) < 3)
        return 0;
    const ptrdiff_t near = window->cells[first >= window->middle ? first : fewer(end, window->middle) - 1].first;
    const Steps steps = steps_beside(trace, near);
    return !steps.sparse && steps.usual * fabs(chain->links[j].arc.curvature) < PI / 6 ? steps.usual : 0;
}

bool rebuild_fillet(const Trace *trace, const Window *window, const Chain *chain, int j, Fillet *fillet)
{
    const Link *link = chain->links + j;
    if (j + 1 == chain->count || !link->curved || link[0].kinked || link[1].kinked ||
        rebuild_step_on(trace, window, chain, j) == 0)
        return false;
    const double turn = fabs(link->arc.curvature) * link->arc.length;
    *fillet = (Fillet){vec_add(window->origin, arc_point_at(&link->arc, link->arc.length / 2)), turn,
                       1 / fabs(link->arc.curvature)};
    return turn >= LEAST_CORNER;
}
