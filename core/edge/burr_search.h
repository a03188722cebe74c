/* What the searches for a burr on a side, at a corner and on a round contour share. For burrs.c alone. */
#ifndef CORE_EDGE_BURR_SEARCH_H
#define CORE_EDGE_BURR_SEARCH_H

#include "core/edge/burrs.h"
#include "core/edge/cells.h"
#include "core/edge/local_circle.h"
#include "core/edge/wedge.h"

#define CLEAR_OF_NOISE 5 /* a burr is this many times higher than the noise, and than its flanks scatter */
#define FLANK_LENGTH 0.7 /* features: long enough to show a direction, short enough to be nearly straight */
#define SIDE_LENGTH 1.4  /* features: a flank that shows which line or circle a side is */
#define MOST_SCATTER 0.4 /* of the least height: flanks that miss one circle by more are not one side */
#define FOOT_HEIGHT 0.35 /* tolerances: where a burr begins */

enum {
    FEWEST_IN_FLANK = 3,
    MOST_IN_BURR = 10 * CELLS_IN_A_FEATURE /* once up and down a needle that is several features high */
};

/* The circle that a whole contour follows, but for its burrs. */
typedef struct {
    ScPoint centre;
    double radius; /* 0 if there is none */
    double scatter;
} Round;

typedef struct {
    const ScContour *contour;
    double tolerance, feature, pitch, blur;
    const Spots *keep;
    const ScPoint *named; /* null, or the place at which the burr must be */
    Cells cells;
    double noise;        /* of the cells */
    double least_height; /* the tolerance, or more if the noise reaches that */
    Round round;
    Burrs *burrs;
} Search;

/* The cells from `near` to `far`, and their line, which points along the scan. */
typedef struct {
    ptrdiff_t near, far;
    ScPoint centre, heading;
} Flank;

/* A burr's cells, and its base: the edge under it. */
typedef struct {
    ptrdiff_t first, last;
    bool in_corner; /* the base is then the wedge, else the circle */
    Wedge wedge;
    LocalCircle circle;
} Found;

static inline ScPoint cell_at(const Search *search, ptrdiff_t index)
{
    return search->cells.items[index].at;
}

static inline bool has_cell(const Search *search, ptrdiff_t index)
{
    return index >= 0 && index < (ptrdiff_t)search->cells.count;
}

static inline double flank_offset(const Flank *flank, ScPoint point)
{
    return vec_cross(flank->heading, vec_sub(point, flank->centre));
}

/* From cell `near` in a direction, 1 or -1, for a length in features. False if there are too few cells. */
bool flank_fit(const Search *search, ptrdiff_t near, ptrdiff_t direction, double length, Flank *flank);

/* Fits the circle, whose frame is given, to the cells of one flank and of `other`, which may be null. */
bool flanks_fit_circle(const Search *search, const Flank *one, const Flank *other, LocalCircle *circle,
                       double *scatter);

/* Of the cells from `first` to `last`, along a unit vector. Each foot is taken to lie halfway to the next cell. */
double search_width(const Search *search, ScPoint along, ptrdiff_t first, ptrdiff_t last);

Round round_of(const Search *search);

/* Each looks for a burr about cell `index`, where the scan leaves its line. None starts at or before `earliest`. */
bool side_burr_find(const Search *search, ptrdiff_t index, ptrdiff_t earliest, Found *found);
bool round_burr_find(const Search *search, ptrdiff_t index, ptrdiff_t earliest, Found *found);
bool corner_burr_find(const Search *search, ptrdiff_t index, ptrdiff_t earliest, Found *found);

#endif
