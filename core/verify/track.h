/* The polyline that a path must follow: the kept points with the corners among them, or chords of exact arcs. */
#ifndef CORE_VERIFY_TRACK_H
#define CORE_VERIFY_TRACK_H

#include <math.h>

#include "core/verify/verify.h"

enum {
    VERTEX_SCANNED = 1,
    VERTEX_CORNER = 2,
    VERTEX_BRIDGE = 4,         /* on the arc that bridges a gap */
    VERTEX_AFTER_NAMED = 8,    /* the chord that ends here passes a burr that the operator has named */
    VERTEX_AFTER_LEFT_OUT = 16 /* or another burr, or ragged points */
};

typedef struct {
    ScPoint *vertices;    /* no two neighbours equal; if closed, the last repeats the first */
    unsigned char *kinds; /* VERTEX_ flags */
    size_t count, capacity;
    bool closed, no_memory;
    double length;
    double tolerance, min_feature;
    double scatter; /* how far noise may have put a chord from the edge; 0 if every point counts */
} Track;

/* Release each with track_free(), whatever the result. */

/* Of the points that `roles` keeps. The fit's claims must have been checked. An open track starts and ends at `ends`,
 * unless that is null. */
bool track_of_scan(const Evidence *evidence, const unsigned char *roles, const ScPoint *ends, Track *track,
                   ScError *error);
/* `bulges` is as in ScConstraints. */
bool track_of_drawing(const ScContour *contour, const double *bulges, bool closed, double tolerance, Track *track,
                      ScError *error);
/* Of the one circle that the fit must be. */
bool track_of_circle(const ScFit *fit, double tolerance, Track *track, ScError *error);

void track_free(Track *track);

static inline double span_between(ScPoint a, ScPoint b)
{
    return sqrt((b.x - a.x) * (b.x - a.x) + (b.y - a.y) * (b.y - a.y));
}

#endif
