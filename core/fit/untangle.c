#include "core/fit/untangle.h"

#include "core/arcs/band.h"
#include "core/base/array.h"

enum {
    FEW_CROSSINGS = 8,
    FIRST_HARD_ROUND = 6
};

typedef struct {
    ToleranceLevel least;
    size_t margin; /* chords on each side of those that are marked */
} Tightening;

/* Ever tighter and wider, until whole runs are the polyline itself. */
static const Tightening rounds[] = {
    {LEVEL_HALF, 0},
    {LEVEL_HALF, 0},
    {LEVEL_HALF, 0},
    {LEVEL_HALF, 0},
    {LEVEL_HALF, 4},
    {LEVEL_HALF, 4},
    [FIRST_HARD_ROUND] = {LEVEL_POLYLINE, 8},
    {LEVEL_POLYLINE, 32},
    {LEVEL_POLYLINE, 128},
    {LEVEL_POLYLINE, 1024},
    {LEVEL_POLYLINE, SC_MAX_POINTS},
    {LEVEL_POLYLINE, SC_MAX_POINTS},
};

/* Tightens the marked chords and their margins by one step or more, and clears the marks. */
static void tighten(unsigned char *levels, size_t count, Tightening how)
{
    for (size_t mark = 0, next = 0; mark < count; mark++) {
        if (!(levels[mark] & CHORD_MARKED))
            continue;
        levels[mark] -= CHORD_MARKED;
        for (next = mark > next + how.margin ? mark - how.margin : next; next <= mark + how.margin && next < count;
             next++) {
            const unsigned marked = levels[next] & CHORD_MARKED, level = levels[next] - marked;
            const unsigned tighter = level < LEVEL_POLYLINE ? level + 1 : level;
            levels[next] = (unsigned char)(marked | (tighter > how.least ? tighter : how.least));
        }
    }
}

bool untangle_tighten(Untangling *state, const Crossings *crossings, double tolerance, Path *path)
{
    if (state->round + 1 == COUNT_OF(rounds))
        return false;
    /* A path that chases noise gets new crossings with every fit, so the gentle rounds would only cost time. */
    const bool noisy = pieces_chase_noise(&path->pieces, path->outline->runs[0].noise, tolerance);
    const bool worse = state->round > 0 && crossings->added > state->added;
    if ((noisy || worse) && crossings->added > FEW_CROSSINGS && state->round < FIRST_HARD_ROUND) {
        state->round = FIRST_HARD_ROUND;
        state->unrefined = true;
    }
    for (size_t run = 0; run < path->outline->run_count; run++)
        if (path->starts[run].stale)
            tighten(path->levels + path->starts[run].chord, path->outline->runs[run].count - 1, rounds[state->round]);
    state->added = crossings->added;
    state->round++;
    return true;
}
