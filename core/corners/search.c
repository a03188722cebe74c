#include "core/corners/search.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/corners/anchors.h"
#include "core/corners/missed.h"
#include "core/corners/models.h"
#include "core/corners/rebuild.h"

/* Each way from a window's middle. */
#define TRUSTED_CELLS (WINDOW_FINE - 1)   /* a joint farther out is seen too coarsely, and is left to its own anchor */
#define DECIDED_CELLS (TRUSTED_CELLS - 3) /* a joint within these is seen as well as any window can */

static void claim(Finder *finder, ptrdiff_t first, ptrdiff_t last)
{
    for (ptrdiff_t i = first; i < last; i++)
        if (trace_has(finder->trace, i))
            finder->claimed[trace_wrap(finder->trace, i)] = true;
}

/* The point near an anchor that sticks out farthest. */
static ptrdiff_t tip_of(const Trace *trace, const Anchor *anchor)
{
    const ptrdiff_t reach = fewer(2 * anchor->scale, trace->count / 2);
    const ptrdiff_t first = anchor->index - fewer(reach, trace_room(trace, anchor->index, -1));
    const ptrdiff_t last = anchor->index + fewer(reach + 1, trace_room(trace, anchor->index, 1));
    const ScPoint start = trace_point(trace, first), end = trace_point(trace, last);
    ptrdiff_t tip = anchor->index;
    double farthest = 0;
    for (ptrdiff_t i = first + 1; i < last; i++) {
        const double distance = chord_distance(trace_point(trace, i), start, end);
        if (distance > farthest) {
            farthest = distance;
            tip = i;
        }
    }
    return trace_wrap(trace, tip);
}

/* A corner claims its own chord, and those of its tip: another window may put the same corner on one of them. A long
 * chord that only ends in the corner is a side, with a corner of its own at the other end. */
static bool add_corner(Finder *finder, const Window *window, Corner corner)
{
    const Trace *trace = finder->trace;
    const double tip = greater(window->size, trace->blur / 2);
    const bool is_on_point = vec_equal(corner.at, trace_point(trace, corner.after));
    ptrdiff_t ends[] = {corner.after, corner.after + !is_on_point};
    for (int side = 0; side < 2; side++) {
        const int direction = side ? 1 : -1;
        while (trace_has(trace, ends[side] + direction) && ends[1] - ends[0] < trace->count / 4 * (side + 1) &&
               vec_distance(trace_point(trace, ends[side]), corner.at) <= tip &&
               vec_distance(trace_point(trace, ends[side] + direction), corner.at) <= 2 * tip + trace->spacing)
            ends[side] += direction;
    }
    bool is_known = finder_is_claimed(finder, ends[0], ends[1]);
    for (ptrdiff_t i = corner.after; i <= corner.after + 1; i++)
        is_known = is_known || ((finder->flags[trace_wrap(trace, i)] & POINT_IN_TIP) &&
                                vec_distance(trace_point(trace, i), corner.at) <= tip);
    if (is_known)
        return true;
    claim(finder, ends[0], ends[1]);
    for (ptrdiff_t i = corner.after; i <= corner.after + 1; i++)
        finder->flags[trace_wrap(trace, i)] |= vec_distance(trace_point(trace, i), corner.at) <= tip ? POINT_IN_TIP : 0;
    corner.after = trace_wrap(trace, corner.after);
    return LIST_PUSH(finder->corners, corner);
}

static bool is_trusted(const Window *window, const Link *link)
{
    return abs(link->first - window->middle) <= TRUSTED_CELLS;
}

typedef struct {
    ptrdiff_t first, end;
} Span;

/* Of those cells from `first` up to `end` that are within `reach` of the middle. */
static Span points_within(const Window *window, int first, int end, int reach)
{
    first = first > window->middle - reach ? first : window->middle - reach;
    end = end < window->middle + reach ? end : window->middle + reach;
    return first < end ? (Span){window->cells[first].first, window->cells[end].first} : (Span){0, 0};
}

static bool take_fillet(Finder *finder, const Window *window, const Chain *chain, int j)
{
    const Link *link = chain->links + j;
    Fillet fillet;
    if (!rebuild_fillet(finder->trace, window, chain, j, &fillet) || link[0].first > window->middle + TRUSTED_CELLS ||
        link[1].first < window->middle - TRUSTED_CELLS)
        return true;
    /* A coarse cell at either end may reach round the next corner. */
    const ptrdiff_t first =
        is_trusted(window, link) ? window->cells[link[0].first].first - 1 : window->cells[link[0].first + 1].first;
    const ptrdiff_t last = window->cells[link[1].first - !is_trusted(window, link + 1)].first;
    if (finder_is_claimed(finder, first, last))
        return true;
    const double longest = LONG_STEP * rebuild_step_on(finder->trace, window, chain, j);
    for (ptrdiff_t i = first; i < last; i++)
        if (vec_length(trace_chord(finder->trace, i)) <= longest)
            claim(finder, i, i + 1);
    /* One of the arcs that stand for a free-form curve is about as curved as its neighbours, and rounds no corner. */
    const double beside = greater(fabs(link[-1].arc.curvature), fabs(link[1].arc.curvature));
    return LONG_STEP * beside * fillet.radius > 1 || LIST_PUSH(finder->fillets, fillet);
}

