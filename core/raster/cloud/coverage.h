/* The area that unordered points cover: what a ball that rolls round them cannot reach (Edelsbrunner's alpha hull),
 * grown by the half spacing that the outermost points lie inside the edge. */
#ifndef CORE_RASTER_CLOUD_COVERAGE_H
#define CORE_RASTER_CLOUD_COVERAGE_H

#include "core/raster/cloud/reading.h"
#include "core/raster/raster.h"

typedef struct {
    double spacing; /* of the part's points, mm */
    bool is_band;   /* it is only a few points wide, and narrow for its size */
} Coverage;

/* Makes a height map, with its level, in which the part stands over the ground. If there is a table, the ground is
 * missing where its points are not. `part` is the part's sample, with one point at least. Refuses points that cover no
 * area. The raster has nothing but its hints at first. */
bool coverage_draw(const CloudPoints *cloud, const Reading *reading, const Sample *part, Raster *raster,
                   Coverage *coverage, ScError *error);

#endif
