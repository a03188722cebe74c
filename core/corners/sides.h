/* The first reading of a window: its cheapest division into lines and circles, each fitted by itself. */
#ifndef CORE_CORNERS_SIDES_H
#define CORE_CORNERS_SIDES_H

#include "core/corners/chain.h"

/* Makes a chain of the sides near the window's middle, with a kink at every joint. It is not yet fitted as a whole.
 * False if no side has two cells. */
bool sides_divide(const Window *window, Chain *chain);

/* Joins two links at `at`, which should lie near both: the first gets its end, and the second its start and turn. */
void sides_join(Chain *chain, int second, ScPoint at);

/* Where the neighbours of the inner link `j` would meet without it. False if they do not. */
bool sides_apex(const Chain *chain, int j, ScPoint *apex);

/* Takes that link out, and joins its neighbours with a kink at the apex. */
void sides_remove(Chain *chain, int j, ScPoint apex);

#endif
