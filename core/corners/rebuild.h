/* From the chain that won a comparison to corners: a kink is rebuilt as a corner (M. Scarparo, "Corner Detection and
 * Arc Approximation of Planar Data Set") only where the points confirm its sides, and a scanner can have missed it. */
#ifndef CORE_CORNERS_REBUILD_H
#define CORE_CORNERS_REBUILD_H

#include "core/corners/chain.h"
#include "core/corners/corners.h"

/* Replaces by a kink each fillet or chamfer that is only a corner's rounding. */
void rebuild_sharpen(const Trace *trace, Chain *chain);

/* Whether link `j` has points to spare: any two lie on a line, and any three on a circle. */
bool rebuild_is_confirmed(const Window *window, const Chain *chain, int j);

/* Whether the joint at the start of link `j` is a corner. Its `after` may lie beyond the ends of a closed trace. */
bool rebuild_corner(const Trace *trace, const Window *window, const Chain *chain, int j, Corner *corner);

/* The step on link `j`, if it has so many points, so closely spaced, that none of them can be a vertex; or 0. */
double rebuild_step_on(const Trace *trace, const Window *window, const Chain *chain, int j);

/* Whether link `j` is a fillet with points on it. */
bool rebuild_fillet(const Trace *trace, const Window *window, const Chain *chain, int j, Fillet *fillet);

#endif
