#include "core/verify/leg.h"

#include "core/base/array.h"
#include "core/base/error.h"
#include "core/verify/track.h"

/* Millimetres between one segment's end and the next one's start. */
#define JOINED 1e-6
/* As a share of the width: stations closer than this are one. */
#define ROUNDING 1e-6

typedef struct {
    double at[9]; /* a leg's end, and two meetings with each of two lines and two circles */
    size_t count;
    double low, high;
} Stations;

static bool add_line(Legs *legs, const ScSegment *line)
{
    const double length = span_between(line->start, line->end);
    const double dx = line->end.x - line->start.x, dy = line->end.y - line->start.y;
    legs->length += length;
    return LIST_PUSH(legs, (Leg){.middle = {line->start.x + dx / 2, line->start.y + dy / 2},
                                 .ahead = {dx / length, dy / length},
                                 .reach = length / 2});
}

static ScPoint direction_of(double x, double y)
{
    const double length = sqrt(x * x + y * y);
    return (ScPoint){x / length, y / length};
}

/* The spoke halfway from one unit spoke to another, turning the given way. */
static ScPoint halfway(ScPoint from, ScPoint to, double way, bool over_half_turn)
{
    if (from.x * to.x + from.y * to.y < 0)
        return direction_of(way * (to.y - from.y), way * (from.x - to.x));
    const double side = over_half_turn ? -1 : 1;
    return direction_of(side * (from.x + to.x), side * (from.y + to.y));
}

/* Halves the arc until its parts are legs. That takes only square roots, whose results are the same everywhere. */
static bool add_arc(Legs *legs, const ScSegment *arc)
{
    const double way = arc->direction, sx = arc->start.x - arc->center.x, sy = arc->start.y - arc->center.y;
    const double start_radius = span_between(arc->center, arc->start);
    const double end_radius = span_between(arc->center, arc->end), radius = (start_radius + end_radius) / 2;
    const bool over_half_turn = way * (sx * (arc->end.y - arc->start.y) - sy * (arc->end.x - arc->start.x)) <= 0;
    ScPoint spokes[5] = {
        direction_of(sx, sy), [4] = direction_of(arc->end.x - arc->center.x, arc->end.y - arc->center.y)};
    size_t stride = 4;
    if (over_half_turn || spokes[0].x * spokes[4].x + spokes[0].y * spokes[4].y < 0) {
        spokes[2] = halfway(spokes[0], spokes[4], way, over_half_turn);
        spokes[1] = halfway(spokes[0], spokes[2], way, false);
        spokes[3] = halfway(spokes[2], spokes[4], way, false);
        stride = over_half_turn ? 1 : 2;
    }
    for (size_t i = 0; i < 4; i += stride) {
        const ScPoint from = spokes[i], out = halfway(from, spokes[i + stride], way, false);
        const double tangent = fabs(from.x * out.y - from.y * out.x) / (1 + from.x * out.x + from.y * out.y);
        legs->length += 4 * radius * atan(tangent);
        if (!LIST_PUSH(legs, (Leg){.middle = {arc->center.x + radius * out.x, arc->center.y + radius * out.y},
                                   .ahead = {-way * out.y, way * out.x},
                                   .curvature = way / radius,
                                   .reach = 2 * radius * tangent,
                                   .slack = fabs(end_radius - start_radius) / 2}))
            return false;
    }
    return true;
}

static bool has_size(double length)
{
    return length > 0 && isfinite(length);
}

static bool is_well_formed(const ScSegment *segment)
{
    if (segment->direction == 0)
        return has_size(span_between(segment->start, segment->end));
    return (segment->direction == 1 || segment->direction == -1) &&
           has_size(span_between(segment->center, segment->start)) &&
           has_size(span_between(segment->center, segment->end));
}

bool legs_build(const ScSegment *path, size_t count, bool closed, Legs *legs, ScError *error)
{
    *legs = (Legs){0};
    if (count == 0)
        return error_set(error, SC_UNVERIFIED, "the path is empty");
    if (!LIST_RESERVE(legs, count + count / 4))
        return error_no_memory(error);
    for (size_t i = 0; i < count; i++) {
        const ScSegment *segment = &path[i];
        if (!is_well_formed(segment))
            return error_set(error, SC_UNVERIFIED, "segment %zu of the path is no line or arc of any length", i + 1);
        if ((i + 1 < count || closed) && !(span_between(segment->end, path[(i + 1) % count].start) <= JOINED))
            return error_set(error, SC_UNVERIFIED, "the path has a gap after segment %zu, at (%.3f, %.3f)", i + 1,
                             segment->end.x, segment->end.y);
        if (!(segment->direction == 0 ? add_line(legs, segment) : add_arc(legs, segment)))
            return error_no_memory(error);
    }
    return true;
}

