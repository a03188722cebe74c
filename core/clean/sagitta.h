/* The sagitta of a chord: how far the true outline may curve away from it. */
#ifndef CORE_CLEAN_SAGITTA_H
#define CORE_CLEAN_SAGITTA_H

#include "core/clean/trace.h"

/* How one chord follows another. */
typedef struct {
    double turn;    /* radians, never overstated; 0 if it is too sharp to be a sample of a curve */
    double shorter; /* of the two chords' lengths */
} Bend;

Bend bend_between(ScPoint before, ScPoint after);

/* At a point of the trace; none at an end. */
static inline Bend bend_at(const Trace *trace, ptrdiff_t index)
{
    if (!trace_has(trace, index - 1) || !trace_has(trace, index + 1))
        return (Bend){0, 0};
    return bend_between(trace_chord(trace, index - 1), trace_chord(trace, index));
}

/* The height of the arc that the bends at a chord's two ends imply. Where an end has none, pass the other's twice. */
static inline double bend_sagitta(Bend start, Bend end)
{
    if (start.turn * end.turn <= 0)
        return 0;
    return lesser(start.shorter, end.shorter) * lesser(fabs(start.turn), fabs(end.turn)) / 8;
}

#endif
