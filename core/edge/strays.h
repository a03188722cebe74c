/* Stray points: single readings that a scanner has thrown off the edge. Corners are found by least squares, which one
 * such point can sway, so under a smallest feature they are put back on the edge first. */
#ifndef CORE_EDGE_STRAYS_H
#define CORE_EDGE_STRAYS_H

#include "core/clean/trace.h"

/* Moves them in place. Does nothing where the points are too far apart to tell a stray one from a feature. */
void edge_flatten_strays(Trace *trace);

#endif