void legs_reverse(Legs *legs)
{
    for (size_t i = 0; i < legs->count / 2; i++) {
        const Leg early = legs->items[i];
        legs->items[i] = legs->items[legs->count - 1 - i];
        legs->items[legs->count - 1 - i] = early;
    }
    for (Leg *leg = legs->items; leg < legs->items + legs->count; leg++) {
        leg->ahead = (ScPoint){-leg->ahead.x, -leg->ahead.y};
        leg->curvature = -leg->curvature;
    }
}

static ScPoint local_point(const Leg *leg, double station)
{
    const double half = leg->curvature * station / 2, x = station / (1 + half * half);
    return (ScPoint){x, x * half};
}

ScPoint leg_point(const Leg *leg, double station)
{
    const ScPoint local = local_point(leg, station);
    return (ScPoint){leg->middle.x + local.x * leg->ahead.x - local.y * leg->ahead.y,
                     leg->middle.y + local.x * leg->ahead.y + local.y * leg->ahead.x};
}

ScPoint leg_heading(const Leg *leg, double station)
{
    const double half = leg->curvature * station / 2, x = 1 - half * half, y = 2 * half;
    return (ScPoint){x * leg->ahead.x - y * leg->ahead.y, x * leg->ahead.y + y * leg->ahead.x};
}

double leg_distance(const Leg *leg, ScPoint point)
{
    const ScPoint local = leg_local(leg, point);
    const Foot foot = leg_foot(leg, local);
    if (fabs(foot.station) <= leg->reach)
        return fabs(foot.offset) + leg->slack;
    return span_between(local, local_point(leg, copysign(leg->reach, local.x))) + leg->slack;
}

static void add_station(Stations *stations, double station)
{
    if (!(station > stations->low && station < stations->high))
        return;
    size_t i = stations->count++;
    for (; i > 0 && stations->at[i - 1] > station; i--)
        stations->at[i] = stations->at[i - 1];
    stations->at[i] = station;
}

/* The roots of a u^2 - 2 b u + c, whose discriminant b^2 - ac the caller can often give more exactly. */
static void add_roots(Stations *stations, double a, double b, double c, double discriminant)
{
    if (!(discriminant >= 0))
        return;
    const double large = b + copysign(sqrt(discriminant), b);
    if (a != 0)
        add_station(stations, large / a);
    if (large != 0)
        add_station(stations, c / large);
}

static void meet_line(Stations *stations, double k, ScPoint normal, double height)
{
    const double a = k * (height * k / 4 - normal.y / 2), b = normal.x / 2;
    add_roots(stations, a, b, height, b * b - a * height);
}

static void meet_circle(Stations *stations, const Leg *leg, ScPoint center, double radius)
{
    const double k = leg->curvature, offset = leg_foot(leg, center).offset;
    const double c = center.x * center.x + center.y * center.y - radius * radius;
    const double far_side = (2 - k * offset) * (2 - k * offset) - k * k * radius * radius;
    add_roots(stations, 1 - k * center.y + k * k * c / 4, center.x, c,
              (radius * radius - offset * offset) * far_side / 4);
}

static bool near_chord(ScPoint point, ScPoint from, ScPoint along, double length, double width)
{
    const double x = (point.x - from.x) * along.x + (point.y - from.y) * along.y;
    const double y = (point.y - from.y) * along.x - (point.x - from.x) * along.y;
    const double past = x > length ? x - length : 0, beyond = x < 0 ? x : past;
    return beyond * beyond + y * y <= width * width;
}

/* The leg can leave the chord's surroundings only where it meets one of the two lines or two circles that bound them,
 * so one point between each two such meetings speaks for all. */
double leg_leaves_chord(const Leg *leg, double station, ScPoint from, ScPoint to, double width)
{
    width -= leg->slack;
    if (width <= 0)
        return station;
    const ScPoint a = leg_local(leg, from), b = leg_local(leg, to);
    const double length = span_between(a, b);
    const ScPoint along = length > 0 ? (ScPoint){(b.x - a.x) / length, (b.y - a.y) / length} : (ScPoint){1, 0};
    const ScPoint normal = {-along.y, along.x};
    const double height = normal.x * a.x + normal.y * a.y;

    Stations stations = {.low = station + ROUNDING * width, .high = leg->reach};
    meet_line(&stations, leg->curvature, normal, height + width);
    meet_line(&stations, leg->curvature, normal, height - width);
    meet_circle(&stations, leg, a, width);
    meet_circle(&stations, leg, b, width);
    stations.at[stations.count++] = leg->reach;
    for (size_t i = 0; i < stations.count; i++) {
        if (!near_chord(local_point(leg, (station + stations.at[i]) / 2), a, along, length, width * (1 + ROUNDING / 2)))
            break;
        station = stations.at[i];
    }
    return station;
}
