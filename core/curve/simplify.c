/* Few arcs for a sampled curve: from each junction, the longest line, arc or biarc that keeps the curve's heading at
 * both ends, after Meek and Walton (1992). */
#include "core/curve/sides.h"

#include "core/arcs/biarc.h"
#include "core/base/array.h"
#include "core/geometry/curves.h"

static const double FITTING_SHARE = 0.9; /* of the tolerance: the rest is for the samples, and for a proof by chords */
static const double CORNER_TURN = 0.4 * DEGREE;  /* more than sampling leaves, and less than counts as a kink */
static const double SAME_HEADING = 0.1 * DEGREE; /* one line or arc may miss the curve's heading by this much */
static const double JOINT_SHARES[] = {0.5, 0.35, 0.65, 0.2, 0.8};

/* Sampled sides with no corner between them. */
typedef struct {
    const Side *sides;
    size_t count;
    double tolerance;
} SmoothRun;

typedef struct {
    Arc arcs[2];
    size_t count;
} Cover;

/* At the start of a side, or for `count` at the end of the last. */
static Pose pose_at(const SmoothRun *run, size_t index)
{
    const bool last = index == run->count;
    const Arc arc = side_arc(&run->sides[index - last]);
    return last ? (Pose){arc.end, arc_end_heading(&arc)} : (Pose){arc.start, arc.heading};
}

static bool is_near(const Cover *cover, ScPoint point, double tolerance)
{
    return arc_distance(&cover->arcs[0], point) <= tolerance ||
           (cover->count == 2 && arc_distance(&cover->arcs[1], point) <= tolerance);
}

static bool lies_along(const Arc *base, const Arc *piece, double tolerance)
{
    if (arc_distance(base, piece->start) > tolerance || arc_distance(base, piece->end) > tolerance)
        return false;
    const Offsets offsets = curve_offsets(base, piece);
    return offsets.least >= -tolerance && offsets.most <= tolerance;
}

/* A piece that passes the joint of a biarc is halved, until it is too short to stray between its ends. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static bool holds(const Cover *cover, const Arc *piece, double tolerance)
{
    if (!is_near(cover, piece->end, tolerance))
        return false;
    if (lies_along(&cover->arcs[0], piece, tolerance) ||
        (cover->count == 2 && lies_along(&cover->arcs[1], piece, tolerance)) ||
        piece->length <= SAMPLING_SHARE * tolerance)
        return true;
    const Arc first = curve_slice(piece, 0, piece->length / 2),
              second = curve_slice(piece, piece->length / 2, piece->length);
    return holds(cover, &first, tolerance) && holds(cover, &second, tolerance);
}

static bool follows(const SmoothRun *run, size_t from, size_t to, const Cover *cover)
{
    for (size_t i = from; i < to; i++) {
        const Arc sample = side_arc(&run->sides[i]);
        if (!holds(cover, &sample, run->tolerance))
            return false;
    }
    return true;
}

static bool find_cover(const SmoothRun *run, size_t from, size_t to, Cover *cover)
{
    const Pose start = pose_at(run, from), end = pose_at(run, to);
    if (vec_equal(start.at, end.at))
        return false;
    const ScPoint chord = vec_sub(end.at, start.at);
    const double before = vec_turn(start.heading, chord), after = vec_turn(chord, end.heading);
    if (fabs(before - after) <= 2 * SAME_HEADING && fabs(before + after) <= PI) {
        const bool straight = fabs(before) <= SAME_HEADING && fabs(after) <= SAME_HEADING;
        *cover = (Cover){{arc_from_sweep(start.at, end.at, straight ? 0 : before + after)}, 1};
        if (follows(run, from, to, cover))
            return true;
    }
    cover->count = 2;
    for (size_t i = 0; i < COUNT_OF(JOINT_SHARES); i++) {
        if (biarc_between(start, end, JOINT_SHARES[i], cover->arcs) && curve_sweep(&cover->arcs[0]) <= PI &&
            curve_sweep(&cover->arcs[1]) <= PI && follows(run, from, to, cover))
            return true;
    }
    return false;
}

/* Doubles the reach until it fails, then halves the difference. Returns the index at which the cover ends. */
static size_t longest_cover(const SmoothRun *run, size_t from, Cover *best)
{
    *best = (Cover){{side_arc(&run->sides[from])}, 1};
    size_t good = from + 1, bad = run->count + 1;
    while (good + 1 < bad) {
        const size_t doubled = 2 * good - from < run->count ? 2 * good - from : run->count;
        const size_t to = bad > run->count ? doubled : (good + bad) / 2;
        Cover cover;
        if (find_cover(run, from, to, &cover)) {
            *best = cover;
            good = to;
        } else {
            bad = to;
        }
    }
    return good;
}

static bool simplify_run(const SmoothRun *run, Sides *sides)
{
    for (size_t from = 0; from < run->count;) {
        Cover cover;
        from = longest_cover(run, from, &cover);
        for (size_t i = 0; i < cover.count; i++) {
            if (!LIST_PUSH(sides, side_of_arc(&cover.arcs[i])))
                return false;
        }
    }
    return true;
}

/* CAD programs often write a round hole as a spline. Finds the two halves of the circle that a closed run is. */
static bool find_circle(const SmoothRun *run, Cover *cover)
{
    const ScPoint start = run->sides[0].start;
    if (!vec_equal(start, run->sides[run->count - 1].end))
        return false;
    Bounds bounds = bounds_of_nothing();
    for (size_t i = 0; i < run->count; i++) {
        const Arc arc = side_arc(&run->sides[i]);
        bounds = bounds_join(bounds, curve_bounds(&arc));
    }
    const ScPoint centre = vec_scale(vec_add(bounds.least, bounds.most), 0.5),
                  size = vec_sub(bounds.most, bounds.least);
    const ScPoint spoke = {(size.x + size.y) / 4, 0}, east = vec_add(centre, spoke), west = vec_sub(centre, spoke);
    const double sweep = copysign(PI, vec_cross(vec_sub(start, centre), pose_at(run, 0).heading));
    if (!(spoke.x > run->tolerance))
        return false;
    *cover = (Cover){{arc_from_sweep(east, west, sweep), arc_from_sweep(west, east, sweep)}, 2};
    return follows(run, 0, run->count, cover);
}

static bool goes_on_smoothly(const Side *side, const Side *next)
{
    if (!side->sampled || !next->sampled)
        return false;
    const Arc before = side_arc(side), after = side_arc(next);
    return fabs(vec_turn(arc_end_heading(&before), after.heading)) <= CORNER_TURN;
}

bool sides_simplify(const Side *chain, size_t count, double tolerance, Sides *sides)
{
    for (size_t first = 0, end = 1; first < count; first = end++) {
        while (end < count && goes_on_smoothly(&chain[end - 1], &chain[end]))
            end++;
        const SmoothRun run = {chain + first, end - first, FITTING_SHARE * tolerance};
        Cover circle;
        if (run.count == count && chain->sampled && find_circle(&run, &circle))
            return LIST_PUSH(sides, side_of_arc(&circle.arcs[0])) && LIST_PUSH(sides, side_of_arc(&circle.arcs[1]));
        if (chain[first].sampled ? !simplify_run(&run, sides) : !LIST_PUSH(sides, chain[first]))
            return false;
    }
    return true;
}
