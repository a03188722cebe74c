/* The boundaries between parts and ground, and what the samples say at each of their crossings. */
#ifndef CORE_RASTER_EDGES_H
#define CORE_RASTER_EDGES_H

#include "core/raster/follow.h"

#define LONG_WIDTHS 8.0 /* a shape that is too narrow, but this many least widths long, is no speck */

enum {
    EDGE_PICKS = 4000
};

/* One closed boundary. */
typedef struct {
    size_t first, count; /* of the crossings */
    bool is_hole;
    bool is_unseen; /* a hole in which no ground was measured */
    bool is_shadow; /* such a hole that lies behind a wall which stands on the part */
    ScPoint centre; /* of its bounding box, mm */
    double extent;  /* the longer side of that box, mm */
    double width;   /* four times its area over its length: a circle's diameter, or a square's side */
} Boundary;

typedef struct {
    Boundary *items;
    size_t count, capacity;
} Boundaries;

/* Zeroed at first. */
typedef struct {
    Window window;
    Level level;
    Mask parts;
    Crossings crossings;
    Boundaries boundaries;
    double least_width; /* mm; anything narrower is not of the part */
} Edges;

/* Where the samples pass the level, in mm; halfway between them if one is missing. */
ScPoint edges_point(const Edges *edges, Crossing c);

/* How many samples are missing in a row beyond the crossing, up to `most`. */
int edges_missing_beyond(const Edges *edges, Crossing c, int most);

/* What lies beyond the missing samples, if any, that follow a crossing. */
typedef struct {
    Crossing end; /* its x and y are those of the first sample that is not missing, which may be outside the window */
    bool is_ground;
    double length; /* mm from the part's sample to that one */
    double drop;   /* mm by which that one is lower, or else twice that to the level; 0 without a z scale */
} Beyond;

Beyond edges_beyond(const Edges *edges, Crossing c);

/* The boundary that the crossings from `first` to the last one form. */
Boundary edges_measure(const Edges *edges, size_t first);

/* The k-th of EDGE_PICKS crossings, which stand for all. There is one boundary at least. */
Crossing edges_pick(const Edges *edges, size_t k);

/* Counts from one side of the edge to the other; 0 if samples are missing there. */
double edges_step(const Edges *edges, Crossing c);

/* Counts a sample across the edge, as a share of the level there. Infinite at the window's border. */
double edges_steepness(const Edges *edges, Crossing c);

/* The samples over which a typical edge rises: 1 in a mask, and more in a picture that a lens has made. */
double edges_softness(const Edges *edges);

void edges_free(Edges *edges);

#endif
