#include "core/raster/cloud/pass.h"

#include <stdint.h>

#include "core/base/array.h"

bool pass_next(CloudPass *pass)
{
    const size_t left = pass->cloud->count - pass->next, count = left < CLOUD_READ_POINTS ? left : CLOUD_READ_POINTS;
    if (count == 0)
        return false;
    pass->count = pass->cloud->read(pass->cloud->context, pass->next, count, pass->points);
    pass->next += count;
    if (pass->plane)
        plane_take_in(pass->plane, pass->points, pass->count);
    return true;
}

/* From 0 to below `count`, by Knuth's linear congruential generator. */
static size_t random_below(uint64_t *state, size_t count)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (size_t)((*state >> 32) * count >> 32);
}

/* Waterman's reservoir sampling. */
bool sample_take(const CloudPoints *cloud, const Plane *plane, const Selection *selection, Sample *sample)
{
    if (!LIST_RESERVE(&sample->picks, MOST_PICKS))
        return false;
    uint64_t state = 0;
    size_t total = 0;
    Bounds box = bounds_of_nothing();
    for (CloudPass pass = {.cloud = cloud, .plane = plane}; pass_next(&pass);) {
        for (const Vector *point = pass.points; point < pass.points + pass.count; point++) {
            if (!selection_holds(selection, *point))
                continue;
            const size_t place = total < MOST_PICKS ? total : random_below(&state, total + 1);
            if (place < MOST_PICKS)
                sample->picks.items[place] = *point;
            box = bounds_join(box, bounds_of_point((ScPoint){point->x, point->y}));
            total++;
        }
    }
    sample->picks.count = total < MOST_PICKS ? total : MOST_PICKS;
    sample->total = total;
    sample->box = box;
    return true;
}
