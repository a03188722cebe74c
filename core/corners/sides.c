#include "core/corners/sides.h"

#include <string.h>

#include "core/corners/prices.h"
#include "core/corners/taubin.h"
#include "core/geometry/curves.h"

#define NEAR_CELLS (WINDOW_FINE + JOINT_CELLS) /* from the middle: a joint farther out only ends the side */

/* The cheapest division of the cells before some cell. */
typedef struct {
    double cost;
    int first; /* of its last side */
    bool curved;
} Division;

typedef struct {
    int first, end;
    bool curved;
} Side;

/* Points that double back fit a line, but are no side. */
static bool doubles_back(const Cell *cell)
{
    return vec_dot(vec_sub(cell->at, cell[-1].at), vec_sub(cell[1].at, cell->at)) < 0 &&
           vec_dot(vec_sub(cell->at, cell[-2].at), vec_sub(cell[2].at, cell->at)) < 0;
}

/* A side that may be the last of the best division. */
typedef struct {
    int first;
    double cost; /* of its division, when that was last worked out; more cells can only add to it */
} OpenSide;

static const double OPENING = PRICE_LINK + PRICE_KINK;

/* Makes the side the last of the best division up to cell `last`, if it is cheaper. */
static void try_side(const CircleSums *before, OpenSide *side, int last, Division *best)
{
    Division *next = best + last + 1;
    if (side->cost + OPENING >= next->cost)
        return;
    const CircleSums sums = circle_sums_less(before + last + 1, before + side->first);
    const Misfits misfits = last - side->first > 1 ? taubin_misfits(&sums) : (Misfits){0, 0};
    side->cost = best[side->first].cost + lesser(misfits.line, misfits.circle + PRICE_CURVE);
    if (side->cost + OPENING < next->cost)
        *next = (Division){side->cost + OPENING, side->first, misfits.circle + PRICE_CURVE < misfits.line};
}

/* Any side's sums are the difference of two of these. They run outwards from the middle, so that the small cells there
 * are not lost in the rounding of the far ones. */
static void sum_cells(const Window *window, CircleSums *before)
{
    before[window->middle] = (CircleSums){0};
    for (int i = window->middle; i < window->count; i++) {
        before[i + 1] = before[i];
        circle_sums_add(before + i + 1, window->cells[i].at, window->cells[i].spread, window->cells[i].weight);
    }
    for (int i = window->middle - 1; i >= 0; i--) {
        before[i] = before[i + 1];
        circle_sums_add(before + i, window->cells[i].at, window->cells[i].spread, -window->cells[i].weight);
    }
}

/* R. Bellman's segmentation, "On the approximation of curves by line segments using dynamic programming" (1961). A
 * side that is dearer than the best division can never be the best later on (Killick, Fearnhead and Eckley, 2012). */
static void divide(const Window *window, const CircleSums *before, Division *best)
{
    OpenSide open[WINDOW_CELLS];
    int count = 0;
    best[0] = (Division){0};
    for (int last = 0; last < window->count; last++) {
        best[last + 1] = (Division){best[last].cost + OPENING, last, false};
        for (int k = 0; k < count; k++)
            try_side(before, open + k, last, best);
        const int tried = last > 1 && last + 2 < window->count && doubles_back(window->cells + last) ? 0 : count;
        count = 0;
        for (int k = 0; k < tried; k++)
            if (open[k].cost < best[last + 1].cost)
                open[count++] = open[k];
        open[count++] = (OpenSide){last, best[last].cost};
    }
}

/* In their order. A single cell is no side, and is left to its neighbours. */
static int list_sides(const Window *window, const CircleSums *before, Side *sides)
{
    Division best[WINDOW_CELLS + 1];
    divide(window, before, best);
    int count = 0;
    for (int end = window->count; end > 0; end = best[end].first)
        count += end - best[end].first > 1;
    for (int end = window->count, k = count; end > 0; end = best[end].first)
        if (end - best[end].first > 1)
            sides[--k] = (Side){best[end].first, end, best[end].curved};
    return count;
}

/* The curve starts beside the side's last cell if it `ends` there, or else beside its first. A line takes its
 * direction from both its ends, since that cell may belong to the side round the corner. */
static bool fit_side(const Window *window, const CircleSums *before, Side side, bool ends, Arc *curve)
{
    const CircleSums sums = circle_sums_less(before + side.end, before + side.first);
    const Cell *pair = window->cells + (ends ? side.end - 2 : side.first);
    const ScPoint along = side.curved ? vec_sub(pair[1].at, pair[0].at)
                                      : vec_sub(window->cells[side.end - 1].at, window->cells[side.first].at);
    return taubin_fit(&sums, side.curved, pair[ends].at, along, curve);
}

static ScPoint heading_near(const Arc *arc, ScPoint at)
{
    const ScPoint heading = vec_step(arc->heading, vec_left(vec_sub(at, arc->start)), arc->curvature);
    return vec_dot(heading, heading) > 0 ? vec_unit(heading) : arc->heading;
}

