#include "core/base/select.h"

#include <stdbool.h>

/* Moves those from `low` up to `end` that are below the pivot, or `not_above` it, to the front, and returns where they
 * end. It has no branch on the values, which would be mispredicted half of the time. */
static inline size_t partition(double *values, size_t low, size_t end, double pivot, bool not_above)
{
    for (size_t i = low; i < end; i++) {
        const double value = values[i];
        values[i] = values[low];
        values[low] = value;
        low += not_above ? !(value > pivot) : value < pivot;
    }
    return low;
}

/* Hoare's selection, with Lomuto's partition. */
double select_rank(double *values, size_t count, size_t rank)
{
    for (size_t low = 0, end = count; end - low > 1;) {
        const double pivot = values[rank];
        const size_t below = partition(values, low, end, pivot, false);
        if (rank < below)
            end = below;
        else if (rank < (low = partition(values, below, end, pivot, true)))
            return pivot;
    }
    return values[rank];
}
