/* A run of rows as a path: how evenly it steps, and whether it closes. */
#ifndef ADAPTERS_SOURCES_POINTS_TRACK_H
#define ADAPTERS_SOURCES_POINTS_TRACK_H

#include "adapters/sources/points/rows.h"
#include "core/geometry/chord.h"

enum {
    FEWEST_IN_RING = 8, /* evenly spaced points; fewer are a polygon's corners, whose steps say nothing */
    FEWEST_IN_POLYGON = 3,
    ROWS_AHEAD = 3, /* that show where a path goes; fewer may be spikes */
};

/* In the path's mean steps. */
static const double CLOSED_GAP = 1.5;  /* the step back to the start is one like the others */
static const double NEARLY_CLOSED = 4; /* the scan may have missed the corner in which it started */
static const double JUMP = 4;
static const double FAR_JUMP = 8;

static const double GAP_SHARE = 0.1;   /* of its length: the longest gap that a scan may have lost at its start */
static const double LIKE_A_SIDE = 1.3; /* times the longest side; an arc of three points closes with 1.4 */

/* What is far. A point that is nearer is a spike, and the fit's to judge. */
static const double LONGEST_SPIKE = 5; /* mm */
static const double FAR_SHARE = 0.25;  /* of the size of a contour, or of all rows */

/* The contour so far: `count` rows from `first`. */
typedef struct {
    const Row *first;
    size_t count;
    double length, roots, longest; /* of its steps; `roots` sums their square roots */
    double area;                   /* signed, as if it were closed */
    double reach;                  /* the farthest that it has been from its start */
    double gap;                    /* the nearest that it has come to its start on the way back */
    size_t gap_index;
    size_t reversals; /* steps that go against the one before */
} Track;

Track track_start(const Row *first);
void track_advance(Track *track);
Track track_of(const Row *first, size_t count);

static inline const Row *track_last(const Track *track)
{
    return track->first + track->count - 1;
}

/* A mean on which a few gaps have little effect. */
static inline double track_mean_step(const Track *track)
{
    const double root = track->count > 1 ? track->roots / (double)(track->count - 1) : 0;
    return root * root;
}

/* Readings that scatter about one place, however evenly, are no contour. */
bool track_is_at_rest(const Track *track);

bool track_is_even(const Track *track);

/* The longest of the next steps from `row`, forwards (1) or backwards (-1); infinite if there are too few. */
double rows_longest_step(const Row *row, ptrdiff_t direction, ptrdiff_t rows_there);

bool track_has_area(const Track *track);
bool rows_pass_within(ScPoint point, const Row *first, size_t count, double reach);
bool track_ends_at_start(const Track *track);

/* Whether it has come within so many steps of its start, and since then has only gone over its first rows again. */
bool track_has_come_round(const Track *track, double steps);

double track_closing_side(const Track *track);
bool row_is_separated(const Row *row);

/* It encloses no more than two neighbouring lines of a cloud do. */
bool track_is_strip(const Track *track);

/* It ends at its first point, or is an even scan that has come round an area and does not end with a jump. */
bool track_is_closed(const Track *track);

/* What is left to close it is like one of its sides, or like a stretch that a scanner lost. */
bool track_may_be_closed(const Track *track);

/* How many rows from `first` on it takes to come round to the start again; 0 if they do not. */
size_t rows_to_come_round(const Row *first, const Row *end);

/* Sides that only touch do not. */
static inline bool sides_cross(ScPoint a, ScPoint b, ScPoint c, ScPoint d)
{
    return chord_side(c, a, b) * chord_side(d, a, b) < 0 && chord_side(a, c, d) * chord_side(b, c, d) < 0;
}

#endif
