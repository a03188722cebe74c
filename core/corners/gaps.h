/* Gaps: long chords in an evenly scanned side, where the scanner lost the edge. */
#ifndef CORE_CORNERS_GAPS_H
#define CORE_CORNERS_GAPS_H

#include "core/clean/trace.h"

typedef enum {
    GAP_BRIDGED,   /* one line or arc runs through it */
    GAP_DISAGREES, /* its two sides do not lead to each other; the path takes the chord */
    GAP_DRAWN,     /* no gap, but one chord of an arc that was given by a few exact points */
} GapKind;

typedef struct {
    ptrdiff_t index; /* of the point before it */
    GapKind kind;
    double sagitta; /* of the arc that stands for the chord, positive to its left; 0 for the chord itself */
    double misfit;  /* by how much a side misses the other's end */
} Gap;

typedef struct {
    Gap *items;
    size_t count, capacity;
} Gaps;

/* Whether the chord from point `index` is long among the steps beside it. */
bool gap_is_long(const Trace *trace, ptrdiff_t index);

/* Reads such a chord. False if it is taken for a side of the part, as a wall in a laser's profile or a line in a
 * drawing is. */
bool gap_read(const Trace *trace, ptrdiff_t index, Gap *gap);

#endif
