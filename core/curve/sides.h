/* Lines and arcs as drawings hold them, by their ends and a bulge, and other curves turned into them. */
#ifndef CORE_CURVE_SIDES_H
#define CORE_CURVE_SIDES_H

#include "core/geometry/arc.h"

typedef struct {
    ScPoint start, end; /* never equal */
    double bulge;       /* tan(sweep / 4), positive counter-clockwise */
    bool sampled;       /* one of many short arcs that follow a curve, for sides_simplify() to merge */
} Side;

typedef struct {
    Side *items;
    size_t count, capacity;
} Sides;

/* Takes the point (a, b) to origin + a * x + b * y. */
typedef struct {
    ScPoint x, y, origin;
} Affine;

static inline ScPoint affine_turn(const Affine *map, ScPoint vector)
{
    return vec_step(vec_scale(map->x, vector.x), map->y, vector.y);
}

static inline ScPoint affine_apply(const Affine *map, ScPoint point)
{
    return vec_add(affine_turn(map, point), map->origin);
}

/* First `inner`, then `outer`. */
static inline Affine affine_compose(const Affine *outer, const Affine *inner)
{
    return (Affine){affine_turn(outer, inner->x), affine_turn(outer, inner->y), affine_apply(outer, inner->origin)};
}

static inline Side side_reversed(Side side)
{
    return (Side){side.end, side.start, -side.bulge, side.sampled};
}

Arc side_arc(const Side *side);
Side side_of_arc(const Arc *arc);

/* Of the tolerance: how far sampled sides may be from their curve. sides_simplify() may use most of the rest. */
#define SAMPLING_SHARE 0.02

/* The functions below append, and leave out what has no length. */

/* The side's image, in pieces of at most half a turn. If the map makes an ellipse of it, that is sampled as by
 * bezier_sample(). */
bool sides_add_mapped(const Side *side, const Affine *map, double tolerance, Sides *sides, ScError *error);

/* Copies a chain of sides, with few tangent arcs in place of the sampled ones. They keep the curve's corners and the
 * headings at its ends. The samples are within the tolerance of them. False when memory
 * runs out. */
bool sides_simplify(const Side *chain, size_t count, double tolerance, Sides *sides);

#endif
