#include "core/raster/levelling.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/array.h"
#include "core/base/error.h"
#include "core/raster/scatter.h"

enum {
    PROBE_COUNT = 24000, /* some forty for each cell of the surface */
    MOST_TRIES = 16,     /* for each probe, where most samples are missing */
    SLOPE_SPANS = 16,    /* a slope is taken over this share of the window: far above noise, mostly on one layer */
    QUANTILES = 16,      /* among which the densest quarter is sought */
    ROUNDS = 8,          /* in each, the inliers' band can triple and spread by a cell */
    LEAST_INLIERS = 30,  /* five for each term of the quadratic */
};

#define INLIER_SIGMAS 3.5
#define LIGHT_BAND 0.08    /* of the brightest value: a lamp's spot is steeper than its noise, and a part steeper yet */
#define ANY_SPAN 1e-4      /* only keeps the equations solvable when the inliers lie on a line */
#define SECOND_SPAN 0.2    /* a second layer that is smaller keeps the tilt of the first */
#define MOST_NOISE 0.06    /* of the contrast; more scatter in a second layer comes from the flanks of a narrow part */
#define ROUNDING_NOISE 0.5 /* counts */
#define LIGHT_NOISE 0.004  /* of the brightest value: one grey level in 8 bits, whatever the file's depth */
#define ROUGH_QUANTILE 0.75 /* of the second differences: above those of any padding, and below those at edges */
#define ROUGH_SIGMAS 2.8    /* of white noise, at that quantile: 1.15 times the root of 6 */

static bool take_probes(const Window *window, Levelling *levelling)
{
    Probes *probes = &levelling->probes;
    const size_t samples = (size_t)window->columns * (size_t)window->rows;
    const size_t wanted = samples < PROBE_COUNT ? samples : PROBE_COUNT;
    if (!LIST_RESERVE(probes, wanted) || !LIST_RESERVE(&levelling->scratch, wanted))
        return false;
    for (size_t k = 0; k < MOST_TRIES * wanted && probes->count < wanted; k++) {
        const int x = (int)scatter(k, 0, (size_t)window->columns), y = (int)scatter(k, 1, (size_t)window->rows);
        if (window_is_measured(window, x, y)) {
            probes->items[probes->count++] = (Probe){x, y, window_row(window, y)[x], false};
            levelling->brightest = fmax(levelling->brightest, window_row(window, y)[x]);
        }
    }
    return true;
}

/* In counts a sample. Table and parts are parallel, and steps up are as many as steps down. */
static double median_slope(const Window *window, Levelling *levelling, int dx, int dy)
{
    Values *rises = &levelling->scratch;
    rises->count = 0;
    for (size_t i = 0; i < levelling->probes.count; i++) {
        const Probe *probe = &levelling->probes.items[i];
        if (window_is_measured(window, probe->x + dx, probe->y + dy))
            rises->items[rises->count++] = window_row(window, probe->y + dy)[probe->x + dx] - probe->value;
    }
    return rises->count > 0 ? values_median(rises) / (dx + dy) : 0;
}

/* The noise from sample to sample. A scan may be padded with one value, and that layer says nothing of the others. */
static double roughness(const Window *window, Levelling *levelling)
{
    Values *bends = &levelling->scratch;
    bends->count = 0;
    for (size_t i = 0; i < levelling->probes.count; i++) {
        const Probe *probe = &levelling->probes.items[i];
        const uint16_t *row = window_row(window, probe->y);
        if (window_is_measured(window, probe->x - 1, probe->y) && window_is_measured(window, probe->x + 1, probe->y))
            bends->items[bends->count++] = fabs(row[probe->x - 1] + row[probe->x + 1] - 2 * probe->value);
    }
    return bends->count > 0 ? values_quantile(bends, ROUGH_QUANTILE) / ROUGH_SIGMAS : 0;
}

