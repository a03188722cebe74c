#include "core/corners/rebuild.h"

#include "core/corners/prices.h"
#include "core/corners/sides.h"
#include "core/corners/steps.h"

#define SLIGHT_DEPTH 0.7 /* tolerances below its apex: a path through the corner still holds such a rounding */

#define CROSSING 2.5      /* an arc that is off by d crosses its tangent at the root of 2 d / radius; with a margin */
#define SHORTEST_SIDE 0.9 /* of the least that a side can be: it is measured with some error */

/* On a raster's staircase. */
#define STAIR_DEPTH 0.4    /* for SLIGHT_DEPTH, since the stairs take up some of the tolerance */
#define STAIR_FEATURE 0.85 /* of the smallest feature: the radius of its round end, and the stairs' rounding */

#define LONG_WAY 1.15 /* steps: on a longer way between two points, the scanner would have measured another */
#define PLAIN_GAP 1.5 /* steps between two points that show that some were lost */
#define LONG_SIDE 2.5 /* times the way round such a tip: only longer sides outweigh the short step across it */
#define FAR_STEPS 40  /* a side is extended by no more; a wider gap is a side of its own */

bool rebuild_applies(const Trace *trace, ptrdiff_t index)
{
    const Steps steps = steps_beside(trace, index);
    return !steps.sparse || steps.even;
}

/* Whether a link is only the scanner's rounding of a corner at `apex`. */
static bool is_rounding(const Trace *trace, const Arc *arc, ScPoint apex)
{
    const double setback = greater(vec_distance(apex, arc->start), vec_distance(apex, arc->end));
    const double depth = vec_distance(apex, arc_point_at(arc, arc->length / 2)), bend = fabs(arc->curvature);
    const double unresolved = lesser((STAIR_RADIUS + 1) * trace->raster_pitch, STAIR_FEATURE * trace->min_feature);
    /* A spot eats up to twice as far into a sharp tip, and leaves an end of about its own size. */
    const bool is_eaten_tip = arc->length <= 1.25 * trace->blur && setback <= 2 * trace->blur;
    return is_eaten_tip || greater(setback, depth) <= greater(trace->blur, trace->min_feature / 2) ||
           depth <= (trace->raster_pitch > 0 ? STAIR_DEPTH : SLIGHT_DEPTH) * trace->tolerance ||
           (bend * unresolved > 1 && bend * arc->length < CUSP_TURN);
}

