/* The samples of a raster that lie in its region of interest. Places are counted in samples from the window's first. */
#ifndef CORE_RASTER_WINDOW_H
#define CORE_RASTER_WINDOW_H

#include "core/raster/raster.h"

typedef struct {
    const Raster *raster;
    int left, bottom; /* the raster's column and row of the first sample */
    int columns, rows;
} Window;

/* Refuses a region that holds too few samples to trace. */
bool window_of(const Raster *raster, Window *window, ScError *error);

static inline bool window_holds(const Window *window, int x, int y)
{
    return x >= 0 && x < window->columns && y >= 0 && y < window->rows;
}

static inline const uint16_t *window_row(const Window *window, int y)
{
    return window->raster->samples + (size_t)(window->bottom + y) * window->raster->columns + window->left;
}

static inline bool window_has_heights(const Window *window)
{
    return window->raster->kind == RASTER_HEIGHT;
}

/* False outside the window too. */
static inline bool window_is_measured(const Window *window, int x, int y)
{
    return window_holds(window, x, y) && raster_is_measured(window->raster, window_row(window, y)[x]);
}

/* False outside the window too. */
static inline bool window_is_missing(const Window *window, int x, int y)
{
    return window_holds(window, x, y) && !window_is_measured(window, x, y);
}

/* In mm. */
static inline ScPoint window_place(const Window *window, double x, double y)
{
    return raster_place(window->raster, window->left + x, window->bottom + y);
}

#endif
