/* A cloud's points. They may be far too many to hold, so they are read anew in each pass. */
#ifndef CORE_RASTER_CLOUD_POINTS_H
#define CORE_RASTER_CLOUD_POINTS_H

#include <stddef.h>

enum {
    CLOUD_READ_POINTS = 256 /* at a time, at most */
};

typedef struct {
    double x, y, z;
} Vector;

typedef struct {
    size_t count; /* measured or not */

    /* Gives those that were measured among `count` points from `first` on, and how many they are. They are in mm, with
     * each coordinate within SC_MAX_COORDINATE. */
    size_t (*read)(void *context, size_t first, size_t count, Vector *points);
    void *context;
} CloudPoints;

typedef struct {
    Vector *items;
    size_t count, capacity;
} Vectors;

#endif
