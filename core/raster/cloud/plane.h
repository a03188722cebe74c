/* The plane on which most of a cloud lies. */
#ifndef CORE_RASTER_CLOUD_PLANE_H
#define CORE_RASTER_CLOUD_PLANE_H

#include <stdbool.h>

#include "core/raster/cloud/points.h"
#include "core/raster/median.h"

/* The axes are right-handed unit vectors. */
typedef struct {
    Vector centre, x_axis, y_axis, normal;
    double noise; /* standard deviation of its points across it */
} Plane;

/* `scratch` has room for a value for each pick. False if they lie on one line, or are none. */
bool plane_find(const Vectors *picks, Values *scratch, Plane *plane);

/* Looks at it from the other side. */
void plane_turn_over(Plane *plane);

/* A point in the plane's frame: z is its height over it. */
Vector plane_local(const Plane *plane, Vector point);

/* The same for many, in place. */
void plane_take_in(const Plane *plane, Vector *points, size_t count);

/* And back, into the cloud's own frame. */
Vector plane_world(const Plane *plane, Vector local);

#endif
