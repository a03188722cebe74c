/* A median is within a bound if fewer than half the points are beyond it on either side, so counting takes the place of
 * sorting by distance. The bound starts at zero and is raised whenever a stretch needs it. */
#include "core/verify/medians.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/array.h"
#include "core/base/error.h"
#include "core/verify/claims.h"
#include "core/verify/matching.h"

enum {
    GRADES = 1000, /* of distance, within the tolerance; one more stands for all beyond */
    MOST_MISSES = 4096
};

typedef struct {
    uint32_t along; /* the path, as a share of UINT32_MAX */
    uint32_t point;
    uint16_t grade;
    bool left : 1, burr : 1, surplus : 1;
} Reading;

typedef struct {
    const Evidence *evidence;
    Reading *readings;
    size_t count;
    double length, unit; /* of the path, and of Reading.along */
    Proof *proof;
    double last_miss; /* along the path */
    bool failed, no_memory;

    size_t bound;                   /* a grade */
    size_t inside, beyond[2];       /* points in the stretch; of them, beyond the bound on each side */
    uint32_t graded[2][GRADES + 2]; /* likewise, by grade */
} Stretch;

static void take_reading(Stretch *stretch, size_t point, const Match *match)
{
    const double grade = match->distance / stretch->evidence->options->tolerance * GRADES;
    unsigned char *role = &stretch->proof->roles[point];
    const double along = match->along / stretch->unit;
    stretch->readings[stretch->count++] = (Reading){along > 0 ? along < UINT32_MAX ? (uint32_t)along : UINT32_MAX : 0,
                                                    (uint32_t)point,
                                                    grade < GRADES ? (uint16_t)(grade + 1) : GRADES + 1,
                                                    match->left,
                                                    *role == SC_POINT_BURR,
                                                    false};
    if (*role == SC_POINT_BURR)
        return;
    *role = grade < GRADES ? SC_POINT_KEPT : SC_POINT_RAGGED;
    if (*role == SC_POINT_RAGGED && match->distance > stretch->proof->raggedness) {
        stretch->proof->raggedness = match->distance;
        stretch->proof->most_ragged = stretch->evidence->contour->points[point];
    }
}

/* The point moved sideways onto the leg's whole line or circle, unless that is farther than `reach`. */
static ScPoint abreast_of(const Leg *leg, ScPoint point, double reach)
{
    const Foot foot = leg_foot(leg, leg_local(leg, point));
    return fabs(foot.offset) <= reach && isfinite(foot.station) ? leg_point(leg, foot.station) : point;
}

/* Points under a burr that the operator has named do not count. */
static size_t next_counted(const Evidence *evidence, size_t index)
{
    const unsigned char *roles = evidence->fit->roles;
    for (; index < evidence->contour->count && !evidence->constraints->circle; index++) {
        if (roles[index] == SC_POINT_BURR && (index == 0 || roles[index - 1] != SC_POINT_BURR))
            index += claims_named_burr(evidence, index);
        if (index == evidence->contour->count || is_on_edge(roles[index]) || roles[index] == SC_POINT_BURR)
            break;
    }
    return index;
}

/* `ruler` may be `path`. */
static void take_readings(Stretch *stretch, Matching *path, Matching *ruler, Medians *medians)
{
    const Evidence *evidence = stretch->evidence;
    const ScPoint *points = evidence->contour->points;
    const double reach = evidence->options->tolerance + evidence->min_feature;
    stretch->length = ruler->starts[ruler->legs->count];
    stretch->unit = stretch->length / UINT32_MAX;
    for (size_t i = next_counted(evidence, 0), next; i < evidence->contour->count; i = next) {
        const bool burr = evidence->fit->roles[i] == SC_POINT_BURR;
        Match match = matching_next(path, points[i], burr);
        if (ruler != path)
            match.along = matching_next(ruler, points[i], burr).along;
        next = next_counted(evidence, i + 1);
        if (stretch->count == 0)
            medians->ends[0] = abreast_of(&path->legs->items[match.leg], points[i], reach);
        if (next == evidence->contour->count)
            medians->ends[1] = abreast_of(&path->legs->items[match.leg], points[i], reach);
        take_reading(stretch, i, &match);
    }
}

static bool match_points(Stretch *stretch, const Legs *legs, const Legs *ruler_legs, Medians *medians)
{
    const Evidence *evidence = stretch->evidence;
    const double near = evidence->options->tolerance + evidence->min_feature / 2;
    const bool closed = evidence->fit->closed;
    Matching path = {0}, ruler = {0};
    const bool ready = matching_begin(legs, closed, near, evidence->contour->count, &path) &&
                       (!ruler_legs || matching_begin(ruler_legs, closed, near, evidence->contour->count, &ruler));
    if (ready)
        take_readings(stretch, &path, ruler_legs ? &ruler : &path, medians);
    free(path.starts);
    free(ruler.starts);
    return ready;
}

