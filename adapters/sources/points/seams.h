/* What the shape of a path says about where one contour ends and the next begins. */
#ifndef ADAPTERS_SOURCES_POINTS_SEAMS_H
#define ADAPTERS_SOURCES_POINTS_SEAMS_H

#include "adapters/sources/points/rows.h"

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

/* It ends at its first point, or is an even scan that has come round and does not end with a jump. */
bool track_is_closed(const Track *track);

/* What is left to close it is like one of its sides, or like a stretch that a scanner lost. */
bool track_may_be_closed(const Track *track);

/* How many rows from `first` on it takes to come round to the start again; 0 if they do not. */
size_t rows_to_come_round(const Row *first, const Row *end);

/* What stands between two rows and may or may not mean a new contour. */
typedef enum {
    HINT_NONE,
    HINT_COMMENT,
    HINT_INVALID,
    HINT_COLUMN,
    HINT_COUNT,
} Hint;

typedef struct {
    const Row *end;         /* of all rows */
    double diagonal;        /* of all rows */
    bool column_is_no_id;   /* it also changes where the path plainly goes on */
    bool shown[HINT_COUNT]; /* this kind of hint has already stood between two contours */
} Seams;

Seams seams_of(const Rows *rows);

typedef enum {
    SEAM_NONE,
    SEAM_MAYBE,
    SEAM_SURE,
    SEAM_STRAY_BEFORE, /* the track is one row, far from the closed outline after it */
    SEAM_STRAY_AFTER,  /* the next row is alone, and far from the closed track */
} Seam;

/* Between the track and the row after it. */
Seam seam_after(Seams *seams, const Track *track);

#endif
