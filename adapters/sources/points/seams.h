/* What the shape of a path says about where one contour ends and the next begins. */
#ifndef ADAPTERS_SOURCES_POINTS_SEAMS_H
#define ADAPTERS_SOURCES_POINTS_SEAMS_H

#include "adapters/sources/points/track.h"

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
