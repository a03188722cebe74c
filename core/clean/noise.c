#include "core/clean/noise.h"

#include "core/base/array.h"
#include "core/base/select.h"
#include "core/clean/pixels.h"
#include "core/clean/placement.h"
#include "core/clean/subsample.h"

#define OUTLIER 3.5  /* standard deviations; a larger residual is shape or a spike */
#define STRAIGHT 2.8 /* of 3; reached once chords are a few standard deviations long */
#define REGULAR 1.5  /* the ninth decile of noise is 2.4 times its median; teeth are more alike than this */

#define LARGEST_POLYGON 100000 /* points: no drawing has more vertices on one contour */
#define ROUGH 0.05             /* scatter over spacing from which the points may be a polygon's vertices */
#define SHAPE_GROWTH 2         /* by which the scatter of a shape grows, at least, when the step is doubled */
#define POLYGON_NOISE 0.2      /* tolerances: the most of a shape's scatter that is put down to noise */

#define STAIR_POINTS 2    /* err alike on a staircase; then their errors cancel */
#define RASTER_ACROSS 0.9 /* of a step along the nearer axis lies across an edge, on average over its directions */

#define LEVEL_GROWTH 1.3   /* two estimates of the same noise differ by less */
#define FEWEST_STRIDES 20  /* in the contour, for an estimate to mean anything */
#define WIDEST_FILTER 81   /* points: scanners smooth over far fewer */
#define SMOOTHED_NOISE 0.5 /* tolerances; higher ripples are shape */

/* How far four points are from one circle, scaled so that noise alone gives its own standard deviation. */
static double off_circle(const ScPoint *at, ptrdiff_t stride)
{
    const ScPoint u = vec_sub(at[stride], at[0]), v = vec_sub(at[2 * stride], at[stride]);
    const ScPoint w = vec_sub(at[3 * stride], at[2 * stride]);
    const double a = vec_length(u), b = vec_length(v), c = vec_length(w);
    const double first = a * b * vec_length(vec_add(u, v)), second = b * c * vec_length(vec_add(v, w));
    if (first == 0 || second == 0)
        return greater(a, greater(b, c));
    const double change = vec_cross(u, v) / first - vec_cross(v, w) / second;
    const double weights[] = {1 / (a * (a + b)), 1 / (a * b) + 1 / (b * (b + c)), 1 / (b * (a + b)) + 1 / (b * c),
                              1 / (c * (b + c))};
    double square = 0;
    for (size_t i = 0; i < COUNT_OF(weights); i++)
        square += weights[i] * weights[i];
    return fabs(change) / sqrt(square);
}

/* The same for four neighbours that are too close to show their own direction. It comes from `reach` points each way.
 */
static double off_parabola(const ScPoint *at, ptrdiff_t reach)
{
    const ScPoint *four = at + (3 * reach - 3) / 2, along = vec_sub(at[3 * reach], at[0]);
    const ScPoint third = vec_step(vec_sub(four[3], four[0]), vec_sub(four[1], four[2]), 3);
    return vec_equal(at[3 * reach], at[0]) ? 0 : fabs(vec_cross(along, third)) / sqrt(20 * vec_dot(along, along));
}

/* Infinite if the residuals are large and alike, as on a gear: that is all shape. */
static double noise_by(const Trace *trace, double (*residual)(const ScPoint *, ptrdiff_t), ptrdiff_t stride)
{
    const ptrdiff_t places = trace->count - 3 * stride;
    Subsample residuals = {.count = fewer(places, SUBSAMPLE_SIZE)};
    for (ptrdiff_t k = 0; k < residuals.count; k++)
        residuals.values[k] = residual(trace->points + subsample_place(k, residuals.count, places), stride);
    const double median = subsample_quantile(&residuals, 0.5);
    if (median > trace->tolerance && subsample_quantile(&residuals, 0.9) < REGULAR * median)
        return INFINITY;
    const double limit = OUTLIER * SIGMAS_PER_MEDIAN * median;
    double sum = 0, count = 0;
    for (ptrdiff_t k = 0; k < residuals.count; k++) {
        if (residuals.values[k] <= limit) {
            sum += residuals.values[k] * residuals.values[k];
            count++;
        }
    }
    return sqrt(sum / count);
}

static double noise_at_stride(const Trace *trace, ptrdiff_t stride)
{
    return noise_by(trace, off_circle, stride);
}

