/* The proof for a smallest feature: over any stretch of the path of twice that length, the median of the scanned
 * points' signed distances is within the tolerance. Without a smallest feature, every point must be.
 *
 * A step longer than the feature ends a stretch, so a lone point is held to the tolerance by itself. A narrow burr
 * counts by its width, however many points lie on its walls. The time is linear in the points, whatever the feature's
 * length. */
#ifndef CORE_VERIFY_MEDIANS_H
#define CORE_VERIFY_MEDIANS_H

#include "core/verify/leg.h"
#include "core/verify/verify.h"

typedef struct {
    double largest;  /* in size; rounded up to a thousandth of the tolerance */
    ScPoint ends[2]; /* the scan's first and last point, moved sideways in line with the path */
} Medians;

/* Fills in the proof's roles, raggedness and misses. Stretches are measured along `ruler`, or along the path if that is
 * null. */
bool medians_hold(const Evidence *evidence, const Legs *legs, const Legs *ruler, Medians *medians, Proof *proof,
                  ScError *error);

#endif
