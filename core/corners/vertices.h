/* Corners that lie on a scanned point and have no sides to be rebuilt from: the vertices of a sparse polygon, the
 * edges of a step in a laser profile, the tip of a cusp. */
#ifndef CORE_CORNERS_VERTICES_H
#define CORE_CORNERS_VERTICES_H

#include "core/clean/trace.h"

/* 0 unless the point is a corner; the more, the surer. That is its turn in radians if a smooth path could pass it only
 * by a tiny fillet, and more than any such turn if its tangents differ. Chords that are `claimed` do not follow the
 * outline, and are not looked past. */
double vertex_sharpness(const Trace *trace, const bool *claimed, ptrdiff_t index);

/* A quick first test: the point ends a long chord, and the turn there is no noise. */
bool vertex_stands_out(const Trace *trace, ptrdiff_t index);

/* Whether the points from `first` to `last` are so close together that they can be only one corner. */
bool vertex_shares_tip(const Trace *trace, ptrdiff_t first, ptrdiff_t last);

#endif
