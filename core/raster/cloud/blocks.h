/* Which blocks of 2 x 2 samples of a raster hold a cloud's points, or lie near them. */
#ifndef CORE_RASTER_CLOUD_BLOCKS_H
#define CORE_RASTER_CLOUD_BLOCKS_H

#include "core/raster/cloud/reading.h"
#include "core/raster/raster.h"

enum {
    BLOCK_SIDE = 2, /* samples; its diagonal is shorter than the radius of the ball in coverage.c */
    BLOCK_NEAR = 2, /* blocks, along the rows and the columns: as far as that ball reaches */
};

enum {
    BLOCK_HAS_PART = 1,
    BLOCK_NEAR_EMPTY = 2, /* near one without a point of the part */
    BLOCK_NEAR_TABLE = 4,
};

/* End it with free(flags). */
typedef struct {
    uint8_t *flags;
    size_t columns, rows;
} Blocks;

/* In one pass. The raster's pitch is the same both ways. False when memory runs out. */
bool blocks_find(const CloudPoints *cloud, const Reading *reading, const Raster *raster, Blocks *blocks);

/* Of a point in the plane's frame, in samples. */
static inline ScPoint blocks_place(const Raster *raster, Vector point)
{
    return (ScPoint){(point.x - raster->origin.x) / raster->pitch.x, (point.y - raster->origin.y) / raster->pitch.x};
}

/* The flags of the block that holds this sample. */
static inline uint8_t *blocks_at(const Blocks *blocks, size_t x, size_t y)
{
    return blocks->flags + y / BLOCK_SIDE * blocks->columns + x / BLOCK_SIDE;
}

#endif
