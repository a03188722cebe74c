/* The one comparison of models: line, arc, corner, fillet or chamfer. */
#ifndef CORE_CORNERS_MODELS_H
#define CORE_CORNERS_MODELS_H

#include "core/corners/chain.h"

/* The cheapest chain for the window's middle that is found by changing one link or joint at a time. False if the cells
 * show no side at all, or do not follow even that chain. */
bool models_choose(const Window *window, Chain *chain);

#endif
