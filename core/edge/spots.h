/* Places that the operator or the driver has named, for asking quickly whether a point is near any. */
#ifndef CORE_EDGE_SPOTS_H
#define CORE_EDGE_SPOTS_H

#include "core/scancut.h"

typedef struct {
    ScPoint *items; /* by rising x */
    size_t count, capacity;
} Spots;

/* False when memory runs out. */
bool spots_add(Spots *spots, const ScPoint *places, size_t count);

bool spots_near(const Spots *spots, ScPoint point, double reach);

/* The index of the scanned point that a place stands for. */
size_t contour_nearest_point(const ScContour *contour, ScPoint place);

#endif
