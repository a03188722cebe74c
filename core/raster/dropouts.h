/* Gives a part back the samples that the scanner lost in it. */
#ifndef CORE_RASTER_DROPOUTS_H
#define CORE_RASTER_DROPOUTS_H

#include "core/raster/mask.h"

/* Whole rows without a measured sample, with a part on both sides. */
typedef struct {
    int count;      /* of rows; 0: there are none */
    ScPoint sample; /* column and row of their middle, in the part */
} LostRows;

/* Sets the missing samples that lie in a gap of one or two between samples of a part, unless it is the tip of a
 * shadow, and those in up to `most_rows` lost rows. Gives the widest band of lost rows that was too wide for that.
 * False when memory runs out. */
bool dropouts_fill(const Window *window, Mask *parts, int most_rows, LostRows *unfilled);

#endif
