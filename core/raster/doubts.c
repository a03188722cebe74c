#include "core/raster/doubts.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/geometry/vec.h"
#include "core/raster/median.h"

enum {
    DIRECTIONS = 4,
    PATCH_REACH = 3,      /* samples past the first of the ground */
    LONGEST_SHADOW = 256, /* samples; where more are missing, the ground is not seen at all */
};

#define SHADOW_QUANTILE 0.25 /* a shadow lies behind nearly all edges that face its way, and half of the others */
#define SHADOW_SLACK 1.5     /* for holes that are deeper than the part is thick, and edges that are turned */
#define PATCHY_SHARE 0.4     /* of the ground has gaps; beside a shadow's ragged rim it is one sample in five */
#define BREAK_WEIGHT 0.5     /* so that a run holds together if a third of its crossings pass */
#define FAINT_SHARE 0.2      /* of the typical step: such an edge moves five times as far with the level */
#define LEAST_STRETCH 2.0    /* smallest features; the fit leaves out what is shorter */

static const int step_x[DIRECTIONS] = {1, 0, -1, 0}, step_y[DIRECTIONS] = {0, 1, 0, -1};

typedef struct {
    const Edges *edges;
    int shadow[DIRECTIONS]; /* samples that are missing behind a typical edge that faces each way */
    bool sees_ground;
    double step; /* counts across a typical edge */
} Typical;

/* Part of a boundary. */
typedef struct {
    ScPoint middle;
    double length;
} Stretch;

static void find_typical(const Edges *edges, Values *values, Typical *typical)
{
    *typical = (Typical){.edges = edges};
    for (int d = 0; d < DIRECTIONS; d++) {
        values->count = 0;
        for (size_t k = 0; k < EDGE_PICKS; k++) {
            const Crossing c = edges_pick(edges, k);
            if (c.dx == step_x[d] && c.dy == step_y[d])
                values->items[values->count++] = edges_missing_beyond(edges, c, LONGEST_SHADOW);
        }
        typical->shadow[d] = values->count > 0 ? (int)values_quantile(values, SHADOW_QUANTILE) : 0;
    }
    values->count = 0;
    for (size_t k = 0; k < EDGE_PICKS; k++) {
        values->items[values->count] = edges_step(edges, edges_pick(edges, k));
        values->count += values->items[values->count] > 0;
    }
    typical->sees_ground = values->count > 0;
    typical->step = values->count > 0 ? values_median(values) : 0;
}

static bool is_at_border(const Typical *typical, Crossing c)
{
    return !window_holds(&typical->edges->window, c.x + c.dx, c.y + c.dy);
}

static bool is_faint(const Typical *typical, Crossing c)
{
    const double step = edges_step(typical->edges, c);
    return step > 0 && step < FAINT_SHARE * typical->step;
}

static int shadow_reach(const Typical *typical, int d)
{
    return (int)(SHADOW_SLACK * typical->shadow[d]) + 1;
}

static bool is_in_shadow(const Typical *typical, int x, int y)
{
    for (int d = 0; d < DIRECTIONS; d++)
        for (int k = 1; k <= shadow_reach(typical, d); k++)
            if (mask_has(&typical->edges->parts, x - k * step_x[d], y - k * step_y[d]))
                return true;
    return false;
}

/* Whether samples are missing, a smallest feature deep, where no shadow falls. The part could reach over them. */
static bool is_unseen(const Typical *typical, Crossing c)
{
    const Edges *edges = typical->edges;
    const ScPoint pitch = edges->window.raster->pitch;
    int depth = (int)lesser(edges->least_width / (c.dx ? pitch.x : pitch.y), LONGEST_SHADOW);
    for (int d = 0; d < DIRECTIONS; d++)
        depth += c.dx == step_x[d] && c.dy == step_y[d] ? shadow_reach(typical, d) : 0;
    if (edges_missing_beyond(edges, c, depth) < depth || is_in_shadow(typical, c.x + depth * c.dx, c.y + depth * c.dy))
        return false;
    /* A wall that is higher than the typical one hides more, but at no flatter angle than 45 degrees. */
    const Beyond beyond = edges_beyond(edges, c);
    return beyond.drop - raster_height_of(edges->window.raster, typical->step) < beyond.length - edges->least_width;
}

/* Whether a few missing samples, narrower than the smallest feature, lie between the part and more of a part. */
static bool is_at_crack(const Typical *typical, Crossing c)
{
    const Edges *edges = typical->edges;
    const ScPoint pitch = edges->window.raster->pitch;
    const int most = (int)lesser(edges->least_width / (c.dx ? pitch.x : pitch.y), LONGEST_SHADOW);
    const int steps = edges_missing_beyond(edges, c, most) + 1;
    return mask_has(&edges->parts, c.x + steps * c.dx, c.y + steps * c.dy);
}

/* Whether the ground along the boundary is so dark or deep that it is measured only here and there. */
static bool has_patchy_ground(const Edges *edges, const Boundary *boundary)
{
    double seen = 0, patchy = 0;
    for (size_t i = 0; i < boundary->count; i++) {
        const Beyond beyond = edges_beyond(edges, edges->crossings.items[boundary->first + i]);
        bool has_gap = false;
        for (int k = 1; k <= PATCH_REACH; k++) {
            const int x = beyond.end.x + k * beyond.end.dx, y = beyond.end.y + k * beyond.end.dy;
            has_gap |= window_is_missing(&edges->window, x, y) || mask_has(&edges->parts, x, y);
        }
        seen += beyond.is_ground;
        patchy += beyond.is_ground && has_gap;
    }
    return patchy > PATCHY_SHARE * seen;
}