/* The quarter of the probes that lie closest together, once the tilt is taken out. */
static void mark_densest_layer(const Window *window, Levelling *levelling)
{
    const double slope_x = median_slope(window, levelling, window->columns / SLOPE_SPANS + 1, 0);
    const double slope_y = median_slope(window, levelling, 0, window->rows / SLOPE_SPANS + 1);
    Probe *probes = levelling->probes.items;
    Values *heights = &levelling->scratch;
    heights->count = levelling->probes.count;
    for (size_t i = 0; i < heights->count; i++)
        heights->items[i] = probes[i].value - slope_x * probes[i].x - slope_y * probes[i].y;
    double low = -INFINITY, high = INFINITY, at[QUANTILES + 1];
    for (int k = 0; k <= QUANTILES; k++) {
        at[k] = values_quantile(heights, (double)k / QUANTILES);
        if (k >= QUANTILES / 4 && at[k] - at[k - QUANTILES / 4] < high - low) {
            low = at[k - QUANTILES / 4];
            high = at[k];
        }
    }
    for (size_t i = 0; i < heights->count; i++) {
        const double height = probes[i].value - slope_x * probes[i].x - slope_y * probes[i].y;
        probes[i].inlier = height >= low && height <= high;
    }
}

static double residual(const Levelling *levelling, const Probe *probe)
{
    return probe->value - surface_at(&levelling->surface, probe->x, probe->y);
}

static size_t mark_within(Levelling *levelling, double band)
{
    size_t count = 0;
    for (size_t i = 0; i < levelling->probes.count; i++) {
        Probe *probe = &levelling->probes.items[i];
        probe->inlier = fabs(residual(levelling, probe)) <= band;
        count += probe->inlier;
    }
    return count;
}

static void follow_layer(Levelling *levelling, double least_span, double most_noise)
{
    const Surface start = levelling->surface;
    Values *sizes = &levelling->scratch;
    for (int round = 0; round < ROUNDS; round++) {
        levelling->surface = start;
        surface_fit(&levelling->surface, &levelling->probes, least_span);
        sizes->count = 0;
        for (size_t i = 0; i < levelling->probes.count; i++)
            if (levelling->probes.items[i].inlier)
                sizes->items[sizes->count++] = fabs(residual(levelling, &levelling->probes.items[i]));
        levelling->noise = fmax(fmin(SIGMAS_PER_MEDIAN * values_median(sizes), most_noise), levelling->least_noise);
        if (mark_within(levelling, fmax(INLIER_SIGMAS * levelling->noise, levelling->least_band)) == 0)
            return;
    }
}

bool levelling_find(const Window *window, Levelling *levelling, ScError *error)
{
    if (!take_probes(window, levelling))
        return error_no_memory(error);
    if (levelling->probes.count == 0)
        return error_set(error, SC_REFUSED, "no height was measured: the samples are missing");
    levelling->least_noise = fmax(ROUNDING_NOISE, window_has_heights(window) ? roughness(window, levelling)
                                                                             : LIGHT_NOISE * levelling->brightest);
    levelling->least_band = window_has_heights(window) ? 0 : LIGHT_BAND * levelling->brightest;
    surface_set_flat(&levelling->surface, window, 0);
    mark_densest_layer(window, levelling);
    follow_layer(levelling, ANY_SPAN, INFINITY);
    return true;
}

void levelling_move(Levelling *levelling, double offset, double spread)
{
    surface_map(&levelling->surface, 1, offset);
    if (mark_within(levelling, fabs(offset) * spread) >= LEAST_INLIERS)
        follow_layer(levelling, SECOND_SPAN, MOST_NOISE * fabs(offset));
}

double levelling_typical(Levelling *levelling)
{
    Values *values = &levelling->scratch;
    values->count = 0;
    for (size_t i = 0; i < levelling->probes.count; i++) {
        const Probe *probe = &levelling->probes.items[i];
        if (probe->inlier)
            values->items[values->count++] = surface_at(&levelling->surface, probe->x, probe->y);
    }
    return values->count > 0 ? values_median(values) : levelling->surface.nodes[0][0];
}

void levelling_free(Levelling *levelling)
{
    free(levelling->probes.items);
    free(levelling->scratch.items);
}
