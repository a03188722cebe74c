/* From the unordered points of a flat part, in any pose, to a raster of what they cover. docs/rasters.md has the rules.
 */
#ifndef CORE_RASTER_CLOUD_CLOUD_H
#define CORE_RASTER_CLOUD_CLOUD_H

#include "core/base/doubt.h"
#include "core/raster/cloud/reading.h"
#include "core/raster/raster.h"

#define CLOUD_MAX_POINTS RASTER_MAX_SAMPLES

typedef struct {
    CloudPoints points;
    bool has_viewpoint;
    Vector viewpoint; /* where the scanner was, mm */
    TableRule table;
} Cloud;

/* What was found. */
typedef struct {
    double tilt;        /* degrees between the part's upper face and +z */
    double height;      /* of the part over its table; 0: no table is seen */
    size_t points;      /* that were measured */
    size_t part_points; /* the others are of the table, or strays */
    double spacing;     /* of those, mm; the raster's own is larger if they are too many for it */
} CloudSurvey;

/* Refuses too many points. Call it on a header's word, before taking any memory. */
bool cloud_check_count(uint64_t count, ScError *error);

/* Fills a raster that has nothing but its hints, and which the caller frees whatever happens. Its frame is the part's
 * plane, seen from above: x is the cloud's own x laid onto it, and the cloud's middle keeps its x and y. It makes up to
 * six passes over the points, and takes memory for the raster twice over, but none for them. */
bool cloud_to_raster(const Cloud *cloud, Raster *raster, CloudSurvey *survey, Doubts *doubts, ScError *error);

#endif
