#include "core/raster/thumbnail.h"

#include <limits.h>
#include <stdlib.h>

#include "core/base/array.h"
#include "core/geometry/vec.h"
#include "core/raster/median.h"
#include "core/raster/scatter.h"

enum {
    RANGE_PICKS = 20000,
    BLOCK_PICKS = 3, /* along each side of a pixel's block, which is enough against noise and jagged edges */
    GREY_STEP = 4,   /* finer shades show only noise, which does not compress */
};

#define CLIPPED_SHARE 0.001 /* at each end of the range, so that spikes do not flatten the picture */

static bool find_range(const Raster *raster, double *least, double *most)
{
    Values values = {0};
    if (!LIST_RESERVE(&values, RANGE_PICKS))
        return false;
    for (size_t k = 0; k < RANGE_PICKS; k++) {
        const uint16_t sample =
            raster->samples[scatter(k, 1, raster->rows) * raster->columns + scatter(k, 0, raster->columns)];
        if (raster_is_measured(raster, sample))
            values.items[values.count++] = sample;
    }
    *most = values.count > 0 ? values_quantile(&values, 1 - CLIPPED_SHARE) : UINT16_MAX;
    *least = values.count > 0 ? lesser(values_quantile(&values, CLIPPED_SHARE), *most - 1) : 0;
    free(values.items);
    return true;
}

/* NaN if most of it is missing. */
static double block_mean(const Raster *raster, size_t left, size_t bottom, size_t side)
{
    const size_t stride = (side + BLOCK_PICKS - 1) / BLOCK_PICKS;
    unsigned sum = 0, measured = 0, all = 0;
    for (size_t y = bottom; y < bottom + side && y < raster->rows; y += stride) {
        for (size_t x = left; x < left + side && x < raster->columns; x += stride, all++) {
            const uint16_t sample = raster->samples[y * raster->columns + x];
            sum += sample;
            measured += raster_is_measured(raster, sample);
        }
    }
    return measured > 0 && 2 * measured >= all ? (double)sum / measured : NAN;
}

bool raster_thumbnail(const Raster *raster, Backdrop *backdrop)
{
    const size_t side = (size_t)ceil(sqrt((double)(raster->columns * raster->rows) / THUMBNAIL_MOST_PIXELS));
    const double middle = (double)(side - 1) / 2;
    *backdrop = (Backdrop){.columns = (raster->columns + side - 1) / side,
                           .rows = (raster->rows + side - 1) / side,
                           .origin = raster_place(raster, middle, middle),
                           .column_step = {(double)side * raster->pitch.x, 0},
                           .row_step = {0, (double)side * raster->pitch.y}};
    double least, most;
    if (!find_range(raster, &least, &most) || !(backdrop->pixels = malloc(backdrop->columns * backdrop->rows)))
        return false;
    unsigned char *pixel = backdrop->pixels;
    for (size_t y = 0; y < raster->rows; y += side) {
        for (size_t x = 0; x < raster->columns; x += side) {
            const double share = (block_mean(raster, x, y, side) - least) / (most - least);
            *pixel++ = isnan(share) ? 0 : (unsigned char)(lesser(greater(share, 0), 1) * UCHAR_MAX) | (GREY_STEP - 1);
        }
    }
    return true;
}
