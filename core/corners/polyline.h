/* The outline as one polyline through its points and corners, and how far the part may curve away from each chord. */
#ifndef CORE_CORNERS_POLYLINE_H
#define CORE_CORNERS_POLYLINE_H

#include "core/corners/outline.h"

enum {
    IS_CORNER = 1,
    IS_SCANNED = 2,
    /* Its neighbours on the outline are not its neighbours in the scan, so they imply no sagitta. */
    IS_OUT_OF_ORDER = 4
};

/* The whole outline in order, from the start of the scan. */
typedef struct {
    ScPoint *points;
    unsigned char *flags;
    ptrdiff_t count;
    bool closed;
    double dense; /* a shorter chord gets no sagitta */
} Polyline;

static inline ptrdiff_t polyline_wrap(const Polyline *line, ptrdiff_t index)
{
    return index < 0 ? index + line->count : index >= line->count ? index - line->count : index;
}

/* Fills the outline's points and sagittas from vertex `first` on; a closed polyline ends on that vertex again. */
void polyline_lay_out(const Polyline *line, ptrdiff_t first, Outline *outline);

/* Sets to 0 those of the run's sagittas whose chords are lines. */
void polyline_keep_lines_straight(const Run *run, double tolerance, double *sagittas);

#endif
