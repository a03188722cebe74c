#include "core/curve/sides.h"

#include "core/base/array.h"
#include "core/base/error.h"
#include "core/curve/bezier.h"

static const double CONFORMAL_ERROR = 1e-9;     /* relative: what rounding leaves of equal scales */
static const double HALF_TURN_BULGE = 1 + 1e-9; /* with room for rounding */
static const double MOST_CONIC_BULGE = 0.5; /* 106 degrees; towards half a turn, the middle control point runs away */

Arc side_arc(const Side *side)
{
    return arc_from_sweep(side->start, side->end, 4 * trig_atan2(side->bulge, 1));
}

Side side_of_arc(const Arc *arc)
{
    return (Side){arc->start, arc->end, trig_tan(arc->curvature * arc->length / 4), false};
}

static bool keeps_circles(const Affine *map)
{
    const double xx = vec_dot(map->x, map->x), yy = vec_dot(map->y, map->y);
    return fabs(xx - yy) + fabs(vec_dot(map->x, map->y)) <= CONFORMAL_ERROR * xx;
}

static void halve(const Side *side, Side halves[2])
{
    const ScPoint half_chord = vec_scale(vec_sub(side->end, side->start), 0.5);
    const ScPoint middle = vec_step(vec_add(side->start, half_chord), vec_left(half_chord), -side->bulge);
    const double bulge = side->bulge / (1 + sqrt(1 + side->bulge * side->bulge));
    halves[0] = (Side){side->start, middle, bulge, false};
    halves[1] = (Side){middle, side->end, bulge, false};
}

/* An arc is a rational quadratic curve, whose middle control point is where the tangents at its ends meet. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static bool add_ellipse(const Side *side, const Affine *map, double tolerance, Sides *sides, ScError *error)
{
    if (fabs(side->bulge) > MOST_CONIC_BULGE) {
        Side halves[2];
        halve(side, halves);
        return add_ellipse(&halves[0], map, tolerance, sides, error) &&
               add_ellipse(&halves[1], map, tolerance, sides, error);
    }
    const double square = side->bulge * side->bulge;
    const ScPoint half_chord = vec_scale(vec_sub(side->end, side->start), 0.5);
    const ScPoint apex =
        vec_step(vec_add(side->start, half_chord), vec_left(half_chord), -2 * side->bulge / (1 - square));
    const Bezier conic = {{{affine_apply(map, side->start), 1},
                           {affine_apply(map, apex), (1 - square) / (1 + square)},
                           {affine_apply(map, side->end), 1}},
                          2};
    return bezier_sample(&conic, tolerance, sides, error);
}

static bool add(Sides *sides, Side side, ScError *error)
{
    return vec_equal(side.start, side.end) || LIST_PUSH(sides, side) || error_no_memory(error);
}

bool sides_add_mapped(const Side *side, const Affine *map, double tolerance, Sides *sides, ScError *error)
{
    if (vec_equal(side->start, side->end))
        return true;
    if (side->bulge != 0 && !keeps_circles(map))
        return add_ellipse(side, map, tolerance, sides, error);
    const Side mapped = {affine_apply(map, side->start), affine_apply(map, side->end),
                         vec_cross(map->x, map->y) < 0 ? -side->bulge : side->bulge, side->sampled};
    if (fabs(mapped.bulge) <= HALF_TURN_BULGE)
        return add(sides, mapped, error);
    Side halves[2];
    halve(&mapped, halves);
    return add(sides, halves[0], error) && add(sides, halves[1], error);
}
