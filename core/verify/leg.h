/* A path cut into legs of at most a quarter turn.
 *
 * A leg has its own frame, with the origin at its middle and x ahead. Its points are (u, ku^2 / 2) / (1 + k^2 u^2 / 4)
 * for curvature k, where the station u runs from -reach to reach and is close to the length from the middle. In this
 * form a leg meets any line or circle at the roots of a quadratic, however flat it is. */
#ifndef CORE_VERIFY_LEG_H
#define CORE_VERIFY_LEG_H

#include <math.h>

#include "core/scancut.h"

typedef struct {
    ScPoint middle, ahead;
    double curvature, reach;
    double slack; /* how far off the cutter may be, where the radii to the arc's two ends differ */
} Leg;

typedef struct {
    Leg *items;
    size_t count, capacity;
    double length;
} Legs;

/* Where a point lies against a leg's whole line or circle. */
typedef struct {
    double station; /* of its foot */
    double offset;  /* to the left */
} Foot;

/* Refuses a path with a gap, or with a segment that has no length or is not made of numbers. Release legs->items,
 * whatever the result. */
bool legs_build(const ScSegment *path, size_t count, bool closed, Legs *legs, ScError *error);
void legs_reverse(Legs *legs);

static inline ScPoint leg_local(const Leg *leg, ScPoint point)
{
    const double x = point.x - leg->middle.x, y = point.y - leg->middle.y;
    return (ScPoint){x * leg->ahead.x + y * leg->ahead.y, y * leg->ahead.x - x * leg->ahead.y};
}

static inline Foot leg_foot(const Leg *leg, ScPoint local)
{
    const double k = leg->curvature, x = k * local.x, y = 1 - k * local.y, spoke = sqrt(x * x + y * y);
    return (Foot){2 * local.x / (spoke + y), (2 * local.y - k * (local.x * local.x + local.y * local.y)) / (1 + spoke)};
}

/* In the path's frame. */
ScPoint leg_point(const Leg *leg, double station);
ScPoint leg_heading(const Leg *leg, double station); /* not of unit length */

/* The most that the cutter's nearest point on the leg can be from `point`. */
double leg_distance(const Leg *leg, ScPoint point);

/* The station, from `station` on, at which the leg first gets farther than `width` from the chord. */
double leg_leaves_chord(const Leg *leg, double station, ScPoint from, ScPoint to, double width);

#endif
