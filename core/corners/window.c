#include "core/corners/window.h"

#include <string.h>

#define LEAST_CELL 1.5  /* tolerances; finer detail does not decide a corner */
#define CELL_GROWTH 1.3 /* from one coarse cell to the next */
#define ALIKE_ERROR 0.3 /* of the noise does not average out at all where neighbours err alike */

/* Of offsets from a cell's first point. */
typedef struct {
    ScPoint sum;
    double count, xx, xy, yy;
} Moments;

/* Along a row of pixels the points hide their error: what they do not scatter by, all the fine cells have in common. */
static double hidden_variance(const Trace *trace, const Moments *m)
{
    const ScPoint mean = vec_scale(m->sum, 1 / m->count);
    const double xx = m->xx / m->count - mean.x * mean.x, yy = m->yy / m->count - mean.y * mean.y;
    const double xy = m->xy / m->count - mean.x * mean.y, across = xx + yy > 0 ? (xx * yy - xy * xy) / (xx + yy) : 0;
    return WINDOW_FINE * (trace->noise * trace->noise * (m->count - 2) / m->count - across);
}

/* The noise of a short contour is poorly known, so more is assumed. */
static double variance_of_mean(const Trace *trace, const Moments *moments)
{
    const double own = trace->noise * trace->noise * (1 + FEW_POINTS / (double)trace->count);
    const double lasting = greater(NEGLIGIBLE * trace->tolerance, trace->alike > 1 ? ALIKE_ERROR * trace->noise : 0);
    const bool is_snapped = trace->pitch > 0 && trace->raster_pitch == 0;
    return own * trace->alike / moments->count +
           greater(lasting * lasting, is_snapped ? hidden_variance(trace, moments) : 0);
}

/* Merges the points from `first` on, in `direction`, until they span `size`. Returns how many, `most` at most. */
static ptrdiff_t fill_cell(const Trace *trace, ptrdiff_t first, int direction, ptrdiff_t most, double size, Cell *cell)
{
    const ScPoint start = trace_point(trace, first);
    Moments m = {0};
    ptrdiff_t count = 1;
    for (; count < most; count++) {
        const ScPoint offset = vec_sub(trace_point(trace, first + direction * count), start);
        if (vec_square(offset) >= size * size)
            break;
        m.sum = vec_add(m.sum, offset);
        m.xx += offset.x * offset.x;
        m.xy += offset.x * offset.y;
        m.yy += offset.y * offset.y;
    }
    m.count = (double)count;
    const ScPoint mean = vec_scale(m.sum, 1 / m.count);
    *cell = (Cell){vec_add(start, mean), (m.xx + m.yy) / m.count - vec_square(mean), 1 / variance_of_mean(trace, &m),
                   direction > 0 ? first : first - count + 1};
    return count;
}

/* Fills the cells from `cell` on, in `direction`. Returns how many, and leaves `*index` past their points. */
static int fill_side(const Trace *trace, ptrdiff_t *index, int direction, const Window *window, Cell *cell)
{
    ptrdiff_t left = trace->closed ? trace->count / 2 : trace_room(trace, *index, direction) + 1;
    const ScPoint start = trace_point(trace, *index);
    double size = window->size;
    int count = 0;
    for (; count < WINDOW_SIDE && left > 0; count++, cell += direction) {
        if (count == WINDOW_FINE)
            size = greater(size, vec_distance(start, trace_point(trace, *index)) / WINDOW_FINE);
        size *= count >= WINDOW_FINE ? CELL_GROWTH : 1;
        const ptrdiff_t taken = fill_cell(trace, *index, direction, left, size, cell);
        cell->at = vec_sub(cell->at, window->origin);
        *index += direction * taken;
        left -= taken;
    }
    return count;
}

void window_gather(const Trace *trace, ptrdiff_t index, double size, Window *window)
{
    window->origin = trace_point(trace, index);
    window->trace = trace;
    window->size =
        greater(greater(size, LEAST_CELL * trace->tolerance), greater(trace->blur / 4, NOISE_LIMIT * trace->noise / 2));
    ptrdiff_t back = index, ahead = index + 1;
    window->middle = fill_side(trace, &back, -1, window, window->cells + WINDOW_SIDE - 1);
    memmove(window->cells, window->cells + WINDOW_SIDE - window->middle, (size_t)window->middle * sizeof(Cell));
    window->count = window->middle + fill_side(trace, &ahead, 1, window, window->cells + window->middle);
    window->cells[window->count].first = ahead;
}
