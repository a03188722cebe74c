#include "core/raster/cloud/blocks.h"

#include <stdlib.h>

enum {
    SPREADING = BLOCK_NEAR_EMPTY | BLOCK_NEAR_TABLE
};

static void mark_points(const CloudPoints *cloud, const Reading *reading, const Raster *raster, Blocks *blocks)
{
    const double columns = (double)raster->columns, rows = (double)raster->rows;
    for (CloudPass pass = {.cloud = cloud, .plane = &reading->plane}; pass_next(&pass);) {
        for (const Vector *point = pass.points; point < pass.points + pass.count; point++) {
            const ScPoint at = blocks_place(raster, *point);
            if (at.x >= 0 && at.x < columns && at.y >= 0 && at.y < rows)
                *blocks_at(blocks, (size_t)at.x, (size_t)at.y) |=
                    selection_holds(&reading->part, *point) ? BLOCK_HAS_PART
                    : band_holds(reading->table, point->z)  ? BLOCK_NEAR_TABLE
                                                            : 0;
        }
    }
}

/* By one block, to both sides. Along the rows, it runs on into the next one, but the raster has a margin there. */
static void spread(uint8_t *flags, size_t count, size_t step)
{
    for (size_t i = 0; i + step < count; i++)
        flags[i] |= flags[i + step] & SPREADING;
    for (size_t i = count; i-- > step;)
        flags[i] |= flags[i - step] & SPREADING;
}

bool blocks_find(const CloudPoints *cloud, const Reading *reading, const Raster *raster, Blocks *blocks)
{
    *blocks = (Blocks){NULL, raster->columns / BLOCK_SIDE + 1, raster->rows / BLOCK_SIDE + 1};
    const size_t count = blocks->columns * blocks->rows;
    blocks->flags = calloc(count, sizeof *blocks->flags);
    if (!blocks->flags)
        return false;
    mark_points(cloud, reading, raster, blocks);
    for (size_t i = 0; i < count; i++)
        blocks->flags[i] |= blocks->flags[i] & BLOCK_HAS_PART ? 0 : BLOCK_NEAR_EMPTY;
    for (int k = 0; k < BLOCK_NEAR; k++) {
        spread(blocks->flags, count, 1);
        spread(blocks->flags, count, blocks->columns);
    }
    return true;
}
