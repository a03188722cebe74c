/* One pass through the stages: deburr > clean > corners > edge > arcs > smooth > refine > verify. It never retries
 * anything. */
#ifndef CORE_FIT_PASS_H
#define CORE_FIT_PASS_H

#include "core/edge/edge.h"
#include "core/fit/deburr.h"
#include "core/fit/flaws.h"
#include "core/fit/untangle.h"
#include "core/verify/verify.h"

/* What a stage that has failed needs of the next pass. */
typedef enum {
    NEED_NOTHING,      /* the path is proven */
    NEED_OTHER_CIRCLE, /* it is a circle on trial, which the verifier rejects */
    NEED_CLOSER_PATH,  /* it crosses itself where the scan does not */
    NEED_CLOSER_EDGE,  /* with a smallest feature, the verifier names places where it misses the points */
    NEED_PLAINER_PATH, /* the verifier rejects it otherwise */
    NEED_OTHER_INPUT,  /* no retry helps; the error says why */
} Need;

typedef enum {
    STYLE_BEST,
    STYLE_HALF_TOLERANCE, /* and unrefined */
    STYLE_POLYLINE,
} PathStyle;

/* With a smallest feature, an edge that is nearly round is first tried as one circle. The medians may hold that where
 * the edge itself, a little oval, does not. */
typedef enum {
    CIRCLE_ON_EDGE,
    CIRCLE_ON_MEDIANS,
    CIRCLE_RULED_OUT,
} CircleTrial;

/* The constraints that the driver adds to the task's. */
typedef struct {
    Declined declined;
    size_t corner_limit; /* a pass that finds this many corners is pointless */
    Spots as_scanned;    /* places where every point counts, in spite of a smallest feature */
    bool close_to_edge;
    CircleTrial circle;
    double min_radius;
    PathStyle style;
    Untangling untangling;
} Demands;

/* Starts out zeroed. The next pass reuses the outline and the path, unless they were dropped. */
typedef struct {
    Outline outline;
    Edge edge;
    Outline followed; /* borrows the runs of the edge, if there is one, or else the outline's */
    Path path;
    Crossings crossings;
    Flaws flaws;
    Proof proof;
    FitResult result;
} Pass;

Need pass_run(Pass *pass, const FitTask *task, const Demands *demands, ScError *error);

void pass_drop_path(Pass *pass);
void pass_drop_all(Pass *pass);

#endif
