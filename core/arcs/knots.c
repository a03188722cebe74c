#include "core/arcs/knots.h"

#include <stdlib.h>

/* In tolerances: noise below this does no harm at a junction. */
#define QUIET_NOISE 0.05
/* In tolerances: junctions closer than this give a method no real choice. */
#define BLOCK_LENGTH 2.0
/* Ends that are tried beyond an arc's reach, each half as far as the last. */
#define LEAPS 4
/* In tolerances: a block with a point this far off the trend has a shape of its own, and keeps all its points. */
#define STRAIGHT_BLOCK 1.5

enum {
    NOISY_BLOCK = 4,     /* points, among which one is nearly always quiet */
    REACH_PRECISION = 64 /* a reach is settled to one part in this many */
};

typedef struct {
    size_t first, end;
    ScPoint sum; /* of its points, from the run's first */
} Block;

static Block block_from(const Band *band, size_t first)
{
    const Run *run = band->run;
    const size_t least = run->noise > QUIET_NOISE * band->tolerance ? NOISY_BLOCK : 1;
    const double length = BLOCK_LENGTH * band->tolerance;
    Block block = {.first = first, .end = first};
    for (; block.end < run->count; block.end++) {
        const ScPoint v = vec_sub(run->points[block.end], run->points[first]);
        if (block.end - first >= least && vec_dot(v, v) >= length * length)
            break;
        block.sum = vec_add(block.sum, vec_sub(run->points[block.end], run->points[0]));
    }
    return block;
}

static ScPoint block_mean(const Block *block)
{
    return vec_scale(block->sum, 1 / (double)(block->end - block->first));
}

/* The middle block's point that is nearest to the trend of all three, if the block is straight. */
static bool find_quiet_point(const Band *band, const Block blocks[3], size_t *quiet)
{
    const ScPoint *points = band->run->points;
    const ScPoint trend = vec_sub(block_mean(&blocks[2]), block_mean(&blocks[0]));
    const ScPoint sum = vec_add(vec_add(blocks[0].sum, blocks[1].sum), blocks[2].sum);
    const ScPoint center = vec_step(points[0], sum, 1 / (double)(blocks[2].end - blocks[0].first));
    double least = INFINITY, most = 0;
    for (size_t i = blocks[1].first; i < blocks[1].end; i++) {
        const double off = fabs(vec_cross(trend, vec_sub(points[i], center)));
        *quiet = off < least ? i : *quiet;
        least = off < least ? off : least;
        most = off > most ? off : most;
    }
    return most < STRAIGHT_BLOCK * band->tolerance * vec_length(trend);
}

bool knots_choose(const Band *band, SpanRule rule, Knots *knots)
{
    const size_t count = band->run->count;
    *knots = (Knots){.band = band, .rule = rule, .places = malloc(count * sizeof *knots->places)};
    if (!knots->places)
        return false;
    size_t chosen = 0;
    Block blocks[3] = {{0}, {0}, block_from(band, 0)};
    while (blocks[2].first < count) {
        blocks[0] = blocks[1];
        blocks[1] = blocks[2];
        blocks[2] = block_from(band, blocks[1].end);
        const bool inner = blocks[1].first > 0 && blocks[1].end < count;
        size_t quiet = 0;
        if (inner && blocks[1].end - blocks[1].first > 1 && find_quiet_point(band, blocks, &quiet))
            knots->places[chosen++] = quiet;
        else
            for (size_t place = blocks[1].first; place < blocks[1].end; place++)
                knots->places[chosen++] = place;
    }
    knots->last = chosen - 1;
    return true;
}

bool knots_joined(const Knots *knots, size_t from, size_t to)
{
    Arc arc;
    return span_fit(knots->band, knots->rule, knots->places[from], knots->places[to], &arc);
}

/* Between a knot that is reached and one that is not. */
static size_t bisect_reach(const Knots *knots, size_t from, size_t reached, size_t missed)
{
    while (missed - reached > 1 + (reached - from) / REACH_PRECISION) {
        const size_t middle = reached + (missed - reached) / 2;
        if (knots_joined(knots, from, middle))
            reached = middle;
        else
            missed = middle;
    }
    return reached;
}

/* An arc that fails may hold again with another end, so a few ends beyond are tried before giving up. */
static size_t leap(const Knots *knots, size_t from, size_t reached, size_t limit)
{
    for (size_t stride = 2 * (reached - from) + 2, tries = 0; stride > 1 && tries < LEAPS; stride /= 2, tries++)
        if (reached + stride < limit && knots_joined(knots, from, reached + stride))
            return reached + stride;
    return reached;
}

size_t knots_reach(const Knots *knots, size_t from, size_t guess, size_t limit)
{
    if (from + 1 >= limit || knots_joined(knots, from, limit))
        return limit;
    size_t reached = from + 1, next = from + (guess > 2 ? guess : 2);
    for (;;) {
        for (size_t stride = (next - from) / 4 + 1; next < limit && knots_joined(knots, from, next); stride *= 2) {
            reached = next;
            next += stride;
        }
        reached = bisect_reach(knots, from, reached, next < limit ? next : limit);
        const size_t beyond = leap(knots, from, reached, limit);
        if (beyond == reached)
            return reached;
        reached = beyond;
        next = reached + (reached - from) / 4 + 1;
    }
}

bool knots_append(const Knots *knots, size_t from, size_t to, Pieces *pieces)
{
    return span_append(knots->band, knots->rule, knots->places[from], knots->places[to], pieces);
}
