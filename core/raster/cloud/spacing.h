/* How far apart unordered points in a plane lie, from the Voronoi cells of a few of them. */
#ifndef CORE_RASTER_CLOUD_SPACING_H
#define CORE_RASTER_CLOUD_SPACING_H

#include "core/raster/cloud/pass.h"

typedef struct {
    double mean;   /* the side of a square that holds one point */
    double radius; /* of the largest empty circle beside a point; three points in four have none larger */
} Spacing;

/* That of a square grid with the same empty circles. */
static inline double spacing_across(Spacing spacing)
{
    return sqrt(2) * spacing.radius;
}

/* Of the selection, in one pass. Its sample has one point at least. False when memory runs out. */
bool spacing_find(const CloudPoints *cloud, const Plane *plane, const Selection *selection, const Sample *sample,
                  Spacing *spacing);

#endif
