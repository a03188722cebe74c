/* A tree that halves the strokes by x, by y, or by their offset from one of them, whichever parts them best. */
#include <stdlib.h>

#include "core/verify/torch_strokes.h"
#include "core/verify/track.h"

enum {
    LEAF_STROKES = 8,
    SAMPLES = 16, /* of a node's strokes, that choose how it is halved */
};

typedef enum {
    AXIS_X,
    AXIS_Y,
    AXIS_BAND,
    AXES
} Axis;

/* A node is worth a band if its strokes span it CROWDED times over, and it is at most LONG_BASE times as large as its
 * longest stroke. */
static const double CROWDED = 2;
static const double LONG_BASE = 64;

static const double BAND_SLACK = 1e-6; /* mm: above the error of an offset */

static Range join(Range a, Range b)
{
    return (Range){a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high};
}

static bool meet(Range a, Range b)
{
    return a.low <= b.high && b.low <= a.high;
}

/* Hoare's selection: afterwards no stroke before the middle has a larger key than one from there on. */
static void split_at_middle(Stroke *strokes, size_t count)
{
    const ptrdiff_t middle = (ptrdiff_t)(count / 2);
    for (ptrdiff_t low = 0, high = (ptrdiff_t)count - 1; low < high;) {
        const double pivot = strokes[middle].key;
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (strokes[i].key < pivot)
                i++;
            while (strokes[j].key > pivot)
                j--;
            if (i <= j) {
                const Stroke early = strokes[i];
                strokes[i++] = strokes[j];
                strokes[j--] = early;
            }
        }
        low = j < middle ? i : low;
        high = middle < i ? j : high;
    }
}

static Range band_of(const Stroke *stroke, const Leg *base)
{
    const Range offsets = leg_offsets(&stroke->leg, base);
    return (Range){offsets.low - stroke->width - BAND_SLACK, offsets.high + stroke->width + BAND_SLACK};
}

static Range range_on(const Stroke *stroke, Axis axis, const Leg *base)
{
    if (axis == AXIS_BAND)
        return band_of(stroke, base);
    return axis == AXIS_X ? stroke->x : stroke->y;
}

/* The best axis is the one along which the strokes lie farthest apart for their own extent. */
static Axis choose_axis(const Stroke *strokes, size_t count, const Leg *base)
{
    Axis best = AXIS_X;
    double most = 0;
    for (Axis axis = AXIS_X; axis < AXES; axis++) {
        Range middles = {INFINITY, -INFINITY};
        double extents = BAND_SLACK;
        for (size_t i = 0; i < count; i += 1 + count / SAMPLES) {
            const Range range = range_on(&strokes[i], axis, base);
            middles = join(middles, (Range){range.low + range.high, range.low + range.high});
            extents += range.high - range.low;
        }
        if ((middles.high - middles.low) / extents > most) {
            most = (middles.high - middles.low) / extents;
            best = axis;
        }
    }
    return best;
}

/* NOLINTNEXTLINE(misc-no-recursion): only as deep as the tree */
static void build(StrokeNode *nodes, size_t index, Stroke *strokes, size_t count)
{
    const Range nothing = {INFINITY, -INFINITY};
    StrokeNode *node = &nodes[index];
    *node = (StrokeNode){.x = nothing, .y = nothing, .band = nothing};
    double length = 0;
    for (size_t i = 0; i < count; i++) {
        node->x = join(node->x, strokes[i].x);
        node->y = join(node->y, strokes[i].y);
        node->base = i == 0 || strokes[i].leg.reach > node->base.reach ? strokes[i].leg : node->base;
        length += 2 * strokes[i].leg.reach;
    }
    /* Strokes that are strung out along a path are told apart by their boxes. */
    const double size = node->x.high - node->x.low + node->y.high - node->y.low;
    node->banded = length > CROWDED * size && 2 * node->base.reach * LONG_BASE > size;
    Axis axis = node->x.high - node->x.low > node->y.high - node->y.low ? AXIS_X : AXIS_Y;
    if (node->banded)
        axis = choose_axis(strokes, count, &node->base);
    for (size_t i = 0; i < count; i++) {
        const Range band = node->banded ? band_of(&strokes[i], &node->base) : nothing;
        const Range range = axis == AXIS_BAND ? band : range_on(&strokes[i], axis, NULL);
        node->band = join(node->band, band);
        strokes[i].key = range.low + range.high;
    }
    if (count <= LEAF_STROKES)
        return;
    split_at_middle(strokes, count);
    build(nodes, 2 * index, strokes, count / 2);
    build(nodes, 2 * index + 1, strokes + count / 2, count - count / 2);
}

bool strokes_index(Strokes *strokes)
{
    size_t leaves = 1;
    while (leaves * LEAF_STROKES < strokes->count)
        leaves *= 2;
    strokes->nodes = calloc(2 * leaves, sizeof *strokes->nodes);
    if (strokes->nodes)
        build(strokes->nodes, 1, strokes->items, strokes->count);
    return strokes->nodes != NULL;
}

void strokes_free(Strokes *strokes)
{
    free(strokes->items);
    free(strokes->nodes);
    *strokes = (Strokes){0};
}

typedef struct {
    const Strokes *strokes;
    const Stroke *probe;
    StrokeVisitor *visit;
    void *context;
} Query;

/* A long, bent or slanting probe has a large box, and most small boxes in that are far from it. */
static bool may_touch(const Stroke *probe, Range x, Range y)
{
    if (!meet(x, probe->x) || !meet(y, probe->y))
        return false;
    const ScPoint middle = {(x.low + x.high) / 2, (y.low + y.high) / 2};
    const double beyond =
        fabs(leg_foot(&probe->leg, leg_local(&probe->leg, middle)).offset) - probe->width - BAND_SLACK;
    return beyond <= span_between(middle, (ScPoint){x.low, y.low});
}

/* NOLINTNEXTLINE(misc-no-recursion): only as deep as the tree */
static bool visit_node(const Query *query, size_t index, size_t first, size_t count)
{
    const StrokeNode *node = &query->strokes->nodes[index];
    const Stroke *probe = query->probe;
    if (!may_touch(probe, node->x, node->y) || (node->banded && !meet(node->band, band_of(probe, &node->base))))
        return true;
    if (count > LEAF_STROKES)
        return visit_node(query, 2 * index, first, count / 2) &&
               visit_node(query, 2 * index + 1, first + count / 2, count - count / 2);
    for (size_t i = first; i < first + count; i++) {
        const Stroke *stroke = &query->strokes->items[i];
        if (may_touch(probe, stroke->x, stroke->y) &&
            meet(band_of(stroke, &probe->leg), (Range){-probe->width, probe->width}) &&
            !query->visit(query->context, stroke))
            return false;
    }
    return true;
}

bool strokes_visit(const Strokes *strokes, const Stroke *probe, StrokeVisitor *visit, void *context)
{
    return visit_node(&(Query){strokes, probe, visit, context}, 1, 0, strokes->count);
}
