/* A scan's exact contours as chains of sides. */
#ifndef ADAPTERS_DRAWN_DRAWN_H
#define ADAPTERS_DRAWN_DRAWN_H

#include "adapters/scan/scan.h"
#include "core/curve/sides.h"

/* Both are false when memory runs out. */

/* Appends the sides of a contour that has bulges. */
bool drawn_sides(const Scan *scan, size_t contour, Sides *sides, bool *closed);

/* Makes an exact contour of at least one side, in place of the one at that index, or after the last. Sampled sides give
 * way to few arcs, if the verifier proves those within *reached of them. That is 0 without samples, and else leaves
 * SAMPLING_SHARE of the tolerance. */
bool drawn_set_contour(Scan *scan, size_t contour, const Sides *sides, bool closed, double tolerance, double *reached);

#endif
