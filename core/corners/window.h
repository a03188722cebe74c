/* The points about one place of a trace, as the models see them: singly near the middle, and farther out as the means
 * of ever longer stretches. So a comparison costs the same at any density, and still sees long sides. */
#ifndef CORE_CORNERS_WINDOW_H
#define CORE_CORNERS_WINDOW_H

#include "core/clean/trace.h"

enum {
    WINDOW_SIDE = 20, /* cells each way: they reach about a hundred times as far as the first is long */
    WINDOW_FINE = 8,  /* of them are of the smallest size */
    WINDOW_CELLS = 2 * WINDOW_SIDE
};

/* Neighbouring points, merged. */
typedef struct {
    ScPoint at;      /* their mean, from the window's origin */
    double spread;   /* their mean squared distance from it */
    double weight;   /* one over the variance of the mean, across the outline */
    ptrdiff_t first; /* in the trace; it may lie beyond the ends of a closed one */
} Cell;

typedef struct {
    const Trace *trace; /* borrowed */
    ScPoint origin;
    Cell cells[WINDOW_CELLS + 1]; /* one more, of which only `first` is set */
    int count;
    int middle;  /* the first cell after the place */
    double size; /* of the smallest cells */
} Window;

/* About the chord that starts at point `index`, with cells no shorter than `size`. */
void window_gather(const Trace *trace, ptrdiff_t index, double size, Window *window);

/* In the cells from `first` up to `end`. */
static inline ptrdiff_t window_points(const Window *window, int first, int end)
{
    return window->cells[end].first - window->cells[first].first;
}

#endif
