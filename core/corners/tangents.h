/* Points that are far apart for their noise show the tangent of each side at a point, and so a corner beside a tight
 * arc too. */
#ifndef CORE_CORNERS_TANGENTS_H
#define CORE_CORNERS_TANGENTS_H

#include "core/clean/trace.h"

/* Whether the two differ by a corner, and by their errors as well. */
bool tangents_differ(const Trace *trace, ptrdiff_t index);

#endif
