/* From a boundary's crossings to the points that the fit gets. */
#ifndef CORE_RASTER_CONTOUR_H
#define CORE_RASTER_CONTOUR_H

#include "core/base/doubt.h"
#include "core/raster/edges.h"

/* The contour owns its points. Unless `faint` is null, short stretches where a soft edge is faint are left out, and
 * those that stand out are added to it. False when memory runs out. */
bool contour_of_boundary(const Edges *edges, const Boundary *boundary, Omissions *faint, ScContour *contour);

#endif
