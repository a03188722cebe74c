#include "core/raster/edges.h"

#include <stdlib.h>

#include "core/geometry/bounds.h"
#include "core/raster/median.h"
#include "core/raster/scatter.h"

#define CLEARANCE 0.02   /* of a pitch, from each sample, so that two points never coincide and no boundaries touch */
#define LONGEST_RUN 4096 /* missing samples; bounds the time that each crossing takes */
#define STEP_REACH 3     /* samples on each side of an edge, over which its step is taken */
#define SQUARELY 0.4     /* quantile: rows and columns that cross an edge at a slant find it wider */
#define LEAST_SEEN 3     /* crossings that lead to ground; one or two may be the strays beside a reflection */

ScPoint edges_point(const Edges *edges, Crossing c)
{
    const Window *window = &edges->window;
    double share = 0.5;
    if (window_is_measured(window, c.x, c.y) && window_is_measured(window, c.x + c.dx, c.y + c.dy)) {
        const double inside = level_margin(&edges->level, window, c.x, c.y);
        const double outside = level_margin(&edges->level, window, c.x + c.dx, c.y + c.dy);
        if (inside > outside)
            share = lesser(greater(inside / (inside - outside), CLEARANCE), 1 - CLEARANCE);
    }
    return window_place(window, c.x + share * c.dx, c.y + share * c.dy);
}

int edges_missing_beyond(const Edges *edges, Crossing c, int most)
{
    int count = 0;
    while (count < most && window_is_missing(&edges->window, c.x + (count + 1) * c.dx, c.y + (count + 1) * c.dy))
        count++;
    return count;
}

Beyond edges_beyond(const Edges *edges, Crossing c)
{
    const Window *window = &edges->window;
    const int steps = edges_missing_beyond(edges, c, LONGEST_RUN) + 1, x = c.x + steps * c.dx, y = c.y + steps * c.dy;
    Beyond beyond = {.end = {x, y, c.dx, c.dy},
                     .length = steps * (c.dx ? window->raster->pitch.x : window->raster->pitch.y)};
    const bool is_measured = window_is_measured(window, x, y);
    beyond.is_ground = is_measured && !mask_has(&edges->parts, x, y);
    if (window_is_measured(window, c.x, c.y))
        beyond.drop =
            raster_height_of(window->raster, is_measured ? window_row(window, c.y)[c.x] - window_row(window, y)[x]
                                                         : 2 * level_margin(&edges->level, window, c.x, c.y));
    return beyond;
}

/* Across a hole in a part, the rim is as high as on this side. Across a shadow, it is far lower or higher. */
static void look_into(const Edges *edges, Boundary *hole)
{
    size_t seen = 0, walls = 0;
    for (size_t i = 0; i < hole->count && seen < LEAST_SEEN; i++) {
        const Beyond beyond = edges_beyond(edges, edges->crossings.items[hole->first + i]);
        seen += beyond.is_ground;
        walls += fabs(beyond.drop) > beyond.length;
    }
    hole->is_unseen = seen < LEAST_SEEN;
    hole->is_shadow = hole->is_unseen && 2 * walls > hole->count;
}

Boundary edges_measure(const Edges *edges, size_t first)
{
    const Crossing *crossings = edges->crossings.items + first;
    const size_t count = edges->crossings.count - first;
    const ScPoint start = edges_point(edges, crossings[count - 1]);
    Bounds box = bounds_of_point(start);
    double twice_area = 0, length = 0;
    ScPoint before = start;
    for (size_t i = 0; i < count; i++) {
        const ScPoint point = edges_point(edges, crossings[i]);
        twice_area += vec_cross(vec_sub(before, start), vec_sub(point, start));
        length += vec_distance(before, point);
        box = bounds_join(box, bounds_of_point(point));
        before = point;
    }
    Boundary boundary = {.first = first,
                         .count = count,
                         .is_hole = twice_area < 0,
                         .centre = vec_scale(vec_add(box.least, box.most), 0.5),
                         .extent = greater(box.most.x - box.least.x, box.most.y - box.least.y),
                         .width = 2 * fabs(twice_area) / length};
    if (boundary.is_hole)
        look_into(edges, &boundary);
    return boundary;
}

/* 0 if it cannot be told. */
static double step_across(const Edges *edges, Crossing c)
{
    double most = -INFINITY, least = INFINITY;
    for (int k = 1 - STEP_REACH; k <= STEP_REACH; k++) {
        if (!window_is_measured(&edges->window, c.x + k * c.dx, c.y + k * c.dy))
            return 0;
        const double value = window_row(&edges->window, c.y + k * c.dy)[c.x + k * c.dx];
        most = greater(most, value);
        least = lesser(least, value);
    }
    return most - least;
}

/* Along the row or the column, since one of them may run nearly along the edge. */
double edges_step(const Edges *edges, Crossing c)
{
    const double along = step_across(edges, c), across = step_across(edges, (Crossing){c.x, c.y, c.dy, c.dx});
    return along > 0 && across > 0 ? greater(along, across) : 0;
}

Crossing edges_pick(const Edges *edges, size_t k)
{
    return edges->crossings.items[scatter(k, 0, edges->crossings.count)];
}

double edges_steepness(const Edges *edges, Crossing c)
{
    const Window *window = &edges->window;
    double along = 0, across = 0;
    for (int k = 0; k < 2; k++) {
        const int x = c.x + k * c.dx, y = c.y + k * c.dy;
        if (!window_holds(window, x + c.dy, y + c.dx) || !window_holds(window, x - c.dy, y - c.dx))
            return INFINITY;
        along = window_row(window, y)[x] - along;
        across += (window_row(window, y + c.dx)[x + c.dy] - window_row(window, y - c.dx)[x - c.dy]) / 4.0;
    }
    return vec_length((ScPoint){along, across}) / greater(surface_at(&edges->level.surface, c.x, c.y), 1);
}

double edges_softness(const Edges *edges)
{
    double widths[EDGE_PICKS];
    Values values = {widths, 0, EDGE_PICKS};
    for (size_t k = 0; k < EDGE_PICKS; k++) {
        const Crossing c = edges_pick(edges, k);
        const double step = step_across(edges, c);
        if (step > 0) {
            const int rise =
                abs(window_row(&edges->window, c.y)[c.x] - window_row(&edges->window, c.y + c.dy)[c.x + c.dx]);
            widths[values.count++] = step / greater(rise, 1);
        }
    }
    return values.count > 0 ? values_quantile(&values, SQUARELY) : 1;
}

void edges_free(Edges *edges)
{
    free(edges->parts.words);
    free(edges->crossings.items);
    free(edges->boundaries.items);
}