void rebuild_sharpen(const Trace *trace, Chain *chain)
{
    for (int j = chain->count - 2; j > 0; j--) {
        const Arc *arc = &chain->links[j].arc;
        ScPoint apex;
        if (!sides_apex(chain, j, 1, &apex))
            continue;
        if (!is_rounding(trace, arc, apex))
            continue;
        Chain sharp = *chain;
        sides_remove(&sharp, j, 1, apex);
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
static double side_length(const Window *window, const Chain *chain, int j, int direction)
{
    double length = 0;
    for (int k = direction > 0 ? j : j - 1;; k += direction) {
        const Link *link = chain->links + k;
        if (k == 0 || k + 1 == chain->count)
            return length + vec_distance(link->arc.start, window->cells[k == 0 ? link->first : chain->end - 1].at);
        length += link->arc.length;
        if (fabs(link[direction > 0].turn) >= LEAST_CORNER / 2)
            return length;
    }
}

/* The turn must stand out from what the sides turn in one step, from the angle at which an arc crosses a side that it
 * touches to within the tolerance, and from what a path can take off it by tilting a short side. */
static bool is_sharp(const Trace *trace, const Window *window, const Chain *chain, int j, Steps steps)
{
    const Link *link = chain->links + j;
    const double shorter = lesser(side_length(window, chain, j, -1), side_length(window, chain, j, 1));
    const double turn = fabs(link->turn), before = link[-1].arc.curvature, after = link->arc.curvature;
    const double in_step = greater(greater(before * link->turn, after * link->turn), 0) / turn * steps.usual;
    const double crossing =
        sqrt(CROSSING * greater(fabs(before), fabs(after)) * greater(trace->tolerance, trace_peak(trace)));
    /* A chamfer that lies wholly in the blur of its two corners looks just like a blurred fillet. */
    const double blurred = turn < PI / 3 ? 2 * trace->blur : 0;
    return turn >= greater(LEAST_CORNER + in_step, crossing) &&
           shorter >= SHORTEST_SIDE * greater(trace->min_feature, blurred) &&
           (turn - LEAST_CORNER / 2) * shorter >= BAND * greater(trace->tolerance, trace->pitch);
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

/* Whether the scanned point nearest to where the sides meet is the better corner. */
static bool is_the_corner(const Trace *trace, const Link *link, ScPoint point, double longer_chord, Steps steps)
{
    const ScPoint offset = vec_sub(point, link->arc.start);
    const double distance = vec_length(offset), error = greater(trace_peak(trace), NEGLIGIBLE * trace->tolerance);
    if (distance <= NEGLIGIBLE * trace->tolerance)
        return true;
    /* A point beyond the tip of a cusp would make the path turn back twice. */
    if (fabs(link->turn) > CUSP_TURN && vec_dot(offset, link->arc.heading) < 0)
        return true;
    /* The end of a side that has no other points, such as a wall in a laser's profile. */
    if (distance <= 2 * error && longer_chord > PLAIN_GAP * steps.longest + NOISE_LIMIT * trace->noise)
        return true;
    /* A probe is put on the corner, so a sparse point that is on both sides is the corner. */
    return steps.sparse && distance <= steps.usual / 3 && fabs(arc_offset(&link[-1].arc, point)) <= 2 * error &&
           fabs(arc_offset(&link->arc, point)) <= 2 * error;
}

/* Whether the side in `direction` may be extended to the corner across `unseen`. The path takes the
 * chord there, which must be within tolerance of the side. */
static bool may_extend(const Trace *trace, const Window *window, const Chain *chain, int j, int direction,
                       double unseen, Steps steps)
{
    const double seen = side_length(window, chain, j, direction) - unseen;
    return unseen <= lesser(seen / 2, FAR_STEPS * steps.usual) + 2 * steps.usual &&
           unseen * unseen * fabs(chain->links[direction > 0 ? j : j - 1].arc.curvature) / 8 <= trace->tolerance;
}

static bool can_be_missed(const Trace *trace, const Window *window, const Chain *chain, int j, const Corner *corner)
{
    const Steps steps = steps_beside(trace, corner->after);
    const ScPoint a = trace_point(trace, corner->after), b = trace_point(trace, corner->after + 1);
    const double back = vec_distance(a, corner->at), ahead = vec_distance(corner->at, b), way = back + ahead;
    const double turn = fabs(chain->links[j].turn), slack = 2 * trace->tolerance + trace->blur + trace->min_feature;
    if (back == 0 || way <= slack)
        return true;
    /* A scan that starts and ends on the two sides of a thin tip has measured its flat end, as an aerofoil's. */
    if (turn > CUSP_TURN && trace_wrap(trace, corner->after) == trace->count - 1 && steps.usual > slack)
        return false;
    /* Sparse points nearer to each other than a step were put on the ends of a side. */
    if (steps.sparse)
        return steps.even && fabs(way - steps.usual) <= (LONG_WAY - 1) / 2 * steps.usual + slack;
    if (way <= LONG_WAY * steps.longest + slack)
        return true;
    /* Points were lost, then. That shows only among even steps, and in exact data by whole ones. */
    if (!steps.even || (trace_is_exact(trace) && !steps_divide(steps, way)))
        return false;
    if (turn <= CUSP_TURN && vec_distance(a, b) >= PLAIN_GAP * steps.usual)
        return may_extend(trace, window, chain, j, -1, back, steps) &&
               may_extend(trace, window, chain, j, 1, ahead, steps);
    /* A short step across a tip may as well be its flat end, and sides that nearly touch hardly fix where they meet. */
    if (turn > CUSP_TURN && (trace_is_exact(trace) || trace_peak(trace) > trace->tolerance * trig_sin(turn)))
        return false;
    return way <= LOST_STEPS * steps.usual &&
           lesser(side_length(window, chain, j, -1), side_length(window, chain, j, 1)) >= LONG_SIDE * way;
}

bool rebuild_corner(const Trace *trace, const Window *window, const Chain *chain, int j, Corner *corner)
{
    const Link *link = chain->links + j;
    if (fabs(link->turn) < LEAST_CORNER || !is_side(window, chain, j - 1) || !is_side(window, chain, j))
        return false;
    ScPoint at = vec_add(window->origin, link->arc.start);
    const ptrdiff_t nearest = nearest_point(trace, window, link->first, at);
    const ScPoint point = trace_point(trace, nearest);
    const Steps steps = steps_beside(trace, nearest);
    const double longer_chord =
        greater(vec_length(trace_chord(trace, nearest - 1)), vec_length(trace_chord(trace, nearest)));
    if (is_the_corner(trace, link, vec_sub(point, window->origin), longer_chord, steps))
        at = point;
    const bool comes_after = vec_equal(at, point) || detour(trace, nearest, at) <= detour(trace, nearest - 1, at);
    *corner = (Corner){at, comes_after ? nearest : nearest - 1, CORNER_REBUILT};
    return trace_has(trace, corner->after) && trace_has(trace, corner->after + 1) &&
           is_sharp(trace, window, chain, j, steps) && can_be_missed(trace, window, chain, j, corner);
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
