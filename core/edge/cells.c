#include "core/edge/cells.h"

#include "core/base/array.h"
#include "core/clean/subsample.h"
#include "core/geometry/chord.h"

/* In features: a point this far from a cell's mean is beyond a gap, or a spike. */
#define FARTHEST_MEMBER 0.3
/* Noise alone makes off_curve() larger than this many standard deviations for half the cells: the median size of a
 * normal error, times sqrt(70) / 6 for a fourth difference. */
#define MEDIAN_OFF_CURVE (0.6745 * 1.3944)

enum {
    FEWEST_FOR_NOISE = 16,
    CHORDS_FOR_A_MEDIAN = 9
};

static double median_chord(Ring ring, ptrdiff_t from, ptrdiff_t to, ptrdiff_t stride)
{
    double sorted[CHORDS_FOR_A_MEDIAN];
    for (ptrdiff_t k = 0; k < CHORDS_FOR_A_MEDIAN; k++) {
        const ptrdiff_t start = from + (to - from - stride) * k / CHORDS_FOR_A_MEDIAN;
        const double chord = vec_distance(ring_point(ring, start), ring_point(ring, start + stride));
        ptrdiff_t rank = k;
        for (; rank > 0 && sorted[rank - 1] > chord; rank--)
            sorted[rank] = sorted[rank - 1];
        sorted[rank] = chord;
    }
    return sorted[CHORDS_FOR_A_MEDIAN / 2];
}

/* It is measured on chords as long as the feature, since noise lengthens short ones. */
static ptrdiff_t points_in_a_cell(Ring ring, ptrdiff_t from, ptrdiff_t to, double feature)
{
    ptrdiff_t stride = CELLS_IN_A_FEATURE;
    for (; 2 * stride < to - from; stride *= 2) {
        const double chord = median_chord(ring, from, to, stride);
        if (chord >= feature)
            return (ptrdiff_t)((double)stride * (feature / chord) / CELLS_IN_A_FEATURE + 0.5);
    }
    return stride / (2 * (ptrdiff_t)CELLS_IN_A_FEATURE);
}

bool cells_gather(Ring ring, ptrdiff_t from, ptrdiff_t to, double feature, Cells *cells)
{
    const ptrdiff_t usual = points_in_a_cell(ring, from, to, feature);
    const double farthest = FARTHEST_MEMBER * feature, least_step = feature / (2 * CELLS_IN_A_FEATURE);
    for (ptrdiff_t i = from; i < to;) {
        Cell cell = {ring_point(ring, i), i, 1};
        for (i++; i < to; i++) {
            /* Where the scanner slowed down or rested, a cell takes more than the usual points. */
            if (cell.count >= usual &&
                (cells->count == 0 || vec_distance(cell.at, cells->items[cells->count - 1].at) >= least_step))
                break;
            const ScPoint off = vec_sub(ring_point(ring, i), cell.at);
            if (!(vec_dot(off, off) <= farthest * farthest))
                break;
            cell.at = vec_step(cell.at, off, 1 / (double)++cell.count);
        }
        if (!LIST_PUSH(cells, cell))
            return false;
    }
    return true;
}

/* How far the middle one of five cells is from the parabola of the others, so that a tight curve is no noise. */
static double off_curve(const Cell *five)
{
    const double length = vec_distance(five[0].at, five[4].at);
    double offsets[3], bows[3];
    for (int k = 0; k < 3; k++) {
        const double share = chord_nearest_share(five[k + 1].at, five[0].at, five[4].at);
        offsets[k] = length > 0 ? chord_side(five[k + 1].at, five[0].at, five[4].at) / length : 0;
        bows[k] = share * (1 - share);
    }
    const double beside = greater(bows[0] + bows[2], bows[1]);
    return fabs(offsets[1] - (beside > 0 ? bows[1] * (offsets[0] + offsets[2]) / beside : 0));
}

double cells_noise(const Cells *cells)
{
    const ptrdiff_t places = (ptrdiff_t)cells->count - 4;
    if (places < FEWEST_FOR_NOISE)
        return 0;
    Subsample offsets = {.count = places < SUBSAMPLE_SIZE ? places : SUBSAMPLE_SIZE};
    for (ptrdiff_t k = 0; k < offsets.count; k++)
        offsets.values[k] = off_curve(cells->items + subsample_place(k, offsets.count, places));
    return subsample_quantile(&offsets, 0.5) / MEDIAN_OFF_CURVE;
}