/* Where the noise is near the step or over it, the direction is taken from points so far apart that three times as
 * many get nearly three times as far. */
static double measure_noise(const Trace *trace)
{
    const double plain = noise_at_stride(trace, 1);
    double chord = trace->spacing;
    if (chord >= NOISE_LIMIT * plain || isinf(plain) || trace->count < FEW_POINTS)
        return plain;
    for (ptrdiff_t stride = 1; stride * FEWEST_STRIDES <= trace->count; stride *= 3) {
        const double longer = subsample_chord(trace, 3 * stride, 0.5);
        if (longer >= STRAIGHT * chord)
            return noise_by(trace, off_parabola, stride < 3 ? 3 : stride);
        chord = longer;
    }
    return plain;
}

static bool is_absurd(const Trace *trace, double noise)
{
    return noise > greater(SPARSE_STEP * trace->tolerance, ROUGH * trace->spacing);
}

/* Noise is the same between near points and far ones, whereas shape grows with the distance. So does smoothed noise,
 * but a scanner gives many points at fairly even steps. No smoothing leaves rough points at erratic steps, so among
 * those any real growth is shape. */
static bool is_shape(const Trace *trace, double scatter)
{
    if (isinf(scatter) || trace->count < FEW_POINTS)
        return true;
    if (is_absurd(trace, scatter))
        return trace->count < LARGEST_POLYGON;
    const double growth = noise_at_stride(trace, 2) / scatter;
    const bool rough = scatter >= ROUGH * trace->spacing;
    if (trace->count >= SCAN_POINTS)
        return growth > LEVEL_GROWTH && placement_is_uneven(trace) &&
               (growth > SHAPE_GROWTH || (rough && placement_is_erratic(trace)));
    return growth > SHAPE_GROWTH || (rough && placement_is_uneven(trace));
}

static double discount_shape(const Trace *trace, double scatter)
{
    const double modest = POLYGON_NOISE * trace->tolerance;
    if (scatter <= modest || !is_shape(trace, scatter))
        return scatter;
    if (scatter > trace->tolerance)
        return 0;
    return trace->spacing < 2 * trace->tolerance ? scatter : modest;
}

/* A scanner that smooths its readings shows little noise between neighbours. Between points farther apart its noise
 * levels off, whereas shape would keep growing. */
static void measure_smoothed_noise(Trace *trace)
{
    const double plain = trace->noise;
    double last = plain;
    for (ptrdiff_t stride = 3; stride <= WIDEST_FILTER && stride * FEWEST_STRIDES <= trace->count; stride *= 3) {
        const double wider = noise_at_stride(trace, stride), level = lesser(last, wider);
        if (last > SMOOTHED_NOISE * trace->tolerance)
            return;
        if (wider < SHAPE_GROWTH * last && level > LEVEL_GROWTH * plain) {
            trace->alike = (double)stride / 3;
            trace->noise = level;
        }
        if (wider < LEVEL_GROWTH * last)
            return;
        last = wider;
    }
}

void noise_measure(Trace *trace)
{
    trace->spacing = subsample_chord(trace, 1, 0.5);
    if (trace->count < FEWEST_POINTS)
        return;
    trace->pitch = trace->raster_pitch > 0 ? RASTER_ACROSS * trace->raster_pitch : pixels_of_staircase(trace);
    if (trace->pitch == 0) {
        const double scatter = measure_noise(trace);
        trace->noise = discount_shape(trace, scatter);
        trace->is_polygon = trace->noise == 0 && scatter > 0;
        if (trace->count >= SCAN_POINTS)
            measure_smoothed_noise(trace);
        trace->pitch = pixels_between_steps(trace);
    }
    trace->by_hand = placement_is_by_hand(trace);
    /* Along an axis of the pixels, most points lie exactly in line and the noise would seem to be none. */
    const double rounding = trace->pitch / sqrt(12); /* of an even spread over one pixel */
    if (rounding > trace->noise / 2) {
        trace->noise = greater(trace->noise, rounding);
        trace->alike = greater(trace->alike, STAIR_POINTS);
    }
}

bool noise_is_all(const Trace *trace)
{
    if (trace->count < SCAN_POINTS)
        return false;
    if (is_absurd(trace, trace->noise))
        return true;
    /* Two strides, as a scan that goes round more than once may come back to the same place after one of them. */
    return greater(subsample_chord(trace, trace->count / 3, 0.5), subsample_chord(trace, trace->count / 7, 0.5)) <
           2 * trace->spacing;
}
