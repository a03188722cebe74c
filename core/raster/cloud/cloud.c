#include "core/raster/cloud/cloud.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/base/error.h"
#include "core/geometry/vec.h"
#include "core/raster/cloud/coverage.h"

#define STEEPEST 60.0     /* degrees; a scanner looks along z, and a lone face beyond this could be either one */
#define WIDEST_VIEW 60.0  /* degrees from a camera's axis */
#define IN_VIEW_SHARE 0.9 /* of a camera's points, at least; the others are strays */

/* What may be wrong with the raster. */
typedef struct {
    bool knows_top;      /* from its table, or the viewpoint */
    bool is_from_camera; /* it may be, and is then seen from the wrong side */
    bool is_band;        /* it could be a dense and noisy scan of an outline */
    Bounds box;          /* of the part */
} Findings;

/* A camera's frame has the camera at its origin, and z pointing away from it. */
static bool lies_in_view_of_origin(const Vectors *picks)
{
    double in_view = 0;
    for (const Vector *p = picks->items; p < picks->items + picks->count; p++)
        in_view += trig_atan2(vec_length((ScPoint){p->x, p->y}), p->z) < WIDEST_VIEW * DEGREE;
    return in_view >= IN_VIEW_SHARE * (double)picks->count;
}

/* A lone face's band is the same from both sides. */
static void find_top(const Cloud *cloud, const Sample *all, Reading *reading, Findings *findings)
{
    Plane *plane = &reading->plane;
    findings->knows_top = reading->height > 0 || cloud->has_viewpoint;
    if (reading->height == 0 && (cloud->has_viewpoint ? plane_local(plane, cloud->viewpoint).z : plane->normal.z) < 0)
        plane_turn_over(plane);
    findings->is_from_camera =
        !findings->knows_top && plane_local(plane, (Vector){0}).z < 0 && lies_in_view_of_origin(&all->picks);
}

/* With room to spare, since the tracer cuts the region out exactly. */
static void keep_to_region(const RasterHints *hints, Bounds *box)
{
    const Bounds region = {hints->region_low, hints->region_high};
    const Bounds near = bounds_grow(region, vec_distance(region.least, region.most) / 4);
    if (hints->has_region)
        *box = (Bounds){{greater(box->least.x, near.least.x), greater(box->least.y, near.least.y)},
                        {lesser(box->most.x, near.most.x), lesser(box->most.y, near.most.y)}};
}

static bool doubt_reading(const Reading *reading, const Findings *findings, ScPoint middle, double size, Doubts *doubts)
{
    const Vector object = plane_local(&reading->plane, reading->object.middle);
    return (reading->is_flat ||
            doubt_add(doubts, SC_DOUBT_SOURCE, middle, size, "check the path, or scan a flat template of the part",
                      "the part is not flat, so its outline depends on the plane that it is laid onto")) &&
           (!findings->is_band ||
            doubt_add(doubts, SC_DOUBT_SOURCE, middle, size, "if they are, give the outline's points in their order",
                      "the points cover only a narrow band, which is cut on both sides; they could be a scan of an "
                      "outline")) &&
           (!reading->is_small ||
            doubt_add(doubts, SC_DOUBT_SOURCE, middle, size,
                      "if it is the part, set table to seen; if it only lies on the part, set table to none",
                      "what is taken as the part is very small against its table, which could be the part itself")) &&
           (reading->object.height == 0 ||
            doubt_add(doubts, SC_DOUBT_SOURCE, (ScPoint){object.x, object.y}, reading->object.size,
                      "if that is the part, set table to seen, and scan it more finely; if not, set table to none",
                      "something stands %.3g mm off the face that is taken as the part, which could be its table",
                      reading->object.height));
}

static bool doubt_side(const Findings *findings, double tilt, ScPoint middle, double size, Doubts *doubts)
{
    if (findings->is_from_camera)
        return doubt_add(doubts, SC_DOUBT_SOURCE, middle, size,
                         "say where the scanner was, with viewpoint: 0,0,0 for a camera's own frame",
                         "the part lies as a camera at the origin would see it, but is taken as seen from +z, so it "
                         "may be mirrored");
    return findings->knows_top || tilt <= STEEPEST ||
           doubt_add(doubts, SC_DOUBT_SOURCE, middle, size, "say where the scanner was, with viewpoint",
                     "the part stands at %.0f degrees and no table shows which face is up, so it may be mirrored",
                     tilt);
}

static bool add_doubts(const Reading *reading, const Findings *findings, double tilt, Doubts *doubts)
{
    const ScPoint middle = vec_scale(vec_add(findings->box.least, findings->box.most), 0.5);
    const double size = vec_distance(findings->box.least, findings->box.most);
    return doubt_reading(reading, findings, middle, size, doubts) && doubt_side(findings, tilt, middle, size, doubts);
}

bool cloud_check_count(uint64_t count, ScError *error)
{
    return count <= CLOUD_MAX_POINTS ||
           error_set(error, SC_REFUSED, "the cloud has %" PRIu64 " points, and the limit is %d million", count,
                     CLOUD_MAX_POINTS / 1000000);
}

/* The sample is of the whole cloud at first, and then of the part. */
static bool draw(const Cloud *cloud, Sample *sample, Raster *raster, CloudSurvey *survey, Doubts *doubts,
                 ScError *error)
{
    Reading reading;
    Findings findings = {0};
    if (!reading_find(&cloud->points, sample, cloud->table, &reading, error))
        return false;
    find_top(cloud, sample, &reading, &findings);
    const Vector up = reading.plane.normal;
    *survey = (CloudSurvey){.tilt = trig_atan2(vec_length((ScPoint){up.x, up.y}), up.z) / DEGREE,
                            .height = reading.height,
                            .points = sample->total};
    keep_to_region(&raster->hints, &reading.part.box);
    if (!sample_take(&cloud->points, &reading.plane, &reading.part, sample))
        return error_no_memory(error);
    if (sample->total == 0)
        return error_set(error, SC_REFUSED, "none of the part's points lies in the region");
    Coverage coverage;
    if (!coverage_draw(&cloud->points, &reading, sample, raster, &coverage, error))
        return false;
    survey->part_points = sample->total;
    survey->spacing = coverage.spacing;
    findings.box = sample->box;
    findings.is_band = coverage.is_band;
    return add_doubts(&reading, &findings, survey->tilt, doubts) || error_no_memory(error);
}

bool cloud_to_raster(const Cloud *cloud, Raster *raster, CloudSurvey *survey, Doubts *doubts, ScError *error)
{
    const Selection all = selection_of((Band){-INFINITY, INFINITY});
    Sample sample = {0};
    const bool done = cloud_check_count(cloud->points.count, error) &&
                      (sample_take(&cloud->points, NULL, &all, &sample) || error_no_memory(error)) &&
                      draw(cloud, &sample, raster, survey, doubts, error);
    free(sample.picks.items);
    return done;
}
