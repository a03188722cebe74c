/* Passes over all of a cloud's points, in a plane's frame. */
#ifndef CORE_RASTER_CLOUD_PASS_H
#define CORE_RASTER_CLOUD_PASS_H

#include "core/geometry/bounds.h"
#include "core/raster/cloud/plane.h"

enum {
    MOST_PICKS = 20000
};

/* The points from `low` to `high` over the plane. */
typedef struct {
    double low, high;
} Band;

/* The points over a box that are in a band; or, with `outside`, those that are not in it. */
typedef struct {
    Band band;
    bool outside;
    Bounds box;
} Selection;

/* Set the first two members and zero the rest. */
typedef struct {
    const CloudPoints *cloud;
    const Plane *plane; /* null: the cloud's own frame */
    size_t next;
    size_t count;
    Vector points[CLOUD_READ_POINTS];
} CloudPass;

/* Points that stand for all of a selection. Zeroed at first, and ended with free(picks.items). */
typedef struct {
    Vectors picks; /* at most MOST_PICKS; each point is as likely to be among them */
    size_t total;
    Bounds box; /* of them all */
} Sample;

static inline bool band_holds(Band band, double height)
{
    return height >= band.low && height <= band.high;
}

static inline Selection selection_of(Band band)
{
    return (Selection){.band = band, .box = {{-INFINITY, -INFINITY}, {INFINITY, INFINITY}}};
}

static inline bool selection_holds(const Selection *selection, Vector point)
{
    const Bounds at = bounds_of_point((ScPoint){point.x, point.y});
    return band_holds(selection->band, point.z) != selection->outside && bounds_hold(&selection->box, &at);
}

/* Reads the next few points, which may be none. False after the last. */
bool pass_next(CloudPass *pass);

/* Replaces the sample, in one pass. False when memory runs out. */
bool sample_take(const CloudPoints *cloud, const Plane *plane, const Selection *selection, Sample *sample);

#endif
