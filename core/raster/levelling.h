/* Finds the surface on which most of a window's samples lie, however it is tilted, bent or lit. */
#ifndef CORE_RASTER_LEVELLING_H
#define CORE_RASTER_LEVELLING_H

#include "core/raster/median.h"
#include "core/raster/surface.h"

/* Zeroed at first. */
typedef struct {
    Surface surface;
    double noise;       /* standard deviation of the inliers about it, in counts */
    double least_noise; /* what the samples' own resolution and roughness allow */
    double least_band;  /* within which a probe is always an inlier */
    double brightest;   /* the largest value among the probes */
    Probes probes;      /* measured samples from all over the window */
    Values scratch;
} Levelling;

/* Refuses a window in which nothing was measured. The caller frees the result, whatever happens. */
bool levelling_find(const Window *window, Levelling *levelling, ScError *error);

/* Moves the surface to the layer that lies `offset` counts above it, give or take the share `spread` of that. It is
 * only shifted if too few probes show that layer. */
void levelling_move(Levelling *levelling, double offset, double spread);

/* The median value of the surface under the inliers. */
double levelling_typical(Levelling *levelling);

void levelling_free(Levelling *levelling);

#endif
