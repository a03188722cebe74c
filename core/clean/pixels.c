#include "core/clean/pixels.h"

#include "core/clean/subsample.h"

#define STAIR_SHARE 0.9   /* of the turns of a staircase are multiples of 45 degrees */
#define STAIR_TURNS 0.03  /* and at least this share of them are not 0 */
#define STAIR_SLACK 0.02  /* sine of the angle by which rounding may spoil them */
#define LARGEST_PIXEL 2.5 /* tolerances; larger stairs cannot be smoothed away, so they are the shape */
#define SHORTEST 0.1      /* the quantile that stands for the least value, as a few may be odd */
#define WHOLE_SLACK 0.05  /* by which a square of pixels may miss a whole number */
#define WHOLE_SHARE 0.75  /* of the changes must be whole; those at corners need not be */

/* Sides that nearly follow the grid have too few stairs for a sample to meet. A jog is one step aside and on again. */
static bool has_jogs(const Trace *trace)
{
    int jogs = 0;
    for (ptrdiff_t i = 1; i + 2 < trace->count && jogs < 2 && trace->spacing <= LARGEST_PIXEL * trace->tolerance; i++) {
        const ScPoint u = trace_chord(trace, i - 1), v = trace_chord(trace, i), w = trace_chord(trace, i + 1);
        jogs += fabs(vec_cross(u, v)) > vec_square(u) / 2 &&
                vec_square(vec_sub(u, w)) < STAIR_SLACK * STAIR_SLACK * vec_square(u);
    }
    return jogs == 2;
}

double pixels_of_staircase(const Trace *trace)
{
    const ptrdiff_t places = trace->count - 2, count = fewer(places, SUBSAMPLE_SIZE);
    double straight = 0, stairs = 0;
    for (ptrdiff_t k = 0; k < count; k++) {
        const ptrdiff_t i = subsample_place(k, count, places);
        const ScPoint u = trace_chord(trace, i), v = trace_chord(trace, i + 1);
        const double cross = fabs(vec_cross(u, v)), dot = fabs(vec_dot(u, v)), slack = STAIR_SLACK * (cross + dot);
        if (cross <= slack)
            straight++;
        else if (dot <= slack || fabs(cross - dot) <= slack)
            stairs++;
    }
    if (straight + stairs < STAIR_SHARE * (double)count || (stairs < STAIR_TURNS * (double)count && !has_jogs(trace)))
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
        whole += pixels > 0.5 && fabs(pixels - floor(pixels + 0.5)) <= WHOLE_SLACK;
    }
    return whole >= WHOLE_SHARE * (double)squares.count && sqrt(pixel) <= LARGEST_PIXEL * trace->tolerance ? sqrt(pixel)
                                                                                                           : 0;
}
