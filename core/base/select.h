/* Order statistics in linear time. */
#ifndef CORE_BASE_SELECT_H
#define CORE_BASE_SELECT_H

#include <stddef.h>

/* A normal distribution's standard deviation, over the median of its absolute values. */
#define SIGMAS_PER_MEDIAN 1.4826

/* The value that would be at `rank`, which is below `count`, if they were sorted. Reorders the values; none is NaN. */
double select_rank(double *values, size_t count, size_t rank);

#endif
