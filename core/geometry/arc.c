#include "core/geometry/arc.h"

static double sinc(double angle)
{
    return angle == 0 ? 1 : trig_sin(angle) / angle;
}

Arc arc_from_pose(ScPoint start, ScPoint heading, double curvature, double length)
{
    Arc arc = {.start = start, .heading = heading, .curvature = curvature, .length = length};
    arc.end = arc_point_at(&arc, length);
    return arc;
}

Arc arc_from_sweep(ScPoint start, ScPoint end, double sweep)
{
    const ScPoint chord = vec_sub(end, start);
    const double length = vec_length(chord) / sinc(sweep / 2);
    return (Arc){start, end, vec_rotate(vec_unit(chord), vec_polar(-sweep / 2)), sweep / length, length};
}

Arc arc_from_segment(const ScSegment *segment)
{
    if (segment->direction == 0)
        return arc_from_sweep(segment->start, segment->end, 0);
    const ScPoint spoke = vec_sub(segment->start, segment->center);
    const double radius = vec_length(spoke);
    double sweep = segment->direction * vec_turn(spoke, vec_sub(segment->end, segment->center));
    if (sweep <= 0)
        sweep += 2 * PI;
    return (Arc){segment->start, segment->end, vec_scale(vec_left(spoke), segment->direction / radius),
                 segment->direction / radius, sweep * radius};
}

ScSegment arc_to_segment(const Arc *arc)
{
    if (arc->curvature == 0)
        return (ScSegment){.start = arc->start, .end = arc->end};
    return (ScSegment){arc->start, arc->end, arc_center(arc), arc->curvature > 0 ? 1 : -1};
}

ScPoint arc_point_at(const Arc *arc, double along)
{
    const double half_sweep = arc->curvature * along / 2;
    return vec_step(arc->start, vec_rotate(arc->heading, vec_polar(half_sweep)), along * sinc(half_sweep));
}

ScPoint arc_heading_at(const Arc *arc, double along)
{
    return vec_rotate(arc->heading, vec_polar(arc->curvature * along));
}

double arc_along(const Arc *arc, ScPoint point)
{
    const ScPoint v = vec_sub(point, arc->start);
    const double ahead = vec_dot(v, arc->heading);
    if (arc->curvature == 0)
        return ahead;
    const double bend = fabs(arc->curvature);
    const double angle = trig_atan2(bend * ahead, 1 - arc->curvature * vec_cross(arc->heading, v));
    return (angle < bend * arc->length / 2 - PI ? angle + 2 * PI : angle) / bend;
}

bool arc_spans(const Arc *arc, ScPoint point)
{
    const double along = arc_along(arc, point);
    return along >= 0 && along <= arc->length;
}

double arc_distance(const Arc *arc, ScPoint point)
{
    if (arc_spans(arc, point))
        return fabs(arc_offset(arc, point));
    return fmin(vec_distance(point, arc->start), vec_distance(point, arc->end));
}
