/* The chords are taken in order, and each pushes a front along the path as far as the path stays near that chord. The
 * path is proven if the front reaches its end, and every vertex was near the path when the front came by. */
#include "core/verify/walk.h"

#include "core/base/error.h"
#include "core/verify/width.h"

/* In widths: a path that runs farther back along one chord would cut twice. */
#define MAX_RETREAT 4.0
/* In tolerances: legs that start this near to a vertex may be the ones that hold it. */
#define NEARBY 8.0
/* In tolerances: a chord that ends this near to a leg's end may carry the front on to the next. */
#define END_ZONE 3.0

enum {
    /* Legs searched on each side of the front, for a vertex that is known to be held and for one that is not yet. In a
     * scan far denser than its noise, the front runs hundreds of legs ahead. The bounds keep the time linear. */
    FEW_LEGS = 16,
    MANY_LEGS = 4096,
    MAX_STARTS = 16 /* likewise: legs by the first vertex that are tried as the start of a closed path */
};

typedef struct {
    const Track *track;
    const Legs *legs;
    double tolerance;
    size_t leg, last_leg; /* the front's leg, and where it must get to; on a closed path they count on past the seam */
    double station;
    size_t chord; /* the next to be taken */
    ScVerdict verdict;
    double stand_off;
    ScPoint stopped;
    ScError error;
} Walk;

static const Leg *leg_at(const Walk *walk, size_t index)
{
    while (index >= walk->legs->count)
        index -= walk->legs->count;
    return &walk->legs->items[index];
}

static double lesser(double a, double b)
{
    return b < a ? b : a;
}

/* The least of `best` and the point's distances to the legs on one side of leg `index`. */
static double search_aside(const Walk *walk, ScPoint point, size_t index, bool forward, size_t most, double best,
                           double enough)
{
    const size_t count = walk->legs->count;
    for (size_t steps = 0; steps < most && best > enough; steps++) {
        if (!walk->track->closed && index == (forward ? count - 1 : 0))
            break;
        index = forward ? index + 1 : (index > 0 ? index : count) - 1;
        const Leg *leg = leg_at(walk, index);
        const double distance = leg_distance(leg, point);
        best = lesser(best, distance);
        if (distance > NEARBY * walk->tolerance)
            break;
    }
    return best;
}

/* The point's distance to the path about the front, which has come from leg `since`; or any value up to `enough`, if
 * it is no more than that. */
static double distance_about_front(const Walk *walk, ScPoint point, size_t since, double enough)
{
    double best = INFINITY;
    for (size_t index = since; index <= walk->leg && best > enough; index++)
        best = lesser(best, leg_distance(leg_at(walk, index), point));
    best = search_aside(walk, point, since, false, FEW_LEGS, best, enough);
    return search_aside(walk, point, walk->leg, true, FEW_LEGS, best, enough);
}

static bool check_vertex(Walk *walk, size_t vertex, size_t since)
{
    const ScPoint point = walk->track->vertices[vertex];
    if (!(walk->track->kinds[vertex] & (VERTEX_SCANNED | VERTEX_CORNER)))
        return true;
    walk->stopped = point;
    const bool scanned = walk->track->kinds[vertex] & VERTEX_SCANNED;
    double distance = distance_about_front(walk, point, since, walk->verdict.deviation);
    for (int forward = 0; forward < 2 && distance > walk->tolerance; forward++)
        distance = search_aside(walk, point, forward ? walk->leg : since, forward, MANY_LEGS, distance,
                                walk->verdict.deviation);
    if (!(distance <= walk->tolerance))
        return error_set(&walk->error, SC_UNVERIFIED,
                         "the path passes %.4g mm from the %s at (%.3f, %.3f); the tolerance is %g mm", distance,
                         scanned ? "point" : "corner", point.x, point.y, walk->tolerance);
    if (scanned && distance > walk->verdict.deviation)
        walk->verdict.deviation = distance;
    return true;
}

