/* The tolerance band about a run: the fitters' test of a line or arc against it, in both directions (see
 * core/geometry/run.h), and against the machine's limits.
 *
 * A place on a run is an index, as in Piece.first: beside the chord that starts at that point. On a cyclic run an
 * index may count on past the seam, where index count - 1 is index 0 again. */
#ifndef CORE_ARCS_BAND_H
#define CORE_ARCS_BAND_H

#include "core/geometry/run.h"

typedef struct {
    const Run *run;
    double tolerance;  /* a hair inside the user's, to leave room for the rounding of doubles */
    double max_radius; /* the machine's, or else the largest whose centre doubles still place well */
    double min_radius, min_length;
    double max_kink; /* radians */
} Band;

Band band_of(const Run *run, const ScOptions *options);

/* Whether an arc that starts at place `first` and ends at place `last` holds the points first + 1 to last, and stays
 * by the chords that it passes. Noisy points may step back by a few tolerances. */
bool band_holds_arc(const Band *band, const Arc *arc, size_t first, size_t last);

/* For a piece, ending at place `last`, that held its points until it was cut short at one end: whether those that now
 * lie beyond that end are held all the same, perhaps by the arc that takes over there. */
bool band_holds_cut(const Band *band, const Piece *piece, size_t last, bool at_start, const Arc *other);

/* Whether the pieces hold the whole run, from end to end or, if it is cyclic, once round from anywhere. Limits and
 * kinks are not looked at. */
bool band_holds_run(const Band *band, const Pieces *pieces);

/* The place, from `first` to `last`, of the point at length `along` on an arc that passes those places. */
size_t band_locate(const Band *band, const Arc *arc, double along, size_t first, size_t last);

/* The place where piece `index` ends: never less than its `first`, so on a cyclic run perhaps past the seam. */
size_t band_piece_end(const Band *band, const Pieces *pieces, size_t index);

bool band_allows_radius(const Band *band, const Arc *arc);

/* The line between the arc's ends if the arc is so flat that the swap makes no kink, or too flat for the machine;
 * otherwise the arc. */
Arc band_flatten(const Band *band, const Arc *arc);

static inline ScPoint band_point(const Band *band, size_t place)
{
    const Run *run = band->run;
    while (place >= run->count)
        place -= run->count - 1;
    return run->points[place];
}

/* Whether a path must follow the scan's noise: by the estimate of that, or since its pieces are so short. */
bool pieces_chase_noise(const Pieces *pieces, double noise, double tolerance);

#endif
