/* Quantiles of a list. Each call reorders its values, of which there is one at least and none is NaN. */
#ifndef CORE_RASTER_MEDIAN_H
#define CORE_RASTER_MEDIAN_H

#include "core/base/select.h"

typedef struct {
    double *items;
    size_t count, capacity;
} Values;

/* The value below which that share of them lies. */
static inline double values_quantile(Values *values, double share)
{
    return select_rank(values->items, values->count, (size_t)(share * (double)(values->count - 1) + 0.5));
}

static inline double values_median(Values *values)
{
    return values_quantile(values, 0.5);
}

#endif
