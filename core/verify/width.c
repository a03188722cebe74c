#include "core/verify/width.h"

#include <stdint.h>

#define NO_VERTEX SIZE_MAX
#define ANY_VERTEX ((unsigned)(VERTEX_SCANNED | VERTEX_CORNER | VERTEX_BRIDGE))
/* Radians: a sharper turn says nothing about the sagitta. */
#define GENTLE_TURN 0.78539816339744830962
/* In tolerances: the fitters and the verifier each put their own chords on a bridge's arc. */
#define BRIDGE_CHORDS 0.125
/* Of the chord under a burr that the operator has named: enough for a side that turns by 90 degrees there. */
#define UNDER_NAMED_BURR 0.2

/* The next vertex of one of the given kinds, forward or back. */
static size_t neighbour(const Track *track, size_t vertex, bool forward, unsigned kinds)
{
    const size_t last = track->count - 1;
    for (size_t steps = 0; steps < last; steps++) {
        if (vertex == (forward ? last : 0)) {
            if (!track->closed)
                break;
            vertex = last - vertex;
        }
        vertex = forward ? vertex + 1 : vertex - 1;
        if (track->kinds[vertex] & kinds)
            return vertex;
    }
    return NO_VERTEX;
}

static double turn_at(ScPoint a, ScPoint b, ScPoint c)
{
    const double ux = b.x - a.x, uy = b.y - a.y, vx = c.x - b.x, vy = c.y - b.y;
    return atan2(ux * vy - uy * vx, ux * vx + uy * vy);
}

static double implied_sagitta(const Track *track, size_t chord)
{
    const ScPoint *at = track->vertices;
    const bool from_corner = track->kinds[chord] & VERTEX_CORNER, to_corner = track->kinds[chord + 1] & VERTEX_CORNER;
    /* A rebuilt corner is no evidence for a curve between scanned points. */
    const unsigned kinds = from_corner || to_corner ? ANY_VERTEX : ANY_VERTEX & ~(unsigned)VERTEX_CORNER;
    const size_t before = from_corner ? NO_VERTEX : neighbour(track, chord, false, kinds);
    const size_t after = to_corner ? NO_VERTEX : neighbour(track, chord + 1, true, kinds);
    /* Nor is a lone vertex between two corners. */
    const size_t beyond = from_corner ? after : to_corner ? before : NO_VERTEX;
    if (beyond != NO_VERTEX && (track->kinds[beyond] & VERTEX_CORNER))
        return 0;
    double shortest = span_between(at[chord], at[chord + 1]), turn_in = 0, turn_out = 0;
    if (before != NO_VERTEX) {
        turn_in = turn_out = turn_at(at[before], at[chord], at[chord + 1]);
        shortest = fmin(shortest, span_between(at[before], at[chord]));
    }
    if (after != NO_VERTEX) {
        turn_out = turn_at(at[chord], at[chord + 1], at[after]);
        turn_in = before == NO_VERTEX ? turn_out : turn_in;
        shortest = fmin(shortest, span_between(at[chord + 1], at[after]));
    }
    if (turn_in * turn_out <= 0 || fmax(fabs(turn_in), fabs(turn_out)) > GENTLE_TURN)
        return 0;
    return shortest * fmin(fabs(turn_in), fabs(turn_out)) / 8;
}

/* The points may not show a bend below the smallest feature. Between two neighbours it may have a radius of one
 * feature; under points that are left out, of half of one. A longer chord is a gap. */
static double unseen_sagitta(const Track *track, double length, bool passes_left_out)
{
    const double feature = track->min_feature;
    if (passes_left_out && length <= 2 * feature)
        return fmin(length * length / (4 * feature), feature / 2);
    return length <= feature ? length * length / (8 * feature) : 0;
}

double width_beyond_tolerance(const Track *track, size_t chord)
{
    const unsigned end = track->kinds[chord + 1];
    if ((track->kinds[chord] | end) & VERTEX_BRIDGE)
        return BRIDGE_CHORDS * track->tolerance + track->scatter;
    const double implied = implied_sagitta(track, chord);
    if (track->min_feature == 0 && !(end & VERTEX_AFTER_NAMED))
        return implied;
    const double length = span_between(track->vertices[chord], track->vertices[chord + 1]);
    const double unseen = end & VERTEX_AFTER_NAMED ? UNDER_NAMED_BURR * length
                                                   : unseen_sagitta(track, length, end & VERTEX_AFTER_LEFT_OUT);
    return fmin(track->scatter + fmax(implied, unseen), length / 2);
}