static bool is_central(const Window *window, const Chain *chain, int j)
{
    return j > 0 && j < chain->count && chain->links[j].kinked &&
           abs(chain->links[j].first - window->middle) <= DECIDED_CELLS;
}

/* A corner off the middle has one side seen coarsely, and gets a window of its own. But the two ends of a chamfer stand
 * or fall together, and a window on the very tip of a cusp may take both sides for one. */
static bool take_corner(Finder *finder, const Window *window, const Chain *chain, int j, Corner corner,
                        Anchors *anchors)
{
    if (is_trusted(window, chain->links + j) &&
        (fabs(chain->links[j].turn) > CUSP_TURN || is_central(window, chain, j) || is_central(window, chain, j - 1) ||
         is_central(window, chain, j + 1)))
        return add_corner(finder, window, corner);
    return LIST_PUSH(anchors, (Anchor){trace_wrap(finder->trace, corner.after), 1, 0});
}

/* A side explains its points only between ordinary steps: any two points lie on a line, however far apart. */
static void take_side(Finder *finder, const Window *window, const Chain *chain, int j)
{
    const Trace *trace = finder->trace;
    const double longest = LONG_STEP * rebuild_step_on(trace, window, chain, j);
    const Span span = points_within(window, chain->links[j].first + (j == 0),
                                    chain_link_end(chain, j) - (j + 1 == chain->count), TRUSTED_CELLS);
    for (ptrdiff_t i = span.first; i < span.end && longest > 0; i++)
        if (greater(vec_square(trace_chord(trace, i - 1)), vec_square(trace_chord(trace, i))) <= longest * longest)
            finder->flags[trace_wrap(trace, i)] |= POINT_EXPLAINED;
}

/* A kink that cannot be rebuilt leaves the points beside it to the rule for vertices. */
static bool take_chain(Finder *finder, const Window *window, const Chain *chain, Anchors *anchors)
{
    bool is_open[CHAIN_LINKS + 1] = {false};
    for (int j = 1; j < chain->count; j++) {
        Corner corner;
        const bool found = rebuild_corner(finder->trace, window, chain, j, &corner);
        is_open[j] = !found && fabs(chain->links[j].turn) >= LEAST_CORNER;
        if (found && !take_corner(finder, window, chain, j, corner, anchors))
            return false;
    }
    for (int j = 0; j < chain->count; j++) {
        if (j > 0 && !take_fillet(finder, window, chain, j))
            return false;
        if (!is_open[j] && !is_open[j + 1])
            take_side(finder, window, chain, j);
    }
    return true;
}

static bool try_anchor(Finder *finder, const Anchor *anchor, Anchors *anchors)
{
    const Trace *trace = finder->trace;
    if (finder_is_claimed(finder, anchor->index - anchor->scale / 2, anchor->index + 1 + anchor->scale / 2))
        return true;
    finder->flags[tip_of(trace, anchor)] |= POINT_SUSPECT;
    if ((finder->flags[anchor->index] & POINT_DECIDED) || !missed_applies(trace, anchor->index))
        return true;
    Window window;
    Chain chain;
    window_gather(trace, anchor->index, lesser(anchor->step, trace->spacing) * (double)anchor->scale / WINDOW_FINE,
                  &window);
    if (!models_choose(&window, &chain))
        return true;
    const Span middle = points_within(&window, 0, window.count, DECIDED_CELLS - 1);
    for (ptrdiff_t i = middle.first; i < middle.end; i++)
        finder->flags[trace_wrap(trace, i)] |= POINT_DECIDED;
    rebuild_sharpen(trace, &chain);
    return take_chain(finder, &window, &chain, anchors);
}

bool search_anchors(Finder *finder)
{
    Anchors anchors = {0};
    bool done = anchors_find(finder->trace, finder->options, &anchors);
    for (size_t k = 0; done && k < anchors.count; k++) {
        const Anchor anchor = anchors.items[k]; /* the list may grow, and move */
        done = try_anchor(finder, &anchor, &anchors);
    }
    free(anchors.items);
    return done;
}
