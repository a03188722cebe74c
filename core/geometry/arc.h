/* The fitters' line or arc. It is held by heading and curvature, which stay well-conditioned as an arc flattens into a
 * line; centre and radius do not. Angles are radians. */
#ifndef CORE_GEOMETRY_ARC_H
#define CORE_GEOMETRY_ARC_H

#include "core/geometry/vec.h"

typedef struct {
    ScPoint start, end; /* equal for a full circle */
    ScPoint heading;    /* unit tangent at the start */
    double curvature;   /* positive turns left; exactly 0 for a line */
    double length;
} Arc;

Arc arc_from_pose(ScPoint start, ScPoint heading, double curvature, double length);

/* Between two different points, turning by `sweep`, which is less than a full turn either way. */
Arc arc_from_sweep(ScPoint start, ScPoint end, double sweep);

Arc arc_from_segment(const ScSegment *segment);
ScSegment arc_to_segment(const Arc *arc);

/* `along` is a length from the start, and may lie beyond either end. */
ScPoint arc_point_at(const Arc *arc, double along);
ScPoint arc_heading_at(const Arc *arc, double along);

/* Where the foot of `point` lies on the arc's line or circle, as a length from the start. On a circle it is the value
 * within half a turn of the arc's middle. */
double arc_along(const Arc *arc, ScPoint point);

/* Distance to the arc itself, ends included. */
double arc_distance(const Arc *arc, ScPoint point);

/* Whether the foot of `point` lies between the arc's ends. */
bool arc_spans(const Arc *arc, ScPoint point);

/* 2d - curvature * d^2 for a point at the signed distance d. It orders points as arc_offset() does, without a root. */
static inline double arc_power(const Arc *arc, ScPoint point)
{
    const ScPoint v = vec_sub(point, arc->start);
    return 2 * vec_cross(arc->heading, v) - arc->curvature * vec_dot(v, v);
}

/* Signed distance from the arc's whole line or circle, positive to the left of travel. */
static inline double arc_offset(const Arc *arc, ScPoint point)
{
    const double power = arc_power(arc, point);
    return power / (1 + sqrt(fabs(1 - arc->curvature * power)));
}

static inline ScPoint arc_end_heading(const Arc *arc)
{
    return arc_heading_at(arc, arc->length);
}

/* The arc must be curved. */
static inline ScPoint arc_center(const Arc *arc)
{
    return vec_step(arc->start, vec_left(arc->heading), 1 / arc->curvature);
}

#endif
