/* One circle for a whole contour. */
#ifndef CORE_FIT_CIRCLE_FIT_H
#define CORE_FIT_CIRCLE_FIT_H

#include "core/geometry/vec.h"

typedef struct {
    ScPoint center;
    double radius;
} Circle;

static inline double circle_miss(const Circle *circle, ScPoint point)
{
    return fabs(vec_distance(point, circle->center) - circle->radius);
}

static inline ScPoint circle_spoke(const Circle *circle, ScPoint point)
{
    return vec_equal(point, circle->center) ? (ScPoint){1, 0} : vec_unit(vec_sub(point, circle->center));
}

/* A first guess. False if the points lie on one line. */
bool circle_estimate(const ScContour *contour, Circle *circle);

/* Least squares. If that leaves a point out of tolerance, the farthest is brought as near as can be; or, if `robust`,
 * far points count for little. False when memory runs out. */
bool circle_improve(const ScContour *contour, double tolerance, bool robust, Circle *circle);

/* Makes the largest median of the points' distances, over twice the smallest feature, as small as can be. */
void circle_centre_on_medians(const ScContour *contour, double feature, Circle *circle);

ScPoint circle_farthest_point(const ScContour *contour, const Circle *circle);

/* It starts by the contour's first point, and runs the same way round. */
ScSegment circle_segment(const ScContour *contour, const Circle *circle);

#endif
