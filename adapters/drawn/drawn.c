#include "adapters/drawn/drawn.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/base/error.h"

static const double PROVEN_SHARE = 0.94; /* of the tolerance; with the next, and SAMPLING_SHARE, it stays below 1 */
static const double CHORD_SHARE = 0.03;  /* of what the verifier proves: it takes chords for the samples' arcs */
static const double FLAT_SHARE = 1e-3;   /* an arc that rises less is cut as a line: its centre is lost in rounding */

bool drawn_sides(const Scan *scan, size_t contour, Sides *sides, bool *closed)
{
    const ScContour *drawn = &scan->contours.items[contour];
    const double *bulges = scan_facts(scan, contour)->bulges;
    *closed = drawn->closure == SC_CLOSURE_CLOSED;
    for (size_t i = 0; i + !*closed < drawn->count; i++) {
        const Side side = {drawn->points[i], drawn->points[(i + 1) % drawn->count], bulges[i], false};
        if (!vec_equal(side.start, side.end) && !LIST_PUSH(sides, side))
            return false;
    }
    *closed |= drawn->closure == SC_CLOSURE_DETECT && drawn->count > 2 &&
               vec_equal(drawn->points[0], drawn->points[drawn->count - 1]);
    return true;
}

static bool set_sides(Scan *scan, size_t contour, const Sides *sides, bool closed)
{
    ContourFacts *facts = scan_change_facts(scan, contour);
    if (!facts || (contour == scan->contours.count && !LIST_PUSH(&scan->contours, (ScContour){0})))
        return false;
    ScPoint *points = calloc(sides->count + 1, sizeof *points);
    double *bulges = calloc(sides->count + 1, sizeof *bulges);
    if (!points || !bulges) {
        free(points);
        free(bulges);
        return false;
    }
    for (size_t i = 0; i < sides->count; i++) {
        points[i] = sides->items[i].start;
        points[i + 1] = sides->items[i].end;
        bulges[i] = sides->items[i].bulge;
    }
    ScContour *drawn = &scan->contours.items[contour];
    free((void *)drawn->points);
    free((void *)drawn->marked);
    free(facts->bulges);
    *drawn = (ScContour){
        .points = points, .count = sides->count + !closed, .closure = closed ? SC_CLOSURE_CLOSED : SC_CLOSURE_OPEN};
    facts->exact = true;
    facts->bulges = bulges;
    facts->no_corner.count = 0;
    return true;
}

/* The verifier shares no code with sides_simplify(). It holds the path to the scan's contour, which is the samples. */
static bool prove(const Scan *scan, size_t contour, const Sides *sides, double tolerance, ScError *error)
{
    ScSegment *path = calloc(sides->count, sizeof *path);
    if (!path)
        return error_no_memory(error);
    for (size_t i = 0; i < sides->count; i++) {
        const Arc arc = side_arc(&sides->items[i]);
        const bool is_flat = fabs(sides->items[i].bulge) * arc.length / 2 <= FLAT_SHARE * tolerance;
        path[i] = is_flat ? (ScSegment){.start = arc.start, .end = arc.end} : arc_to_segment(&arc);
    }
    const ScContour *samples = &scan->contours.items[contour];
    unsigned char *roles = calloc(samples->count, 1);
    const ScFit fit = {.closed = samples->closure == SC_CLOSURE_CLOSED, .roles = roles};
    const ScConstraints exact = {.size = sizeof exact, .exact = true, .bulges = scan_facts(scan, contour)->bulges};
    ScOptions options = sc_default_options();
    options.tolerance = tolerance;
    ScVerdict verdict;
    const bool proven =
        roles ? sc_verify_with(samples, &options, NULL, &exact, &fit, NULL, path, sides->count, &verdict, error)
              : error_no_memory(error);
    free(roles);
    free(path);
    return proven;
}

static bool has_samples(const Sides *sides)
{
    bool any = false;
    for (size_t i = 0; i < sides->count; i++)
        any |= sides->items[i].sampled;
    return any;
}

bool drawn_set_contour(Scan *scan, size_t contour, const Sides *sides, bool closed, double tolerance, double *reached)
{
    const double proven_within = PROVEN_SHARE * tolerance;
    *reached = 0;
    if (!set_sides(scan, contour, sides, closed))
        return false;
    if (!has_samples(sides))
        return true;
    Sides simple = {0};
    ScError error = {0};
    bool done = sides_simplify(sides->items, sides->count, tolerance, &simple);
    if (done && prove(scan, contour, &simple, proven_within, &error))
        done = set_sides(scan, contour, &simple, closed);
    *reached = proven_within * (1 + CHORD_SHARE);
    free(simple.items);
    return done && error.status != SC_NO_MEMORY;
}
