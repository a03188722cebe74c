#include "core/geometry/curves.h"

void segments_reverse(ScSegment *segments, size_t count)
{
    for (size_t i = 0; i < (count + 1) / 2; i++) {
        const ScSegment early = segments[i];
        segments[i] = segment_reversed(segments[count - 1 - i]);
        segments[count - 1 - i] = segment_reversed(early);
    }
}

double curve_area(const Arc *arc, ScPoint origin)
{
    const double triangle = vec_cross(vec_sub(arc->start, origin), vec_sub(arc->end, origin));
    const double sweep = arc->curvature * arc->length;
    return (triangle + (sweep == 0 ? 0 : (sweep - trig_sin(sweep)) / (arc->curvature * arc->curvature))) / 2;
}

Bounds curve_bounds(const Arc *arc)
{
    Bounds bounds = bounds_of_chord(arc->start, arc->end);
    if (arc->curvature == 0)
        return bounds;
    /* An arc reaches farthest wherever it heads along an axis. */
    const double heading = trig_atan2(arc->heading.y, arc->heading.x);
    const double first = fmod(2 * PI + (arc->curvature > 0 ? -heading : heading), PI / 2);
    for (int quarter = 0; quarter < 4 && first + quarter * PI / 2 < curve_sweep(arc); quarter++) {
        const ScPoint extreme = arc_point_at(arc, (first + quarter * PI / 2) / fabs(arc->curvature));
        bounds = bounds_join(bounds, bounds_of_point(extreme));
    }
    return bounds;
}

Arc curve_slice(const Arc *arc, double from, double to)
{
    return (Arc){arc_point_at(arc, from), to == arc->length ? arc->end : arc_point_at(arc, to),
                 arc_heading_at(arc, from), arc->curvature, to - from};
}

Arc curve_parallel(const Arc *arc, double distance)
{
    const double stretch = 1 - arc->curvature * distance;
    return arc_from_pose(vec_step(arc->start, vec_left(arc->heading), distance), arc->heading, arc->curvature / stretch,
                         arc->length * stretch);
}

/* Perpendicular to the arc's line or circle at the point's foot; a unit vector for a point on the curve. */
static ScPoint normal_through(const Arc *arc, ScPoint point)
{
    return vec_step(vec_left(arc->heading), vec_sub(point, arc->start), -arc->curvature);
}

static Offsets offsets_with(Offsets offsets, const Arc *base, const Arc *arc, double along)
{
    if (!(along > 0 && along < arc->length))
        return offsets;
    const double offset = arc_offset(base, arc_point_at(arc, along));
    return offsets_join(offsets, (Offsets){offset, offset});
}

/* Between its ends, the arc's offset turns back only where it runs parallel to the base: once in each half turn. */
Offsets curve_offsets(const Arc *base, const Arc *arc)
{
    const double start = arc_offset(base, arc->start);
    const double end = arc_offset(base, arc->end);
    Offsets offsets = {lesser(start, end), greater(start, end)};
    const ScPoint normal = normal_through(base, arc->start);
    const double slope = vec_dot(normal, arc->heading);
    const double bend = base->curvature - arc->curvature * vec_cross(arc->heading, normal);
    if (arc->curvature == 0)
        return bend == 0 ? offsets : offsets_with(offsets, base, arc, slope / bend);
    const double curvature = fabs(arc->curvature);
    const double sweep = trig_atan2(curvature * (bend < 0 ? -slope : slope), fabs(bend));
    for (int half_turns = 0; half_turns <= 2; half_turns++)
        offsets = offsets_with(offsets, base, arc, (sweep + half_turns * PI) / curvature);
    return offsets;
}

/* Where curve `a` meets curve `b`, as values of s = 2 tan(half the sweep) / curvature along `a`. */
typedef struct {
    double roots[2];
    double discriminant; /* negative if they do not meet; the first root is then where they almost do */
} Meeting;

/* Puts the rational form of a's curve into the equation of b's. The result is a quadratic in s that needs no centres,
 * so it holds for lines and stays accurate for flat arcs. */
