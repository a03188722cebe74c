/* A grid of heights or grey values, and what the user knows about it. docs/rasters.md has the rules. */
#ifndef CORE_RASTER_RASTER_H
#define CORE_RASTER_RASTER_H

#include <stdint.h>

#include "core/scancut.h"

#define RASTER_MAX_SAMPLES 100000000 /* 200 MB, which leaves room for a second copy within the unit's MemoryMax */
#define RASTER_MAX_SIDE 1000000      /* samples; bounds the buffers that hold one row */
#define RASTER_MIN_PITCH 1.0e-6      /* mm; far below any scanner's */
#define RASTER_MISSING 0             /* a height that was not measured */

/* How the part differs from its ground. The numbers are those of the wire. */
typedef enum {
    RASTER_HEIGHT,
    RASTER_DARK,
    RASTER_LIGHT,
} RasterKind;

/* What a patch inside a part is, if nothing was measured in it. */
typedef enum {
    UNSEEN_DOUBT, /* traced as a hole, with a doubt */
    UNSEEN_HOLE,
    UNSEEN_PART,
} Unseen;

/* Zeroed, everything is found from the samples. */
typedef struct {
    bool has_level;
    double level; /* where to cut, in counts; nothing is then levelled or flattened */
    bool has_region;
    ScPoint region_low, region_high; /* of interest: mm, in the raster's frame */
    Unseen unseen;
} RasterHints;

/* Zeroed, there is none. */
typedef struct {
    uint16_t *samples; /* whole rows, the first at the lowest y; raster_free() frees them */
    size_t columns, rows;
    RasterKind kind;
    ScPoint pitch;      /* mm from one column, and one row, to the next */
    ScPoint origin;     /* the centre of the first sample, mm */
    double z_scale;     /* mm for one of the file's units; 0: not known */
    double file_offset; /* with file_step: a sample stands for file_offset + count * file_step in its file */
    double file_step;   /* 0: the counts are the file's own values */
    double spacing;     /* mm between the measurements, if the samples were made finer than that; or 0 */
    double corner_blur; /* mm within which making the samples has rounded the corners; 0: no more than a pitch does */
    RasterHints hints;
} Raster;

/* Refuses an empty size, or one past the limits. Call it on a header's word, before taking any memory. */
bool raster_check_size(uint64_t columns, uint64_t rows, ScError *error);

/* Refuses a size, kind, pitch or scale that cannot be traced. It does not read the samples. */
bool raster_check(const Raster *raster, ScError *error);

/* Checks the size and sets it, with samples that are all 0. */
bool raster_allocate(Raster *raster, uint64_t columns, uint64_t rows, ScError *error);
void raster_free(Raster *raster);

/* In a picture, every sample is. */
static inline bool raster_is_measured(const Raster *raster, uint16_t sample)
{
    return sample != RASTER_MISSING || raster->kind != RASTER_HEIGHT;
}

/* The larger of the pitches and the spacing. */
double raster_resolution(const Raster *raster);

/* Reverses the order of the columns, of the rows, or both. */
void raster_mirror(Raster *raster, bool columns, bool rows);

/* Spreads the file's values from `least` to `most` over the counts, all but RASTER_MISSING. */
void raster_span_values(Raster *raster, double least, double most);

/* The sample for a value within that span; RASTER_MISSING for NaN. */
uint16_t raster_sample_of(const Raster *raster, double file_value);

/* Between counts and the file's own values. */
double raster_file_value(const Raster *raster, double count);
double raster_count_of(const Raster *raster, double file_value);

/* A difference of counts in mm; 0 if the z scale is not known. */
double raster_height_of(const Raster *raster, double counts);

/* The place of a sample, or of a point between samples, in mm. */
static inline ScPoint raster_place(const Raster *raster, double column, double row)
{
    return (ScPoint){raster->origin.x + column * raster->pitch.x, raster->origin.y + row * raster->pitch.y};
}

#endif
