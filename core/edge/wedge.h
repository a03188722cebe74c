/* A corner between two straight sides. A station is a length along them from the apex, negative before it. */
#ifndef CORE_EDGE_WEDGE_H
#define CORE_EDGE_WEDGE_H

#include "core/geometry/chord.h"

typedef struct {
    ScPoint start, apex, end;
} Wedge;

static inline bool wedge_is_before_apex(const Wedge *wedge, ScPoint point)
{
    const ScPoint one = vec_sub(chord_nearest(point, wedge->start, wedge->apex), point);
    const ScPoint other = vec_sub(chord_nearest(point, wedge->apex, wedge->end), point);
    return vec_dot(one, one) < vec_dot(other, other);
}

static inline ScPoint wedge_nearest(const Wedge *wedge, ScPoint point)
{
    return chord_nearest(point, wedge->apex, wedge_is_before_apex(wedge, point) ? wedge->start : wedge->end);
}

static inline double wedge_station(const Wedge *wedge, ScPoint point)
{
    return (wedge_is_before_apex(wedge, point) ? -1 : 1) * vec_distance(wedge_nearest(wedge, point), wedge->apex);
}

/* Both sides must have a length. */
static inline ScPoint wedge_point(const Wedge *wedge, double station)
{
    return vec_step(wedge->apex, vec_unit(vec_sub(station < 0 ? wedge->start : wedge->end, wedge->apex)),
                    fabs(station));
}

#endif
