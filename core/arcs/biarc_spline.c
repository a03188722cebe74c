/* Jakubczyk: split at inflections and extremes of curvature, and cover each part with biarcs that share the outline's
 * tangents, halving a span that no biarc holds. The paper knows its curve's derivatives; here they are estimated. */
#include "core/arcs/methods.h"

#include <stdlib.h>

#include "core/base/array.h"

/* The window for a tangent grows until its arc misses the points by this much noise and this much of the tolerance. */
#define WINDOW_NOISES 1.5
#define WINDOW_TOLERANCE 0.01
/* Times the last biarc's length: halving from farther out would only cost time. */
#define STRIDE_GROWTH 8

enum {
    REGAINS = 3 /* bisections that win back part of a span after it was halved */
};

typedef struct {
    size_t knot;
    Pose pose;
} Stop;

/* The places `half` knots before and after a knot. On a cyclic run they may lie past the seam. */
static void window_about(const Knots *knots, size_t knot, size_t half, size_t window[2])
{
    const size_t last = knots->last, *places = knots->places;
    if (knots->band->run->cyclic) {
        const size_t start = (knot + last - half) % last, end = start + 2 * half;
        window[0] = places[start];
        window[1] = end > last ? places[end - last] + places[last] : places[end];
    } else {
        const size_t start = knot < half ? 0 : knot - half, latest = last - 2 * half;
        window[0] = places[start < latest ? start : latest];
        window[1] = places[start < latest ? start + 2 * half : last];
    }
}

static Stop stop_at(const Knots *knots, size_t knot)
{
    const Band *band = knots->band;
    const ScPoint *points = band->run->points, at = points[knots->places[knot]];
    const size_t chord = knots->places[knot] - (knot == knots->last);
    const double enough = WINDOW_NOISES * band->run->noise + WINDOW_TOLERANCE * band->tolerance;
    Stop stop = {knot, {at, vec_unit(vec_sub(points[chord + 1], points[chord]))}};
    for (size_t half = 1; 2 * half <= knots->last; half *= 2) {
        size_t window[2];
        Arc arc;
        double misfit = 0;
        window_about(knots, knot, half, window);
        if (!span_estimate(band, window[0], window[1], &arc, &misfit) || (half > 1 && misfit > enough))
            break;
        stop.pose.heading = arc_heading_at(&arc, arc_along(&arc, at));
    }
    return stop;
}

static bool joins(const Knots *knots, Stop from, Stop to, Piece pair[2])
{
    return span_biarc(knots->band, from.pose, to.pose, knots->places[from.knot], knots->places[to.knot], pair);
}

/* Appends one biarc from *from towards `goal`, and moves *from to its end. */
static bool advance(const Knots *knots, Stop *from, size_t goal, Pieces *pieces)
{
    Piece pair[2], longer[2];
    Stop to = stop_at(knots, goal);
    size_t missed = goal;
    while (!joins(knots, *from, to, pair)) {
        if (to.knot == from->knot + 1) {
            *from = to;
            return knots_append(knots, to.knot - 1, to.knot, pieces);
        }
        missed = to.knot;
        to = stop_at(knots, from->knot + (to.knot - from->knot) / 2);
    }
    for (int regains = 0; regains < REGAINS && missed > to.knot + 1; regains++) {
        const Stop trial = stop_at(knots, to.knot + (missed - to.knot) / 2);
        if (joins(knots, *from, trial, longer)) {
            to = trial;
            pair[0] = longer[0];
            pair[1] = longer[1];
        } else {
            missed = trial.knot;
        }
    }
    *from = to;
    return LIST_PUSH(pieces, pair[0]) && LIST_PUSH(pieces, pair[1]);
}

/* The place at which to split for arc `index` of the guide, or 0 for none: its middle if it bends more or less than
 * both neighbours, its end if the next bends the other way. */
static size_t split_for(const Band *band, const Pieces *guide, size_t index)
{
    const Piece *piece = &guide->items[index];
    const size_t end = band_piece_end(band, guide, index);
    if (index + 1 == guide->count)
        return band->run->count - 1;
    const double here = piece->arc.curvature, next = piece[1].arc.curvature;
    if (index > 0 && (here - piece[-1].arc.curvature) * (next - here) < 0)
        return piece->first + (end - piece->first) / 2;
    return here * next < 0 ? end : 0;
}

static bool follow_guide(const Knots *knots, const Pieces *guide, Pieces *pieces)
{
    Stop from = stop_at(knots, 0);
    for (size_t index = 0, goal = 0, stride = knots->last; index < guide->count; index++) {
        const size_t split = split_for(knots->band, guide, index);
        while (knots->places[goal] < split)
            goal++;
        while (from.knot < goal) {
            const size_t start = from.knot;
            if (!advance(knots, &from, goal - start > stride ? start + stride : goal, pieces))
                return false;
            stride = from.knot == goal ? knots->last : STRIDE_GROWTH * (from.knot - start);
        }
    }
    return true;
}

/* A plain fit is the guide to the curvature: unlike differences of the points, it does not take noise for shape. */
bool method_biarc(const Knots *knots, Pieces *pieces)
{
    Pieces guide = {0};
    const bool done = method_greedy(knots, &guide) &&
                      (guide.count == 1 ? LIST_PUSH(pieces, guide.items[0]) : follow_guide(knots, &guide, pieces));
    free(guide.items);
    return done;
}
