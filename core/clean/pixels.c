#include "core/clean/pixels.h"

#include "core/clean/subsample.h"

#define GRID_SHARE 0.9            /* of the steps follow the grid; those at corners need not */
#define GRID_SLACK 0.05           /* pixels by which rounding may spoil that */
#define LARGEST_PIXEL 2.5         /* tolerances; larger stairs cannot be smoothed away, so they are the shape */
#define SHORTEST (1 - GRID_SHARE) /* the quantile that stands for the least value */

/* A jog is one step aside and on again. Sides that nearly follow the grid have too few for a sample to meet. */
static bool has_jogs(const Trace *trace)
{
    int jogs = 0;
    for (ptrdiff_t i = 1; i + 2 < trace->count && jogs < 2 && trace->spacing <= LARGEST_PIXEL * trace->tolerance; i++) {
        const ScPoint u = trace_chord(trace, i - 1), v = trace_chord(trace, i), w = trace_chord(trace, i + 1);
        jogs += fabs(vec_cross(u, v)) > vec_square(u) / 2 &&
                vec_square(vec_sub(u, w)) < GRID_SLACK * GRID_SLACK * vec_square(u);
    }
    return jogs == 2;
}

double pixels_of_staircase(const Trace *trace)
{
    const ptrdiff_t places = trace->count - 2, count = fewer(places, SUBSAMPLE_SIZE);
    double on_grid = 0;
    for (ptrdiff_t k = 0; k < count; k++) {
        const ptrdiff_t i = subsample_place(k, count, places);
        const ScPoint u = trace_chord(trace, i), v = trace_chord(trace, i + 1);
        const double cross = fabs(vec_cross(u, v)), dot = fabs(vec_dot(u, v));
        /* The turn is a multiple of 45 degrees. */
        on_grid += lesser(lesser(cross, dot), fabs(cross - dot)) <= GRID_SLACK * (cross + dot);
    }
    if (on_grid < GRID_SHARE * (double)count || !has_jogs(trace))
        return 0;
    const double pitch = subsample_chord(trace, 1, SHORTEST);
    return pitch <= LARGEST_PIXEL * trace->tolerance ? pitch : 0;
}

/* A step differs from the one before by whole pixels, and the next one mostly makes up for it. On an arc, steps change
 * by a constant amount too, but always the same way. */
double pixels_between_steps(const Trace *trace)
{
    const ptrdiff_t places = trace->count - 3, count = fewer(places, SUBSAMPLE_SIZE);
    const double least = NEGLIGIBLE * trace->tolerance;
    Subsample squares = {.count = 0};
    ptrdiff_t undone = 0;
    for (ptrdiff_t k = 0; k < count; k++) {
        const ptrdiff_t i = subsample_place(k, count, places);
        const ScPoint step = trace_chord(trace, i + 1), change = vec_sub(step, trace_chord(trace, i));
        const double square = vec_dot(change, change);
        if (square > least * least) {
            squares.values[squares.count++] = square;
            undone += vec_dot(change, vec_sub(trace_chord(trace, i + 2), step)) < square / 2;
        }
    }
    if (squares.count < SUBSAMPLE_SIZE / 20 || 2 * undone < squares.count)
        return 0;
    const double pixel = subsample_quantile(&squares, SHORTEST);
    double whole = 0;
    for (ptrdiff_t k = 0; k < squares.count; k++) {
        const double pixels = squares.values[k] / pixel;
        whole += pixels > 0.5 && fabs(pixels - floor(pixels + 0.5)) <= GRID_SLACK;
    }
    return whole >= GRID_SHARE * (double)squares.count && sqrt(pixel) <= LARGEST_PIXEL * trace->tolerance ? sqrt(pixel)
                                                                                                          : 0;
}
