/* What a chain pays for each thing that it claims, in squared standard deviations: twice the negative logarithm of how
 * common that thing is in drawings. */
#ifndef CORE_CORNERS_PRICES_H
#define CORE_CORNERS_PRICES_H

#include "core/corners/chain.h"

#define PRICE_KINK (NOISE_PEAK * NOISE_PEAK) /* luck gains more once in 400 times */
#define PRICE_LINK 11                        /* a joint's place is free as well, which gives luck more tries */
#define PRICE_CURVE 13                       /* on top of that: with less, a short noisy line is taken for an arc */

#define STAIR_RADIUS 5 /* pixels: the widest fillet that a sharp corner looks like on a raster's staircase */

double prices_sum(const Window *window, const Chain *chain);

#endif