/* Keeps the curvature where it can, and on which side of half a turn the arc is. */
static void end_at(Arc *arc, ScPoint at)
{
    const double chord = vec_distance(arc->start, at), sine = lesser(greater(arc->curvature * chord / 2, -1), 1);
    const double cosine = copysign(sqrt(1 - sine * sine), vec_dot(arc->heading, vec_sub(at, arc->start)));
    if (chord > 0)
        *arc = arc_from_sweep(arc->start, at, arc->curvature == 0 ? 0 : 2 * trig_atan2(sine, cosine));
    else
        arc->length = 0;
}

void sides_join(Chain *chain, int second, ScPoint at)
{
    Link *after = chain->links + second;
    Arc *before = &after[-1].arc;
    if (second == 1) {
        *before = (Arc){at, at, heading_near(before, at), before->curvature, 0};
    } else {
        const ScPoint old = before->heading;
        end_at(before, at);
        after[-1].turn = remainder(after[-1].turn + vec_turn(old, before->heading), 2 * PI);
    }
    after->arc.heading = heading_near(&after->arc, at);
    after->arc.start = at;
    after->turn = vec_turn(heading_near(before, at), after->arc.heading);
}

bool sides_apex(const Chain *chain, int j, ScPoint *apex)
{
    const Link *link = chain->links + j;
    return curves_meet(&link[-1].arc, &link[1].arc, vec_scale(vec_add(link[0].arc.start, link[1].arc.start), 0.5),
                       apex);
}

void sides_remove(Chain *chain, int j, ScPoint apex)
{
    Link *link = chain->links + j;
    link[1].first = (link[0].first + link[1].first) / 2;
    link[1].kinked = true;
    chain->count--;
    memmove(link, link + 1, (size_t)(chain->count - j) * sizeof *link);
    const ScPoint end = link->arc.end;
    sides_join(chain, j, apex);
    if (j + 1 < chain->count)
        sides_join(chain, j + 1, end);
}

/* Where two sides cross, if that is about as near as their cells; otherwise between those. */
static ScPoint find_joint(const Window *window, const Arc *before, int end_before, const Link *after)
{
    const ScPoint a = window->cells[end_before - 1].at, b = window->cells[after->first].at;
    const ScPoint between = vec_scale(vec_add(a, b), 0.5);
    ScPoint at;
    if (!curves_meet(before, &after->arc, between, &at))
        return between;
    const double step = vec_distance(b, window->cells[after->first + 1].at) + vec_distance(a, b);
    const ScPoint arriving = heading_near(before, at), leaving = heading_near(&after->arc, at);
    if (vec_dot(arriving, heading_near(before, a)) < 0 || vec_dot(leaving, after->arc.heading) < 0)
        return between;
    return vec_distance(at, between) <= (vec_dot(arriving, leaving) < 0 ? 4 : 1) * step ? at : between;
}

static void append(Chain *chain, Link link, ScPoint joint)
{
    chain->links[chain->count++] = link;
    sides_join(chain, chain->count - 1, joint);
}

static ScPoint foot_on(const Arc *arc, ScPoint point)
{
    return vec_step(point, vec_left(heading_near(arc, point)), -arc_offset(arc, point));
}

/* Sides that do not meet are joined by a line between their ends, if the chain has a link to `spare`. */
static void add_side(const Window *window, Link link, int end_before, bool spare, Chain *chain)
{
    const Arc *before = &chain->links[chain->count - 1].arc;
    const ScPoint joint = find_joint(window, before, end_before, &link);
    const ScPoint from = foot_on(before, window->cells[end_before - 1].at), to = link.arc.start;
    if (!spare || vec_equal(from, to) ||
        fabs(arc_offset(before, joint)) + fabs(arc_offset(&link.arc, joint)) < window->size) {
        append(chain, link, joint);
        return;
    }
    append(chain, (Link){.arc = arc_from_sweep(from, to, 0), .kinked = true, .first = end_before}, from);
    append(chain, link, to);
}

bool sides_divide(const Window *window, Chain *chain)
{
    Side sides[WINDOW_CELLS] = {0};
    CircleSums before[WINDOW_CELLS + 1];
    sum_cells(window, before);
    int low = 0, high = list_sides(window, before, sides) - 1;
    /* One link is kept free for a fillet or a chamfer. */
    while (low < high) {
        const int back = window->middle - sides[low].end, ahead = sides[high].first - window->middle;
        if (back < NEAR_CELLS && ahead < NEAR_CELLS && high - low + 1 < CHAIN_LINKS)
            break;
        low += back > ahead;
        high -= back <= ahead;
    }
    if (high < 0)
        return false;
    /* A side's last cell may reach round the next corner. */
    sides[low].first += sides[low].first > 0 && sides[low].end - sides[low].first > 4;
    sides[high].end -= sides[high].end < window->count && sides[high].end - sides[high].first > 4;
    *chain = (Chain){.count = 1, .end = sides[high].end, .rounding = chain_usual_rounding(window->trace->blur)};
    for (int k = low; k <= high; k++) {
        Link link = {.curved = sides[k].curved, .kinked = k > low, .first = sides[k].first};
        if (!fit_side(window, before, sides[k], k == low, &link.arc))
            return false;
        if (k == low)
            chain->links[0] = link;
        else
            add_side(window, link, sides[k - 1].end, chain->count + high - k + 1 < CHAIN_LINKS, chain);
    }
    return true;
}
