/* Strokes are joined end to end, the nearest ends first. */
#include "adapters/sources/dxf/loops.h"

#include <stdlib.h>

#include "adapters/drawn/drawn.h"
#include "adapters/sources/dxf/index.h"
#include "core/base/array.h"
#include "core/base/error.h"

enum {
    MOST_NEIGHBOURS = 16, /* of one end; bounds the work where very many strokes meet */
    MOST_DOUBTS = 50,     /* a drawing with more needs mending in CAD, and a longer list would not help */
};

static const double MOST_SHIFT = 1.42; /* of an arc of half a turn, over the distance by which both its ends move */

static const size_t FREE = SIZE_MAX;

/* Stroke s has the ends 2 s, where it starts, and 2 s + 1. */
typedef struct {
    ScPoint at;
    size_t partner; /* or FREE */
    bool taken;     /* into a contour */
} End;

typedef struct {
    double distance;
    size_t a, b;
} Link;

typedef struct {
    const Drawing *drawing;
    const JoinOptions *options;
    Scan *scan;
    End *ends;
    size_t end_count;
    BoxIndex index;
    struct {
        Link *items;
        size_t count, capacity;
    } links;
    Sides chain;
    double moved; /* the farthest that an end in the chain has been moved */
} Joiner;

static Bounds box_of(const void *ends, size_t end)
{
    return bounds_of_point(((const End *)ends)[end].at);
}

static bool find_links(Joiner *joiner, size_t a)
{
    const double reach = joiner->options->reach;
    BoxWalk walk;
    box_walk_start(&walk, &joiner->index.tree, bounds_grow(bounds_of_point(joiner->ends[a].at), reach));
    for (size_t b, seen = 0; seen < MOST_NEIGHBOURS && box_index_next(&joiner->index, &walk, &b);) {
        const double distance = vec_distance(joiner->ends[a].at, joiner->ends[b].at);
        if (b <= a || distance > reach)
            continue;
        if (a / 2 == b / 2 && !stroke_is_closed(joiner->drawing, joiner->drawing->strokes.items[a / 2], distance))
            continue;
        /* A stroke that closes by itself is whole, whatever else ends there. */
        const bool whole = a / 2 == b / 2 && distance <= SC_MIN_TOLERANCE;
        if (!LIST_PUSH(&joiner->links, (Link){whole ? -1 : distance, a, b}))
            return false;
        seen++;
    }
    return true;
}

static int by_distance(const void *a, const void *b)
{
    const Link *first = a, *second = b;
    if (first->distance != second->distance)
        return first->distance < second->distance ? -1 : 1;
    if (first->a != second->a)
        return first->a < second->a ? -1 : 1;
    return (first->b > second->b) - (first->b < second->b);
}

/* Whether the end is joined to another stroke at the very place of `link`, so that either way is as good. */
static bool is_fork(const Joiner *joiner, size_t end, const Link *link)
{
    const size_t partner = joiner->ends[end].partner;
    return partner != FREE && partner / 2 != end / 2 && link->distance <= SC_MIN_TOLERANCE;
}

static bool pair_ends(Joiner *joiner)
{
    if (joiner->links.count > 0)
        qsort(joiner->links.items, joiner->links.count, sizeof(Link), by_distance);
    Doubts *doubts = &joiner->scan->doubts;
    for (const Link *link = joiner->links.items; link && link < joiner->links.items + joiner->links.count; link++) {
        End *a = &joiner->ends[link->a], *b = &joiner->ends[link->b];
        if (a->partner == FREE && b->partner == FREE) {
            a->partner = link->b;
            b->partner = link->a;
            continue;
        }
        bool told = doubts->count >= MOST_DOUBTS;
        for (size_t i = 0; !told && i < doubts->count; i++)
            told = vec_distance(doubts->items[i].at, a->at) <= joiner->options->reach;
        if (!told && (is_fork(joiner, link->a, link) || is_fork(joiner, link->b, link)) &&
            !doubt_add(doubts, SC_DOUBT_SOURCE, a->at, 0, "remove the extra lines, or choose layers with --layers",
                       "more than two lines of the drawing end here, so the outline could go either way"))
            return false;
    }
    return true;
}

/* Makes *after start where *before ends, or returns false if a line must join them. */
static bool move_together(Joiner *joiner, Side *before, Side *after)
{
    const double gap = vec_distance(before->end, after->start);
    if (gap > joiner->options->tolerance)
        return false;
    joiner->moved = fmax(joiner->moved, gap / 2);
    before->end = after->start = vec_step(before->end, vec_sub(after->start, before->end), 0.5);
    return true;
}

static bool bridge(Joiner *joiner, ScPoint from, ScPoint to)
{
    Omissions *omissions = &joiner->scan->omissions;
    if (!LIST_PUSH(&joiner->chain, (Side){from, to, 0, false}) ||
        !omission_add(omissions, SC_OMISSION_GAP, vec_scale(vec_add(from, to), 0.5), vec_distance(from, to)))
        return false;
    omissions->items[omissions->count - 1].contour = joiner->scan->contours.count;
    return true;
}

static bool add_stroke(Joiner *joiner, size_t entry)
{
    const Stroke stroke = joiner->drawing->strokes.items[entry / 2];
    const Side *sides = joiner->drawing->sides.items + stroke.first;
    Sides *chain = &joiner->chain;
    joiner->ends[entry].taken = joiner->ends[entry ^ 1].taken = true;
    for (size_t i = 0; i < stroke.count; i++) {
        Side side = entry % 2 ? side_reversed(sides[stroke.count - 1 - i]) : sides[i];
        Side *last = chain->count > 0 ? &chain->items[chain->count - 1] : NULL;
        if (last && !move_together(joiner, last, &side) && !bridge(joiner, last->end, side.start))
            return false;
        if (!LIST_PUSH(chain, side))
            return false;
    }
    return true;
}