/* Along the path, from one reading to another; on a closed path, the short way. */
static double distance_along(const Stretch *stretch, size_t from, size_t to)
{
    const double units = (double)stretch->readings[to].along - (double)stretch->readings[from].along;
    const double laps = stretch->evidence->fit->closed ? round(units / UINT32_MAX) : 0;
    return (units - laps * UINT32_MAX) * stretch->unit;
}

/* The scan's step over half a feature from reading `from` on, or up to the next burr; infinite if there is none. */
static double step_from(const Stretch *stretch, size_t from, bool forward)
{
    double length = 0, steps = 0;
    for (size_t i = from; length < stretch->evidence->min_feature / 2 && i != (forward ? stretch->count - 1 : 0);) {
        i = forward ? i + 1 : i - 1;
        if (stretch->readings[i].burr)
            break;
        length = fabs(distance_along(stretch, from, i));
        steps++;
    }
    return steps > 0 ? length / steps : INFINITY;
}

/* How many of a burr's readings count: as many as the scan beside it has over the same width. One that is too wide to
 * be a burr gains nothing by the name. Its points may include those in the blur of a corner. */
static size_t weight_of_burr(const Stretch *stretch, size_t first, size_t end)
{
    const Evidence *evidence = stretch->evidence;
    double least = 0, most = 0, step = stretch->length / (double)stretch->count;
    for (size_t i = first; i < end; i++) {
        least = fmin(least, distance_along(stretch, first, i));
        most = fmax(most, distance_along(stretch, first, i));
    }
    if (first > 0)
        step = fmin(step, step_from(stretch, first - 1, false));
    if (end < stretch->count)
        step = fmin(step, step_from(stretch, end, true));
    const double weight = (most - least) / step + 1.5;
    const bool narrow = most - least <= evidence->min_feature + 2 * evidence->options->corner_blur;
    return narrow && weight < (double)(end - first) ? (size_t)weight : end - first;
}

/* The readings are still in scan order. */
static void thin_burrs(Stretch *stretch)
{
    Reading *readings = stretch->readings;
    for (size_t first = 0, end; first < stretch->count; first = end + 1) {
        for (end = first; end < stretch->count && readings[end].burr;)
            end++;
        const size_t count = end - first, weight = count > 0 ? weight_of_burr(stretch, first, end) : 0;
        for (size_t k = 0; k < count; k++)
            readings[first + k].surplus = (k * weight + count / 2) / count == ((k + 1) * weight + count / 2) / count;
    }
    size_t kept = 0;
    for (size_t i = 0; i < stretch->count; i++)
        if (!readings[i].surplus)
            readings[kept++] = readings[i];
    stretch->count = kept;
}

/* A radix sort, a byte at a time. */
static bool sort_along_path(Stretch *stretch)
{
    Reading *spare = malloc(stretch->count * sizeof *spare);
    if (!spare)
        return false;
    Reading *from = stretch->readings, *to = spare;
    for (unsigned shift = 0; shift < 32; shift += 8) {
        size_t starts[UINT8_MAX + 2] = {0};
        for (size_t i = 0; i < stretch->count; i++)
            starts[(from[i].along >> shift & UINT8_MAX) + 1]++;
        for (size_t digit = 0; digit <= UINT8_MAX; digit++)
            starts[digit + 1] += starts[digit];
        for (size_t i = 0; i < stretch->count; i++)
            to[starts[from[i].along >> shift & UINT8_MAX]++] = from[i];
        Reading *sorted = to;
        to = from;
        from = sorted;
    }
    free(spare);
    return true;
}

/* On a closed path an index may count on into a second lap. */
static const Reading *reading_at(const Stretch *stretch, size_t index)
{
    return &stretch->readings[index < stretch->count ? index : index - stretch->count];
}

static double along_at(const Stretch *stretch, size_t index)
{
    return reading_at(stretch, index)->along * stretch->unit + (index < stretch->count ? 0 : stretch->length);
}

static void enter(Stretch *stretch, size_t index)
{
    const Reading *reading = reading_at(stretch, index);
    stretch->inside++;
    stretch->graded[reading->left][reading->grade]++;
    stretch->beyond[reading->left] += reading->grade > stretch->bound;
}

