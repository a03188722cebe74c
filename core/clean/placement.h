/* Whether the points were placed, by hand or by a drawing, or were scanned.
 *
 * A scanner steps on whatever the shape, so a long chord in its points is a gap. Placed points are where the shape
 * needs them: a long chord is a line, and each corner has its point. */
#ifndef CORE_CLEAN_PLACEMENT_H
#define CORE_CLEAN_PLACEMENT_H

#include "core/clean/trace.h"

/* Whether the ninth decile of the steps is over three times the first. */
bool placement_is_uneven(const Trace *trace);

/* Whether over an eighth of the steps differ from the next by a factor of 1.7. A scanner changes its step gradually. */
bool placement_is_erratic(const Trace *trace);

/* The trace's spacing and noise must be known. */
bool placement_is_by_hand(const Trace *trace);

#endif
