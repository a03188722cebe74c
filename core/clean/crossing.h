/* Whether a scan crosses itself. */
#ifndef CORE_CLEAN_CROSSING_H
#define CORE_CLEAN_CROSSING_H

#include "core/clean/trace.h"

/* Sets `found`, and `at` to one place where it does. Loops that are thinner than the noise or the tolerance, as at the
 * tip of a cusp, do not count, and the place is known only to trace_grain(). False when memory runs out. */
bool crossing_find(const Trace *trace, bool *found, ScPoint *at);

#endif
