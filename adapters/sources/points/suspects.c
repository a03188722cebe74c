/* Rows that nothing in the file sets apart, but that make an unlikely contour. Each reading could be meant, so they are
 * doubts. */
#include "adapters/sources/points/track.h"

#include "core/geometry/chord.h"

enum {
    MOST_VERTICES = 64, /* of polygons that are looked through; more rows are a scan, whose seams show by its steps */
};

static const double LONG_SIDE_SHARE = 0.1; /* of the contour's size; shorter steps cross by noise */
static const double CLEAR_CROSSING = 0.5;  /* the sine of 30 degrees; a second pass crosses the first at less */
static const double STRAIGHT_ON = 0.996; /* the cosine of 5 degrees: a drawing goes on from an arc with one long line */

static bool cross_clearly(const Row *a, const Row *b, const Row *c, const Row *d, double least_length, ScPoint *at)
{
    const ScPoint first = vec_sub(b->at, a->at), second = vec_sub(d->at, c->at);
    return lesser(vec_length(first), vec_length(second)) > least_length &&
           fabs(vec_cross(first, second)) > CLEAR_CROSSING * vec_length(first) * vec_length(second) &&
           sides_cross(a->at, b->at, c->at, d->at) && chords_cross(a->at, b->at, c->at, d->at, at);
}

/* Two polygons with nothing between them mostly cross as one. So does one with a placeholder among its vertices. */
static bool doubt_crossing(const Track *track, Doubts *doubts)
{
    const Row *rows = track->first;
    for (size_t i = 0; i < track->count; i++) {
        for (size_t k = i + 2; k < track->count; k++) {
            ScPoint at;
            if (cross_clearly(&rows[i], &rows[i + 1], &rows[k], &rows[(k + 1) % track->count],
                              LONG_SIDE_SHARE * track->reach, &at))
                return doubt_add(doubts, SC_DOUBT_SOURCE, at, 0,
                                 "put a blank line between contours, and # before rows that are no points",
                                 "the sides that start on lines %u and %u cross: the rows may be two contours, or one "
                                 "may be no point",
                                 rows[i].line, rows[k].line);
        }
    }
    return true;
}

/* `scan` is the contour without the row `end`, and `inward` (1 or -1) leads from that row into it. */
static bool doubt_far_end(const Row *end, ptrdiff_t inward, const Track *scan, Doubts *doubts)
{
    const ScPoint jump = vec_sub(end[inward].at, end->at), step = vec_sub(end[2 * inward].at, end[inward].at);
    const double length = vec_length(jump);
    if (length <= greater(LONGEST_SPIKE, greater(FAR_JUMP * scan->longest, FAR_SHARE * scan->reach)) || end->corner ||
        end[inward > 0].after_invalid || vec_dot(jump, step) > STRAIGHT_ON * length * vec_length(step))
        return true;
    return doubt_add(doubts, SC_DOUBT_SOURCE, end->at, length,
                     "put # before it if it is no point of the part, or 'corner' after it if it is",
                     "line %u is %.4g mm from the rest of its contour, and may be a count or a mean", end->line,
                     length);
}

static bool ends_with_jump(const Row *end, ptrdiff_t inward)
{
    return vec_distance(end->at, end[inward].at) > FAR_JUMP * vec_distance(end[inward].at, end[2 * inward].at);
}

static bool doubt_far_ends(const Row *first, size_t count, Doubts *doubts)
{
    const Row *last = first + count - 1;
    const bool before = ends_with_jump(first, 1), after = ends_with_jump(last, -1);
    if ((!before && !after) || vec_equal(first->at, last->at))
        return true;
    const Track scan = track_of(first + before, count - before - after);
    if (track_is_closed(&scan))
        return true;
    return (!before || doubt_far_end(first, 1, &scan, doubts)) && (!after || doubt_far_end(last, -1, &scan, doubts));
}

static bool doubt_contour(const Row *first, const ScContour *contour, Doubts *doubts)
{
    const ScClosure closure = contour->closure;
    if (contour->count <= MOST_VERTICES && closure != SC_CLOSURE_OPEN) {
        const Track track = track_of(first, contour->count);
        if ((closure == SC_CLOSURE_CLOSED || track_may_be_closed(&track)) && !doubt_crossing(&track, doubts))
            return false;
    }
    return contour->count < FEW_VERTICES || closure == SC_CLOSURE_CLOSED ||
           doubt_far_ends(first, contour->count, doubts);
}

/* Bulges, and a circle's points in any order, make other sides than those between the rows. */
bool rows_doubt_suspects(const Rows *rows, Scan *scan)
{
    const Row *first = rows->items;
    for (size_t c = 0; c < scan->contours.count; first += scan->contours.items[c++].count) {
        const ContourFacts *facts = scan_facts(scan, c);
        const size_t earlier = scan->doubts.count;
        while (first->stray)
            first++;
        if (!facts->bulges && !facts->circle && !doubt_contour(first, &scan->contours.items[c], &scan->doubts))
            return false;
        for (size_t i = earlier; i < scan->doubts.count; i++)
            scan->doubts.items[i].contour = c;
    }
    return true;
}
