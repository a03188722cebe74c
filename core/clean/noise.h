/* What the points tell of the scanner: its step, its noise and its pixels. The later stages size their windows from
 * these and the tolerance. */
#ifndef CORE_CLEAN_NOISE_H
#define CORE_CLEAN_NOISE_H

#include "core/clean/trace.h"

/* Sets all that the trace knows of its scanner, from a sample of fixed size. The vertices of a sparse polygon have no
 * noise. */
void noise_measure(Trace *trace);

/* Whether the points jump about instead of following an outline. */
bool noise_is_all(const Trace *trace);

#endif