/* The free end that is nearest to this one, which is free too. */
static ScPoint nearest_free_end(const Joiner *joiner, size_t end, size_t other_end)
{
    const ScPoint at = joiner->ends[end].at;
    ScPoint best = joiner->ends[other_end].at;
    for (size_t i = 0; i < joiner->end_count; i++) {
        if (i != end && joiner->ends[i].partner == FREE &&
            vec_distance(at, joiner->ends[i].at) < vec_distance(at, best))
            best = joiner->ends[i].at;
    }
    return best;
}

static bool doubt_gap(Joiner *joiner, size_t end, size_t other_end)
{
    Doubts *doubts = &joiner->scan->doubts;
    if (doubts->count >= MOST_DOUBTS)
        return true;
    const ScPoint at = joiner->ends[end].at, next = nearest_free_end(joiner, end, other_end);
    for (size_t i = 0; i < doubts->count; i++) {
        if (doubts->items[i].size == vec_distance(at, next) && vec_equal(doubts->items[i].at, next))
            return true;
    }
    if (!doubt_add(doubts, SC_DOUBT_SOURCE, at, vec_distance(at, next),
                   "close it in the drawing, or give --join with more than the gap; give --open if it is meant",
                   "a line of the drawing ends with a gap of %.3f mm to the next free end", vec_distance(at, next)))
        return false;
    doubts->items[doubts->count - 1].contour = joiner->scan->contours.count;
    return true;
}

/* Moving ends together can leave a side with no length. */
static void drop_empty_sides(Sides *chain)
{
    size_t kept = 0;
    for (size_t i = 0; i < chain->count; i++) {
        if (!vec_equal(chain->items[i].start, chain->items[i].end))
            chain->items[kept++] = chain->items[i];
    }
    chain->count = kept;
}

/* The arcs for its curves get what the moving of its ends has left of the tolerance. */
static bool set_contour(const Joiner *joiner, bool closed)
{
    Scan *scan = joiner->scan;
    const double tolerance = joiner->options->tolerance, shift = MOST_SHIFT * joiner->moved;
    double reached;
    if (!drawn_set_contour(scan, scan->contours.count, &joiner->chain, closed, tolerance - shift, &reached))
        return false;
    scan->curve_error = fmax(scan->curve_error, shift + (reached > 0 ? reached + SAMPLING_SHARE * tolerance : 0));
    return true;
}

/* From a free end, or from anywhere in a loop. False when memory runs out. */
static bool add_contour(Joiner *joiner, size_t first)
{
    Sides *chain = &joiner->chain;
    chain->count = 0;
    joiner->moved = 0;
    size_t last = first;
    for (size_t entry = first; entry != FREE && !joiner->ends[entry].taken; entry = joiner->ends[last].partner) {
        if (!add_stroke(joiner, entry))
            return false;
        last = entry ^ 1;
    }
    const ScClosure closure = joiner->options->closure;
    const bool closed = joiner->ends[first].partner != FREE || (closure == SC_CLOSURE_CLOSED && chain->count > 1);
    Side *tail = &chain->items[chain->count - 1];
    if (closed && !move_together(joiner, tail, chain->items) && !bridge(joiner, tail->end, chain->items[0].start))
        return false;
    if (!closed && closure != SC_CLOSURE_OPEN && !(doubt_gap(joiner, first, last) && doubt_gap(joiner, last, first)))
        return false;
    drop_empty_sides(chain);
    return chain->count == 0 || set_contour(joiner, closed);
}

/* Goes back from the stroke's start to a free end; in a loop, it is the start itself. */
static size_t first_end(const Joiner *joiner, size_t stroke)
{
    size_t end = 2 * stroke;
    while (joiner->ends[end].partner != FREE) {
        end = joiner->ends[end].partner ^ 1;
        if (end == 2 * stroke)
            break;
    }
    return end;
}

static bool join(Joiner *joiner)
{
    const Drawing *drawing = joiner->drawing;
    for (size_t s = 0; s < drawing->strokes.count; s++) {
        const Stroke stroke = drawing->strokes.items[s];
        joiner->ends[2 * s] = (End){drawing->sides.items[stroke.first].start, FREE, false};
        joiner->ends[2 * s + 1] = (End){drawing->sides.items[stroke.first + stroke.count - 1].end, FREE, false};
    }
    bool done = box_index_build(&joiner->index, joiner->ends, joiner->end_count, box_of);
    for (size_t end = 0; done && end < joiner->end_count; end++)
        done = find_links(joiner, end);
    done = done && pair_ends(joiner);
    for (size_t s = 0; done && s < drawing->strokes.count && joiner->scan->contours.count <= SC_MAX_CONTOURS; s++)
        done = joiner->ends[2 * s].taken || add_contour(joiner, first_end(joiner, s));
    return done;
}

bool drawing_join(const Drawing *drawing, const JoinOptions *options, Scan *scan, ScError *error)
{
    Joiner joiner = {.drawing = drawing, .options = options, .scan = scan, .end_count = 2 * drawing->strokes.count};
    joiner.ends = calloc(joiner.end_count, sizeof *joiner.ends);
    const bool done = joiner.ends && join(&joiner);
    box_index_free(&joiner.index);
    free(joiner.ends);
    free(joiner.links.items);
    free(joiner.chain.items);
    if (!done)
        return error_no_memory(error);
    return scan->contours.count <= SC_MAX_CONTOURS ||
           error_set(error, SC_REFUSED, "the drawing passes the limit of %d contours", SC_MAX_CONTOURS);
}
