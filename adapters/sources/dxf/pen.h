/* Turns the entities that have a shape into sides, in mm. */
#ifndef ADAPTERS_SOURCES_DXF_PEN_H
#define ADAPTERS_SOURCES_DXF_PEN_H

#include "adapters/sources/dxf/groups.h"
#include "core/curve/bezier.h"

enum {
    DXF_MOST_SIDES = SC_MAX_SEGMENTS
};

/* For one entity. */
typedef struct {
    const DxfRecord *entity;
    const DxfRecord *vertices; /* of a POLYLINE: the groups of its VERTEX records, one after another */
    Affine map;                /* from the entity's block to mm */
    double tolerance;          /* mm, for curves */
    Sides *sides;              /* appended to */
    ScError *error;
} Pen;

typedef bool DrawEntity(const Pen *pen);

/* Null for a type that has no shape to cut. */
DrawEntity *pen_for(DxfName type);

/* The map for an entity whose coordinates are in its own plane (Autodesk's OCS), as mirrored ones are. Refuses a tilted
 * plane. */
bool pen_own_plane(const Pen *pen, Affine *map);

/* Refuses an entity whose points, from z `least` to `most`, are not level. */
bool pen_check_level(const Pen *pen, double least, double most);

/* Its points are in mm. */
bool pen_add_curve(const Pen *pen, const Bezier *curve);

/* Exact at quarter turns, so that a fillet meets its lines exactly. */
ScPoint pen_direction(double degrees);

bool pen_draw_spline(const Pen *pen);

#endif
