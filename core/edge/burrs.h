/* Burrs and nicks: narrow places where the scan leaves a smooth side and comes back to it. They are taken out before
 * the corners are sought, since each would look like three. */
#ifndef CORE_EDGE_BURRS_H
#define CORE_EDGE_BURRS_H

#include "core/edge/spots.h"

typedef struct {
    size_t first, count; /* its points; on a closed contour they may count on past the last */
    ScPoint peak;
    double height; /* or a nick's depth */
    size_t tall;   /* points that are higher than the smallest feature */
    bool named;    /* by burrs_remove_at() */
} Burr;

/* Zeroed at first. Release with burrs_free(). */
typedef struct {
    Burr *items;
    size_t count, capacity;
    ScPoint *points; /* null without burrs; else the contour's, with those of each burr moved onto the edge under it */
} Burrs;

/* Those narrower than the scanner's smallest feature and higher than `tolerance`, but for any at a place to keep. False
 * when memory runs out. */
bool burrs_remove(const ScContour *contour, double tolerance, const ScScanner *scanner, const Spots *keep,
                  Burrs *burrs);

/* The narrowest one at a place. Refuses if there is none. */
bool burrs_remove_at(const ScContour *contour, double tolerance, ScPoint place, Burrs *burrs, ScError *error);

void burrs_free(Burrs *burrs);

#endif
