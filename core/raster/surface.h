/* A smooth surface over a window: the table of a height map, or the light of a picture. */
#ifndef CORE_RASTER_SURFACE_H
#define CORE_RASTER_SURFACE_H

#include "core/raster/window.h"

enum {
    SURFACE_MOST_CELLS = 24 /* along a side: follows a sagging table or a lamp's spot, but not a part's edge */
};

/* One of the samples to which a surface is fitted. */
typedef struct {
    int x, y;
    double value;
    bool inlier;
} Probe;

typedef struct {
    Probe *items;
    size_t count, capacity;
} Probes;

/* Bilinear between its nodes. */
typedef struct {
    int cells_x, cells_y;
    double cells_per_column, cells_per_row;
    double nodes[SURFACE_MOST_CELLS + 1][SURFACE_MOST_CELLS + 1]; /* by row, then column */
} Surface;

void surface_set_flat(Surface *surface, const Window *window, double value);

/* Moves the surface to the inliers, of which there is one at least: by a quadratic, which bridges what the parts hide,
 * and by the local mean of what that leaves. Inliers that span less than `least_span`, as a share of the window's side,
 * hardly tilt it. */
void surface_fit(Surface *surface, const Probes *probes, double least_span);

/* Each value v becomes gain * v + offset. */
void surface_map(Surface *surface, double gain, double offset);

double surface_at(const Surface *surface, int x, int y);

/* The values of one row of the window. */
void surface_row(const Surface *surface, int y, int columns, float *values);

#endif
