#include "core/raster/dropouts.h"

#include <stdlib.h>

enum {
    MOST_GAP = 2,       /* samples */
    RAGGED_WIDTH = 2,   /* samples by which a width may be off: one at each end */
    WIDEST_RECESS = 12, /* samples, two rows out from its tip: a wider one hardly differs from a straight edge */
};

/* Samples in a row or a column, with a sample of a part at each end. */
typedef struct {
    int x, y;   /* the first */
    int dx, dy; /* to the next */
    int count;
} Gap;

static bool row_is_lost(const Window *window, int y)
{
    const uint16_t *samples = window_row(window, y);
    for (int x = 0; x < window->columns; x++)
        if (samples[x] != RASTER_MISSING)
            return false;
    return true;
}

/* Where the table is never seen, empty rows are just the gap between two parts. */
static bool row_shows_ground(const Window *window, const Mask *parts, int y)
{
    int ground = 0;
    for (int x = 0; x < window->columns; x++)
        ground += window_is_measured(window, x, y) && !mask_has(parts, x, y);
    return ground > 0;
}

/* The rows between `below` and `above` are lost. */
static void bridge_rows(const Window *window, Mask *parts, int below, int above, int most_rows, LostRows *unfilled)
{
    const int count = above - below - 1;
    for (int w = 0; w < parts->words_per_row; w++) {
        const uint64_t both = mask_row(parts, below)[w] & mask_row(parts, above)[w];
        if (both && count > most_rows) {
            if (count > unfilled->count && row_shows_ground(window, parts, below))
                *unfilled = (LostRows){count, {mask_first_column(both, w), (below + above) / 2.0}};
            return;
        }
        for (int y = below + 1; both && y < above; y++)
            mask_row(parts, y)[w] = both;
    }
}

/* The gap that starts at this missing sample; its count is 0 if there is none. */
static Gap gap_from(const Window *window, const Mask *parts, int x, int y, int dx, int dy)
{
    int count = 1;
    while (count < MOST_GAP && window_is_missing(window, x + count * dx, y + count * dy) &&
           !mask_has(parts, x + count * dx, y + count * dy))
        count++;
    const bool is_closed = mask_has(parts, x - dx, y - dy) && mask_has(parts, x + count * dx, y + count * dy);
    return (Gap){x, y, dx, dy, is_closed ? count : 0};
}

/* From part to part through a missing sample, in the gap's direction. 0 if it is not missing, or lies in no recess. */
static int width_at(const Window *window, const Mask *parts, Gap gap, int x, int y)
{
    if (!window_is_missing(window, x, y))
        return 0;
    int width = 1;
    for (int way = -1; way <= 1; way += 2)
        for (int k = way; width <= WIDEST_RECESS && !mask_has(parts, x + k * gap.dx, y + k * gap.dy); k += way)
            width++;
    return width <= WIDEST_RECESS ? width : 0;
}

/* A shadow narrows to a gap in an inside corner, and at the round end of a slot. From there it widens row by row, and
 * never faster than at first, whereas a dropout closes again, or opens onto the edge at once. */
static bool is_tip_of_recess(const Window *window, const Mask *parts, Gap gap)
{
    for (int side = -1; side <= 1; side += 2) {
        const int out_x = side * gap.dy, out_y = side * gap.dx;
        for (int k = 0; k < gap.count; k++) {
            const int x = gap.x + k * gap.dx + out_x, y = gap.y + k * gap.dy + out_y;
            const int near = width_at(window, parts, gap, x, y),
                      far = width_at(window, parts, gap, x + out_x, y + out_y);
            if (near > gap.count + 1 && far > gap.count + 2 && far - near <= near - gap.count + RAGGED_WIDTH)
                return true;
        }
    }
    return false;
}

/* The samples of a word that are not of a part, but follow one in their row or column. */
static uint64_t after_part(const Mask *parts, int w, int y)
{
    const uint64_t *row = mask_row(parts, y);
    return ~row[w] &
           (row[w] << 1 | (w > 0 ? row[w - 1] >> (MASK_BITS - 1) : 0) | (y > 0 ? mask_row(parts, y - 1)[w] : 0));
}

static void mark_gap(const Window *window, const Mask *parts, int x, int y, int dx, int dy, Mask *gaps)
{
    const Gap gap = gap_from(window, parts, x, y, dx, dy);
    if (is_tip_of_recess(window, parts, gap))
        return;
    for (int k = 0; k < gap.count; k++)
        mask_set(gaps, x + k * dx, y + k * dy);
}

/* Gaps are marked apart, since one that is filled would make the next, all along a shadow in an inside corner. */
static bool fill_gaps(const Window *window, Mask *parts)
{
    Mask gaps;
    if (!mask_init(&gaps, window))
        return false;
    for (int y = 0; y < window->rows; y++) {
        for (int w = 0; w < parts->words_per_row; w++) {
            for (uint64_t bits = after_part(parts, w, y); bits; bits &= bits - 1) {
                const int x = mask_first_column(bits, w);
                if (window_is_missing(window, x, y)) {
                    mark_gap(window, parts, x, y, 1, 0, &gaps);
                    mark_gap(window, parts, x, y, 0, 1, &gaps);
                }
            }
        }
    }
    for (size_t i = 0; i < (size_t)parts->rows * (size_t)parts->words_per_row; i++)
        parts->words[i] |= gaps.words[i];
    free(gaps.words);
    return true;
}

bool dropouts_fill(const Window *window, Mask *parts, int most_rows, LostRows *unfilled)
{
    *unfilled = (LostRows){0};
    if (!window_has_heights(window))
        return true;
    for (int y = 0, below = -1; y < window->rows; y++) {
        if (row_is_lost(window, y))
            continue;
        if (below >= 0 && y > below + 1)
            bridge_rows(window, parts, below, y, most_rows, unfilled);
        below = y;
    }
    return fill_gaps(window, parts);
}
