/* From a raster to the closed contours of its parts and holes. */
#ifndef CORE_RASTER_TRACE_H
#define CORE_RASTER_TRACE_H

#include "core/base/doubt.h"
#include "core/raster/raster.h"

enum {
    RASTER_MOST_OMISSIONS = 100 /* a scan has thousands of specks and dropouts; the largest are reported */
};

/* In mm, in the raster's frame. */
typedef struct {
    struct {
        ScContour *items; /* from the lowest y upwards, with the part on their left; each owns its points */
        size_t count, capacity;
    } contours;
    /* The scanner model: sharp edges give a staircase, and soft ones round the corners. */
    double pitch; /* of the staircase; 0: the points lie to a fraction of a sample */
    double corner_blur;
    Doubts doubts;
    Omissions omissions;
} Traced;

/* Shapes narrower than `min_feature` (mm, or 0), or than three samples, are left out. The caller frees the result,
 * whatever happens. Time is linear in the samples, and two bits of memory are taken for each. */
bool raster_trace(const Raster *raster, double min_feature, Traced *traced, ScError *error);
void traced_free(Traced *traced);

#endif