static void leave(Stretch *stretch, size_t index)
{
    const Reading *reading = reading_at(stretch, index);
    stretch->inside--;
    stretch->graded[reading->left][reading->grade]--;
    stretch->beyond[reading->left] -= reading->grade > stretch->bound;
}

static void note_miss(Stretch *stretch, size_t index)
{
    Misses *misses = &stretch->proof->misses;
    const double along = along_at(stretch, index);
    if (misses->count < MOST_MISSES &&
        (!stretch->failed || along - stretch->last_miss > stretch->evidence->min_feature / 2)) {
        stretch->no_memory |= !LIST_PUSH(misses, stretch->evidence->contour->points[reading_at(stretch, index)->point]);
        stretch->last_miss = along;
    }
    stretch->failed = true;
}

static void judge(Stretch *stretch, size_t low, size_t high)
{
    while (2 * stretch->beyond[0] >= stretch->inside || 2 * stretch->beyond[1] >= stretch->inside) {
        if (stretch->bound == GRADES) {
            note_miss(stretch, low + (high - low) / 2);
            return;
        }
        stretch->bound++;
        stretch->beyond[0] -= stretch->graded[0][stretch->bound];
        stretch->beyond[1] -= stretch->graded[1][stretch->bound];
    }
}

/* Judges every stretch among the readings from `low` up to `end`, or all of them together if they span less. */
static void slide(Stretch *stretch, size_t low, size_t end)
{
    const double length = 2 * stretch->evidence->min_feature;
    size_t high = low;
    while (high < end && along_at(stretch, high) - along_at(stretch, low) <= length)
        enter(stretch, high++);
    judge(stretch, low, high);
    while (high < end) {
        if (along_at(stretch, high) - along_at(stretch, low) <= length)
            enter(stretch, high++);
        else
            leave(stretch, low++);
        judge(stretch, low, high);
    }
    while (low < high)
        leave(stretch, low++);
}

static bool is_after_gap(const Stretch *stretch, size_t index)
{
    const double feature = stretch->evidence->min_feature;
    return feature == 0 || along_at(stretch, index) - along_at(stretch, index - 1) > feature;
}

static void slide_along_path(Stretch *stretch)
{
    const size_t count = stretch->count;
    size_t start = 0, end = count;
    if (stretch->evidence->fit->closed) {
        for (start = 1; start <= count && !is_after_gap(stretch, start);)
            start++;
        const double overlap = 2 * stretch->evidence->min_feature;
        end = start <= count ? start + count : count;
        while (start > count && stretch->length > overlap && end + 1 < 2 * count &&
               along_at(stretch, end - 1) <= along_at(stretch, count) + overlap)
            end++;
        start = start <= count ? start : 0;
    }
    for (size_t next = start + 1; start < end; next++) {
        if (next == end || is_after_gap(stretch, next)) {
            slide(stretch, start, next);
            start = next;
        }
    }
}

static bool report_miss(const Stretch *stretch, ScError *error)
{
    const ScPoint at = stretch->proof->misses.items[0];
    const double tolerance = stretch->evidence->options->tolerance, feature = stretch->evidence->min_feature;
    if (feature == 0)
        return error_set(error, SC_UNVERIFIED, "the path misses the point at (%.3f, %.3f); the tolerance is %g mm",
                         at.x, at.y, tolerance);
    return error_set(error, SC_UNVERIFIED,
                     "over %g mm about (%.3f, %.3f), half the points lie to one side of the path by more than the "
                     "tolerance of %g mm",
                     2 * feature, at.x, at.y, tolerance);
}

bool medians_hold(const Evidence *evidence, const Legs *legs, const Legs *ruler, Medians *medians, Proof *proof,
                  ScError *error)
{
    const size_t count = evidence->contour->count;
    Stretch stretch = {evidence, malloc((count + 1) * sizeof(Reading)), .proof = proof};
    *medians = (Medians){0};
    proof->roles = malloc(count + 1);
    if (proof->roles)
        memcpy(proof->roles, evidence->fit->roles, count);
    bool done = stretch.readings && proof->roles && match_points(&stretch, legs, ruler, medians);
    if (done && stretch.count > 0) {
        thin_burrs(&stretch);
        done = sort_along_path(&stretch);
    }
    if (done && stretch.count > 0)
        slide_along_path(&stretch);
    free(stretch.readings);
    if (!done || stretch.no_memory)
        return error_no_memory(error);
    if (stretch.count == 0)
        return error_set(error, SC_UNVERIFIED, "no point is kept");
    medians->largest = evidence->options->tolerance * (double)stretch.bound / GRADES;
    return !stretch.failed || report_miss(&stretch, error);
}
