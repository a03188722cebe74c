/* The points of a contour as cleaning leaves them, and what is known of the scanner that measured them. */
#ifndef CORE_CLEAN_TRACE_H
#define CORE_CLEAN_TRACE_H

#include <stdint.h>

#include "core/clean/scales.h"
#include "core/clean/scratch.h"
#include "core/geometry/chord.h"

typedef struct {
    ScPoint *points;  /* no two neighbours are equal, nor the first and last of a closed trace */
    uint32_t *source; /* each point's index in the contour; the first of several equal ones */
    ptrdiff_t count;
    bool closed;
    double tolerance;
    double blur, min_feature; /* as the user gave them, or 0 */
    double spacing;           /* typical step */
    double noise;             /* standard deviation across the outline */
    bool is_polygon;          /* its points scatter so widely that they must be vertices, not readings */
    bool by_hand; /* they were placed where the shape needs them, by hand or by a drawing, so no corner was missed */
    double alike; /* so many neighbours err alike: 1, but more on a staircase or after a smoothing filter */
    double pitch; /* of the grid that the points were snapped to, or 0 */
    double raster_pitch; /* given, if the points are the staircase of a raster; or 0 */
    Scratch *scratch;    /* borrowed */
} Trace;

/* Refuses a contour that is empty, too large or not finite. Leaves the trace open, and its measures 0. */
bool trace_init(Trace *trace, const ScContour *contour, double tolerance, Scratch *scratch, ScError *error);
void trace_free(Trace *trace);

/* Whether two points differ by no more than rounding. */
bool trace_is_same(const Trace *trace, ScPoint a, ScPoint b);

/* Whether a step of this length is one of an even scan. Such a step can cut a corner; the side of a sparse polygon
 * cannot. */
bool trace_is_scan_step(const Trace *trace, double length);

/* Closes the trace and drops a last point that repeats the first. */
void trace_close(Trace *trace);

/* Takes out the points whose role is not SC_POINT_KEPT, and merges the equal neighbours that this leaves. */
void trace_keep(Trace *trace, const unsigned char *roles);

static inline double trace_peak(const Trace *trace)
{
    return NOISE_PEAK * trace->noise;
}

/* The least length at which points show shape: below it they show noise, or what one path can hold. */
static inline double trace_grain(const Trace *trace)
{
    return greater(BAND * trace->tolerance, NOISE_LIMIT * trace->noise);
}

/* Whether the points were computed, not measured: no scanner is a hundred times better than its tolerance. */
static inline bool trace_is_exact(const Trace *trace)
{
    return trace->noise < trace->tolerance / 100;
}

/* On a closed trace an index may lie before the start or past the end. */
static inline ptrdiff_t trace_wrap(const Trace *trace, ptrdiff_t index)
{
    while (index < 0)
        index += trace->count;
    while (index >= trace->count)
        index -= trace->count;
    return index;
}

static inline bool trace_has(const Trace *trace, ptrdiff_t index)
{
    return trace->closed || (index >= 0 && index < trace->count);
}

static inline ScPoint trace_point(const Trace *trace, ptrdiff_t index)
{
    return trace->points[trace_wrap(trace, index)];
}

/* From the point at `index` to the next. */
static inline ScPoint trace_chord(const Trace *trace, ptrdiff_t index)
{
    return vec_sub(trace_point(trace, index + 1), trace_point(trace, index));
}

/* Radians at the point; 0 at an end. */
static inline double trace_turn(const Trace *trace, ptrdiff_t index)
{
    return trace_has(trace, index - 1) && trace_has(trace, index + 1)
               ? vec_turn(trace_chord(trace, index - 1), trace_chord(trace, index))
               : 0;
}

static inline ptrdiff_t trace_chord_count(const Trace *trace)
{
    return trace->closed ? trace->count : trace->count - 1;
}

/* How many points follow the one at `index` in `direction` (1 or -1) before the trace ends or comes round. */
static inline ptrdiff_t trace_room(const Trace *trace, ptrdiff_t index, int direction)
{
    if (trace->closed)
        return trace->count - 1;
    return direction > 0 ? trace->count - 1 - index : index;
}

static inline double vec_square(ScPoint a)
{
    return vec_dot(a, a);
}

static inline bool is_long_beside(ScPoint chord, ScPoint other)
{
    return vec_square(chord) > LONG_STEP * LONG_STEP * vec_square(other);
}

static inline bool are_alike(ScPoint chord, ScPoint other)
{
    return !is_long_beside(chord, other) && !is_long_beside(other, chord);
}

static inline ptrdiff_t fewer(ptrdiff_t a, ptrdiff_t b)
{
    return a < b ? a : b;
}

#endif
