/* The best line and the best circle through a growing set of weighted points, from running sums.
 *
 * The circle is G. Taubin's, "Estimation of planar curves, surfaces, and nonplanar space curves defined by implicit
 * equations" (1991). It is held as a conic, so that it stays exact as it flattens into a line. */
#ifndef CORE_CORNERS_TAUBIN_H
#define CORE_CORNERS_TAUBIN_H

#include "core/geometry/arc.h"

/* With z = x * x + y * y. The sums are only accurate if the origin is near the points. */
typedef struct {
    double weight, x, y, z, xx, xy, yy, xz, yz, zz;
} CircleSums;

/* The weighted sums of the squared distances from the best line and from the best circle. */
typedef struct {
    double line, circle;
} Misfits;

/* `p` may be the mean of several points, whose mean squared distance from it is `spread`. */
static inline void circle_sums_add(CircleSums *sums, ScPoint p, double spread, double weight)
{
    const double z = vec_dot(p, p) + spread, wx = weight * p.x, wy = weight * p.y;
    sums->weight += weight;
    sums->x += wx;
    sums->y += wy;
    sums->z += weight * z;
    sums->xx += wx * p.x;
    sums->xy += wx * p.y;
    sums->yy += wy * p.y;
    sums->xz += wx * z;
    sums->yz += wy * z;
    sums->zz += weight * z * z;
}

static inline CircleSums circle_sums_less(const CircleSums *a, const CircleSums *b)
{
    return (CircleSums){a->weight - b->weight, a->x - b->x,   a->y - b->y,   a->z - b->z,   a->xx - b->xx,
                        a->xy - b->xy,         a->yy - b->yy, a->xz - b->xz, a->yz - b->yz, a->zz - b->zz};
}

/* Exact for a good fit; that of a bad one is understated, by a factor of 3 at most. */
Misfits taubin_misfits(const CircleSums *sums);

/* The best circle, or line, from the foot of `from` on, heading within a quarter turn of `travel`. Its length is 0.
 * False if the points have no extent. */
bool taubin_fit(const CircleSums *sums, bool curved, ScPoint from, ScPoint travel, Arc *curve);

#endif
