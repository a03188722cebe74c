/* A whole scan in memory, whether it came from the wire, the job store, a recording or a file. Lengths are mm. */
#ifndef ADAPTERS_SCAN_SCAN_H
#define ADAPTERS_SCAN_SCAN_H

#include "adapters/scan/raw.h"
#include "core/base/doubt.h"
#include "core/raster/thumbnail.h"

enum {
    SCAN_NAME_SIZE = 129 /* 128 bytes of UTF-8 and a NUL: room for any UUID, part number or short path */
};

typedef struct {
    ScContour *items; /* their points and marks belong to the scan */
    size_t count, capacity;
} Contours;

typedef struct {
    size_t *items;
    size_t count, capacity;
} PointIndices;

typedef struct {
    ScPoint *items;
    size_t count, capacity;
} Places;

/* What the user, the source or the operator knows about a contour besides its points. Zeroed, nothing. */
typedef struct {
    bool dropped;           /* it is not cut: it keeps its number, and gets a fit without segments */
    bool exact;             /* the points are exact vertices */
    double *bulges;         /* null, or with `exact` one for each point: tan(sweep / 4) of the side that leaves it */
    bool circle;            /* it is a circle */
    PointIndices no_corner; /* points that are no corners */
    Places keep, leave_out; /* burrs that are part of the edge after all, and those that are not */
    bool has_start;
    ScPoint start; /* the cut starts at the place on the path that is nearest to this */
} ContourFacts;

/* By contour. Those past `count` have none. */
typedef struct {
    ContourFacts *items;
    size_t count, capacity;
} ScanFacts;

/* Zeroed at first. The names are the scanner's own text: escape them wherever they are written. */
typedef struct {
    char scanner[SCAN_NAME_SIZE];
    char id[SCAN_NAME_SIZE];
    char material[SCAN_NAME_SIZE]; /* a profile in the settings; empty: the default one */
    double tolerance;              /* 0: from the settings */
    Contours contours;
    ScanFacts facts;
    RawInput raw; /* in place of contours: the pipeline traces it */

    /* What a source finds as it reads. None of it is stored, since the raw input gives it again. */
    Raster raster;      /* in place of contours, until scan_trace() */
    double corner_blur; /* that tracing has added; 0: none */
    double pitch;       /* of the staircase that tracing has left; 0: none */
    double curve_error; /* how far its exact contours may be from the drawing, as arcs stand for curves and ends are
                           joined */
    Buffer notes;       /* lines that the source has for the user, when the pipeline reads the raw input */
    Doubts doubts;
    Omissions omissions;
    Backdrop backdrop;
} Scan;

size_t scan_point_count(const Scan *scan);

/* Never null. */
const ContourFacts *scan_facts(const Scan *scan, size_t contour);

/* For changing them. Null when memory runs out. */
ContourFacts *scan_change_facts(Scan *scan, size_t contour);

/* Traces a raster into a scan without contours: contours, pitch, corner blur, doubts, omissions and backdrop. It may be
 * the scan's own raster, which the caller may free afterwards. `min_feature` is in mm, or 0. */
bool scan_trace(Scan *scan, const Raster *raster, double min_feature, ScError *error);

/* All but the raw input, the raster and the notes. False when memory runs out; the caller frees the copy either way. */
bool scan_copy(const Scan *scan, Scan *copy);

void scan_free(Scan *scan);

#endif