static void push_front(Walk *walk, ScPoint from, ScPoint to, double width)
{
    const double dx = to.x - from.x, dy = to.y - from.y, retreat = MAX_RETREAT * width * span_between(from, to);
    const ScPoint start = leg_point(leg_at(walk, walk->leg), walk->station);
    double farthest = (start.x - from.x) * dx + (start.y - from.y) * dy;
    for (;;) {
        const Leg *leg = leg_at(walk, walk->leg);
        const double station = leg_leaves_chord(leg, walk->station, from, to, width);
        const ScPoint front = leg_point(leg, station);
        const double progress = (front.x - from.x) * dx + (front.y - from.y) * dy;
        if (progress < farthest - retreat)
            return;
        farthest = progress > farthest ? progress : farthest;
        walk->station = station;
        if (station < leg->reach || walk->leg == walk->last_leg)
            return;
        walk->station = -leg_at(walk, ++walk->leg)->reach;
    }
}

static void note_stray(Walk *walk, double distance, double sagitta)
{
    walk->stand_off = fmax(walk->stand_off, lesser(distance, walk->tolerance + sagitta));
    walk->verdict.stray = fmax(walk->verdict.stray, lesser(distance - sagitta, walk->tolerance));
}

static bool take_chord(Walk *walk)
{
    const ScPoint from = walk->track->vertices[walk->chord], to = walk->track->vertices[walk->chord + 1];
    const ScPoint middle = {(from.x + to.x) / 2, (from.y + to.y) / 2};
    const double sagitta = width_beyond_tolerance(walk->track, walk->chord);
    const size_t since = walk->leg;
    push_front(walk, from, to, walk->tolerance + sagitta);
    const double enough = lesser(walk->verdict.stray + sagitta, walk->stand_off);
    note_stray(walk, distance_about_front(walk, middle, since, enough), sagitta);
    return check_vertex(walk, ++walk->chord, since);
}

/* Takes the chords that lie beside the front's leg and within the tolerance of it all along. Each of those covers the
 * leg from one end's foot to the other's, which is much less work to see. */
static bool take_plain_chords(Walk *walk)
{
    const Leg leg = *leg_at(walk, walk->leg);
    const double room = walk->tolerance - leg.slack, bend = fabs(leg.curvature);
    const double low = -leg.reach - NEARBY * walk->tolerance, high = leg.reach - END_ZONE * walk->tolerance;
    if (bend * walk->tolerance > 0.5)
        return true;
    ScPoint from = leg_local(&leg, walk->track->vertices[walk->chord]);
    Foot behind = leg_foot(&leg, from);
    if (!(behind.station >= low && behind.station <= lesser(walk->station, high) && fabs(behind.offset) <= room))
        return true;
    /* A chord of length c sags by at most c^2 / 4r while the band is no wider than half the radius r. */
    const double inward = leg.curvature < 0 ? -1 : 1, lowest = fmax(low, -2 / bend);
    while (walk->chord + 1 < walk->track->count && behind.station >= lowest) {
        const ScPoint to = leg_local(&leg, walk->track->vertices[walk->chord + 1]);
        const Foot foot = leg_foot(&leg, to);
        const double sag = bend * ((to.x - from.x) * (to.x - from.x) + (to.y - from.y) * (to.y - from.y)) / 4;
        if (!(foot.station >= lowest && foot.station <= high && fabs(foot.offset) <= room &&
              inward * foot.offset + sag <= room && inward * behind.offset + sag <= room))
            break;
        const double middle = fabs(inward * (foot.offset + behind.offset) + sag) / 2 + leg.slack;
        if (middle > walk->verdict.stray && foot.station >= -leg.reach)
            note_stray(walk, middle, width_beyond_tolerance(walk->track, walk->chord));
        walk->station = foot.station > walk->station ? foot.station : walk->station;
        walk->chord++;
        if ((fabs(foot.offset) + leg.slack > walk->verdict.deviation || foot.station < -leg.reach) &&
            !check_vertex(walk, walk->chord, walk->leg))
            return false;
        from = to;
        behind = foot;
    }
    return true;
}

static bool walk_to(Walk *walk, double last_station)
{
    if (!check_vertex(walk, 0, walk->leg))
        return false;
    while (walk->chord + 1 < walk->track->count)
        if (!take_plain_chords(walk) || (walk->chord + 1 < walk->track->count && !take_chord(walk)))
            return false;
    if (walk->leg == walk->last_leg && walk->station >= last_station)
        return true;
    const ScPoint front = leg_point(leg_at(walk, walk->leg), walk->station);
    walk->stopped = front;
    return error_set(&walk->error, SC_UNVERIFIED,
                     "the path leaves the scan at (%.3f, %.3f) by more than the tolerance of %g mm", front.x, front.y,
                     walk->tolerance);
}

