/* Finding the corners of a trace. */
#ifndef CORE_CORNERS_CORNERS_H
#define CORE_CORNERS_CORNERS_H

#include "core/clean/overlap.h"
#include "core/corners/gaps.h"

/* A lesser turn is no corner. */
#define LEAST_CORNER (10 * DEGREE)

/* From this turn on the sides run back along each other. */
#define CUSP_TURN (145 * DEGREE)

/* Between sides of these curvatures. An arc that touches a side to within the tolerance may cross it instead, and then
 * at an angle of the root of 2 tolerance / radius. */
static inline double corner_least_turn(const Trace *trace, double before, double after)
{
    const double off = greater(trace->tolerance, trace_peak(trace));
    return greater(LEAST_CORNER, sqrt(2 * off * greater(fabs(before), fabs(after))));
}

typedef enum {
    CORNER_REBUILT, /* where two sides meet; only this kind stands in for the points within the blur */
    CORNER_VERTEX,
    CORNER_MARKED,
} CornerKind;

typedef struct {
    ScPoint at;
    ptrdiff_t after; /* the point of the trace that comes before the corner, or lies on it */
    CornerKind kind;
} Corner;

/* In the order of the trace. */
typedef struct {
    Corner *items;
    size_t count, capacity;
} Corners;

/* A tangent arc where two sides would have met in a corner. */
typedef struct {
    ScPoint at;
    double turn; /* radians */
    double radius;
} Fillet;

typedef struct {
    Fillet *items;
    size_t count, capacity;
} Fillets;

/* What the user knows besides the options. Zero is each field's default. */
typedef struct {
    double min_feature;
    double pitch;            /* of the picture that the contour was traced in */
    double max_bridge;       /* a larger stand-off is a doubt; 0: 20 tolerances */
    const size_t *no_corner; /* indices of points at which the outline is smooth */
    size_t no_corner_count;
    bool smooth;     /* the contour has no corner at all */
    bool may_bridge; /* the verifier will be told of the bridges */
} Given;

/* Where the outline is not simply the polyline through its points. */
typedef struct {
    Corners corners;
    Fillets fillets;
    Gaps gaps; /* in the order of the trace */
} Features;

/* Release the features whatever the result. False when memory runs out. */
bool features_find(const Trace *trace, const ScContour *contour, const ScOptions *options, const Given *given,
                   const Overlap *overlap, Features *features);
void features_free(Features *features);

#endif
