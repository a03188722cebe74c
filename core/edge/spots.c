#include "core/edge/spots.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/geometry/vec.h"

static int compare_places(const void *left, const void *right)
{
    const ScPoint *a = left, *b = right;
    return (a->x > b->x) - (a->x < b->x);
}

bool spots_add(Spots *spots, const ScPoint *places, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!LIST_PUSH(spots, places[i]))
            return false;
    if (count > 0)
        qsort(spots->items, spots->count, sizeof *spots->items, compare_places);
    return true;
}

bool spots_near(const Spots *spots, ScPoint point, double reach)
{
    size_t low = 0;
    for (size_t high = spots->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (spots->items[middle].x < point.x - reach)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < spots->count && spots->items[low].x <= point.x + reach; low++)
        if (vec_distance(spots->items[low], point) <= reach)
            return true;
    return false;
}

size_t contour_nearest_point(const ScContour *contour, ScPoint place)
{
    size_t nearest = 0;
    for (size_t i = 1; i < contour->count; i++)
        if (vec_distance(contour->points[i], place) < vec_distance(contour->points[nearest], place))
            nearest = i;
    return nearest;
}