/* Of the failed walks, the one that got farthest gives the error message. */
static bool try_walk(Walk *best, Walk walk, double last_station)
{
    const bool proven = walk_to(&walk, last_station);
    if (proven || walk.chord >= best->chord)
        *best = walk;
    return proven;
}

static bool walk_open(const Walk *blank, Walk *best)
{
    const Track *track = blank->track;
    const Leg *head = leg_at(blank, 0), *tail = leg_at(blank, blank->legs->count - 1);
    if (!(span_between(leg_point(head, -head->reach), track->vertices[0]) + head->slack <= blank->tolerance &&
          span_between(leg_point(tail, tail->reach), track->vertices[track->count - 1]) + tail->slack <=
              blank->tolerance))
        return false;
    Walk walk = *blank;
    walk.last_leg = blank->legs->count - 1;
    walk.station = -head->reach;
    return try_walk(best, walk, tail->reach);
}

static bool walk_round_from(const Walk *blank, size_t index, Walk *best)
{
    const Leg *leg = leg_at(blank, index);
    const double station = leg_foot(leg, leg_local(leg, blank->track->vertices[0])).station;
    Walk walk = *blank;
    walk.leg = index;
    walk.last_leg = index + blank->legs->count;
    walk.station = fmax(-leg->reach, fmin(station, leg->reach));
    return try_walk(best, walk, walk.station);
}

/* The leg nearest to the first vertex is the likeliest start, but in a narrow place it may be the other side. */
static bool walk_closed(const Walk *blank, Walk *best)
{
    size_t starts[MAX_STARTS], count = 0;
    double distances[MAX_STARTS];
    for (size_t index = 0; index < blank->legs->count; index++) {
        const double distance = leg_distance(leg_at(blank, index), blank->track->vertices[0]);
        if (!(distance <= (count < MAX_STARTS ? blank->tolerance : distances[count - 1])))
            continue;
        size_t rank = count < MAX_STARTS ? count++ : count - 1;
        for (; rank > 0 && distances[rank - 1] > distance; rank--) {
            starts[rank] = starts[rank - 1];
            distances[rank] = distances[rank - 1];
        }
        starts[rank] = index;
        distances[rank] = distance;
    }
    for (size_t rank = 0; rank < count; rank++)
        if (walk_round_from(blank, starts[rank], best))
            return true;
    return false;
}

static bool walk_one_way(const Walk *blank, Walk *best)
{
    return blank->track->closed ? walk_closed(blank, best) : walk_open(blank, best);
}

/* What to report if no walk can even start: the first vertex, unless an open path does end there. */
static ScPoint vertex_missed(const Track *track, const Legs *legs, double tolerance)
{
    const Leg *head = legs->items, *tail = legs->items + legs->count - 1;
    const ScPoint first = track->vertices[0];
    const double miss = lesser(span_between(leg_point(head, -head->reach), first) + head->slack,
                               span_between(leg_point(tail, tail->reach), first) + tail->slack);
    return !track->closed && miss <= tolerance ? track->vertices[track->count - 1] : first;
}

bool walk_matches(const Track *track, Legs *legs, double tolerance, Walked *walked, ScError *error)
{
    const ScPoint missed = vertex_missed(track, legs, tolerance);
    const Walk blank = {.track = track, .legs = legs, .tolerance = tolerance, .stopped = missed};
    Walk best = blank;
    error_set(&best.error, SC_UNVERIFIED, "the path does not %s, at (%.3f, %.3f), within the tolerance of %g mm",
              track->closed ? "pass the scan's first point" : "share the scan's end", missed.x, missed.y, tolerance);
    bool proven = walk_one_way(&blank, &best);
    if (!proven) {
        legs_reverse(legs);
        proven = walk_one_way(&blank, &best);
    }
    *walked = (Walked){best.verdict, best.stand_off, best.stopped};
    if (!proven)
        *error = best.error;
    return proven;
}
