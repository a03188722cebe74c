#include "core/refine/refine.h"

#include <stdlib.h>

#include "core/refine/centre.h"
#include "core/refine/circle.h"
#include "core/refine/mend.h"
#include "core/refine/reduce.h"

/* What each stage may spend, in the solver's units of work. Ordinary scans need well under half of it; it is there
 * for those so rough that nearly every attempt is a near miss. A few hundred pieces get more, as that costs little. */
enum {
    WORK_FOR_A_POINT = 200,
    WORK_FOR_A_PIECE = 2000,
    EXTRA_WORK_FOR_A_PIECE = 40000,
    PIECES_WITH_EXTRA = 500,
    MOST_WORK_ON_NOISE = 50000000, /* about a second, for a run whose path must chase its noise whatever is done */
    HOPELESS = 4                   /* times that: a run that needs more would hardly be changed by it */
};

static long work_needed(const Run *run, size_t piece_count)
{
    const long pieces = (long)piece_count;
    return WORK_FOR_A_POINT * (long)run->count + WORK_FOR_A_PIECE * pieces +
           EXTRA_WORK_FOR_A_PIECE * (pieces < PIECES_WITH_EXTRA ? pieces : PIECES_WITH_EXTRA);
}

static long work_limit(const Window *window, bool rough)
{
    const long work = work_needed(window->band.run, window->chain.length);
    return window->solver.work + (rough && work > MOST_WORK_ON_NOISE ? MOST_WORK_ON_NOISE : work);
}

static bool refine_chain(Window *window, bool rough)
{
    const long limit = work_limit(window, rough);
    if (!mend_chain(window, limit))
        return false;
    reduce_chain(window, limit);
    if (circle_replaces_chain(window))
        return true;
    if (mend_mark_kinks(window))
        reduce_chain(window, limit);
    const long finishing_limit = work_limit(window, rough);
    centre_chain(window, finishing_limit);
    centre_straighten(window, finishing_limit);
    return true;
}

static bool is_line_between_corners(const Run *run, const Pieces *path)
{
    return path->count == 1 && path->items[0].arc.curvature == 0 && run->starts_at_corner && run->ends_at_corner;
}

bool refine_run(const Run *run, const ScOptions *options, Pieces *path)
{
    const bool rough = pieces_chase_noise(path, run->noise, options->tolerance);
    if (is_line_between_corners(run, path) || (rough && work_needed(run, path->count) / HOPELESS > MOST_WORK_ON_NOISE))
        return true;
    Window *window = malloc(sizeof *window);
    if (!window)
        return false;
    window->band = band_of(run, options);
    window->solver.work = 0;
    probes_init(&window->solver.probes, run, window->band.tolerance);
    const bool done = chain_from_pieces(&window->chain, &window->band, path) && refine_chain(window, rough) &&
                      chain_to_pieces(&window->chain, path);
    free(window->chain.items);
    free(window);
    return done;
}
