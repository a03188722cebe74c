/* Where a scanner can have missed a corner. Elsewhere the points that it measured stay, and nothing is rebuilt. */
#ifndef CORE_CORNERS_MISSED_H
#define CORE_CORNERS_MISSED_H

#include "core/corners/corners.h"

/* One of a corner's two sides. */
typedef struct {
    double length; /* from the corner, as far as it was looked at */
    double curvature;
} Leg;

/* Whether the points about the chord from `index` come from a scanner. Those placed by hand lie on their corners. */
bool missed_applies(const Trace *trace, ptrdiff_t index);

/* `turn` is in radians, and not negative. */
bool missed_corner(const Trace *trace, const Corner *corner, double turn, Leg back, Leg ahead);

#endif