/* The longest run of crossings that pass the test. Those that fail only shorten it, since a ragged edge has some. */
static Stretch longest_stretch(const Typical *typical, const Boundary *boundary,
                               bool (*test)(const Typical *, Crossing))
{
    const Crossing *crossings = typical->edges->crossings.items + boundary->first;
    const ScPoint pitch = typical->edges->window.raster->pitch;
    const size_t count = boundary->count;
    size_t start = 0;
    while (start < count && test(typical, crossings[start]))
        start++;
    Stretch longest = {{0, 0}, 0};
    double length = 0;
    for (size_t i = start, first = start; i < start + count; i++) {
        const Crossing c = crossings[i % count];
        length += (c.dx ? pitch.y : pitch.x) * (test(typical, c) ? 1 : -BREAK_WEIGHT);
        if (length > longest.length)
            longest = (Stretch){edges_point(typical->edges, crossings[(first + i) / 2 % count]), length};
        if (length <= 0) {
            length = 0;
            first = i + 1;
        }
    }
    return longest;
}

static bool doubt_border(const Typical *typical, const Boundary *boundary, Doubts *doubts)
{
    const Stretch at = longest_stretch(typical, boundary, is_at_border);
    return at.length == 0 ||
           doubt_add(doubts, SC_DOUBT_BORDER, at.middle, at.length,
                     "scan it again with ground all round it; if it is a clamp or a frame, leave it out with a region",
                     "a part touches the border of the %s for %.3g mm, and is closed along it",
                     typical->edges->window.raster->hints.has_region ? "region" : "scan", at.length);
}

static bool doubt_faint(const Typical *typical, const Boundary *boundary, Doubts *doubts)
{
    if (typical->edges->window.raster->hints.has_level)
        return true;
    const Stretch at = longest_stretch(typical, boundary, is_faint);
    return at.length < LEAST_STRETCH * typical->edges->least_width ||
           doubt_add(doubts, SC_DOUBT_SOURCE, at.middle, at.length,
                     "check the path there; if it is wrong, set the level or leave the place out with a region",
                     "for %.3g mm the edge is a slope and not a step, so its place depends on the level", at.length);
}

static bool doubt_crack(const Typical *typical, const Boundary *boundary, Doubts *doubts)
{
    const Edges *edges = typical->edges;
    if (boundary->is_unseen || edges->window.raster->hints.unseen == UNSEEN_HOLE || !window_has_heights(&edges->window))
        return true;
    const Stretch at = longest_stretch(typical, boundary, is_at_crack);
    return at.length < LONG_WIDTHS * edges->least_width ||
           doubt_add(
               doubts, SC_DOUBT_DROPOUT, at.middle, at.length,
               "scan again; if the gap is real, lower the smallest feature or set unseen to hole",
               "for %.3g mm the edge follows a narrow gap in which nothing was measured, so the part may be whole "
               "there",
               at.length);
}

static bool doubt_unseen(const Typical *typical, const Boundary *boundary, Doubts *doubts)
{
    if (typical->edges->window.raster->hints.unseen == UNSEEN_HOLE)
        return true;
    if (boundary->is_unseen)
        return doubt_add(doubts, SC_DOUBT_DROPOUT, boundary->centre, boundary->extent,
                         "if it is no hole, drop this contour; to settle all such patches, set unseen to hole or part",
                         "nothing was measured in a patch of %.3g mm: it is taken as a hole, but could be a dropout",
                         boundary->extent);
    if (!typical->sees_ground || !window_has_heights(&typical->edges->window))
        return true;
    const Stretch at = longest_stretch(typical, boundary, is_unseen);
    return at.length < typical->edges->least_width + typical->edges->window.raster->pitch.y / 2 || /* as lost rows */
           has_patchy_ground(typical->edges, boundary) ||
           doubt_add(doubts, SC_DOUBT_DROPOUT, at.middle, at.length,
                     "check the path there, or scan again; to take all such places as ground, set unseen to hole",
                     "for %.3g mm the edge lies beside missing samples that are no shadow, and the part may reach "
                     "over them",
                     at.length);
}

bool edges_add_doubts(const Edges *edges, Doubts *doubts)
{
    Values values = {0};
    if (!LIST_RESERVE(&values, EDGE_PICKS))
        return false;
    Typical typical;
    find_typical(edges, &values, &typical);
    free(values.items);
    for (size_t b = 0; b < edges->boundaries.count; b++) {
        const Boundary *boundary = &edges->boundaries.items[b];
        const size_t first = doubts->count;
        if (!doubt_border(&typical, boundary, doubts) || !doubt_faint(&typical, boundary, doubts) ||
            !doubt_crack(&typical, boundary, doubts) || !doubt_unseen(&typical, boundary, doubts))
            return false;
        for (size_t i = first; i < doubts->count; i++)
            doubts->items[i].contour = b;
    }
    return true;
}
