/* How the scanner stepped beside one chord of a trace. */
#ifndef CORE_CORNERS_STEPS_H
#define CORE_CORNERS_STEPS_H

#include "core/clean/trace.h"

typedef struct {
    double shortest, usual, longest; /* 0 if the points were placed by hand, or are too few to tell */
    bool even;                       /* as a scanner steps, and no hand places points */
    bool sparse;
} Steps;

/* From a few chords on each side of the one that starts at `index`. Those at the extremes do not count: they may be a
 * seam, a corner or another gap. */
Steps steps_beside(const Trace *trace, ptrdiff_t index);

/* Whether, in exact points, a way of this length is a whole number of the steps. */
bool steps_divide(const Trace *trace, Steps steps, double way);

#endif