static Meeting solve_meeting(const Arc *a, const Arc *b)
{
    const double power = arc_power(b, a->start), half_bend = a->curvature / 2;
    const ScPoint gradient = vec_scale(normal_through(b, a->start), 2);
    const double linear = vec_dot(gradient, a->heading);
    const double square = (power * half_bend + vec_dot(gradient, vec_left(a->heading))) * half_bend - b->curvature;
    const double discriminant = linear * linear - 4 * square * power;
    const double q = -(linear + copysign(sqrt(greater(discriminant, 0)), linear)) / 2;
    return (Meeting){{q / square, power / q}, discriminant};
}

/* An infinite root is the point opposite the start, which a line does not have. */
static bool point_at_root(const Arc *arc, double root, ScPoint *point)
{
    const ScPoint left = vec_left(arc->heading);
    if (isnan(root) || (isinf(root) && arc->curvature == 0))
        return false;
    const double rise = arc->curvature / 2 * root;
    *point = isinf(root) ? vec_step(arc->start, left, 2 / arc->curvature)
                         : vec_step(arc->start, vec_step(arc->heading, left, rise), root / (1 + rise * rise));
    return true;
}

int curves_cross(const Arc *a, const Arc *b, ScPoint points[2])
{
    const Meeting meeting = solve_meeting(a, b);
    int count = 0;
    for (int i = 2; meeting.discriminant >= 0 && i-- > 0;)
        count += point_at_root(a, meeting.roots[i], &points[count]);
    return count;
}

bool curves_meet(const Arc *a, const Arc *b, ScPoint near, ScPoint *at)
{
    const Meeting meeting = solve_meeting(a, b);
    double nearest = INFINITY;
    for (int i = 0; i < (meeting.discriminant > 0 ? 2 : 1); i++) {
        ScPoint point;
        if (point_at_root(a, meeting.roots[i], &point) && vec_distance(point, near) < nearest) {
            nearest = vec_distance(point, near);
            *at = point;
        }
    }
    return nearest < INFINITY;
}

/* Whether the whole circle of `a` keeps away from the whole line or circle of `b`. */
static bool circle_is_clear(const Arc *a, const Arc *b, double reach)
{
    return a->curvature != 0 && fabs(arc_offset(b, arc_center(a))) >= 1 / fabs(a->curvature) + reach;
}

/* Whether `a` starts too far from the whole line or circle of `b` to get there, or is a line on one side of a line. */
static bool stays_aside(const Arc *a, const Arc *b, double reach)
{
    const double start = arc_offset(b, a->start);
    if (a->curvature != 0 || b->curvature != 0)
        return fabs(start) >= a->length + reach;
    const double end = arc_offset(b, a->end);
    return (start >= reach && end >= reach) || (start <= -reach && end <= -reach);
}

static bool point_near(ScPoint point, const Arc *arc, double reach, ScPoint *where)
{
    *where = point;
    return arc_distance(arc, point) < reach;
}

/* Away from their ends, two curves that do not cross are nearest on a normal that they share. */
static bool interior_near(const Arc *a, const Arc *b, double reach, ScPoint *where)
{
    const ScPoint center = arc_center(a);
    const ScPoint normal = normal_through(b, center);
    if (vec_length(normal) == 0)
        return false;
    for (int sign = -1; sign <= 1; sign += 2) {
        const ScPoint nearest = vec_step(center, vec_unit(normal), sign / a->curvature);
        if (arc_spans(a, nearest) && point_near(nearest, b, reach, where))
            return true;
    }
    return false;
}

bool curves_near(const Arc *a, const Arc *b, double reach, ScPoint *where)
{
    const Arc *tight = fabs(a->curvature) > fabs(b->curvature) ? a : b;
    const Arc *flat = tight == a ? b : a;
    if (stays_aside(a, b, reach) || circle_is_clear(tight, flat, reach) || stays_aside(b, a, reach))
        return false;
    if (point_near(a->start, b, reach, where) || point_near(a->end, b, reach, where) ||
        point_near(b->start, a, reach, where) || point_near(b->end, a, reach, where))
        return true;
    ScPoint crossings[2];
    for (int i = curves_cross(a, b, crossings); i-- > 0;)
        if (arc_spans(a, crossings[i]) && point_near(crossings[i], b, reach, where))
            return true;
    return tight->curvature != 0 && interior_near(tight, flat, reach, where);
}
