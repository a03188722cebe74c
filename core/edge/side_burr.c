/* A stretch is a burr if it stands out on one side from three lines: those of the two flanks beside it, and the chord
 * under it. A corner, a chamfer and a fillet all stay within those lines, however small they are.
 * The edge under it, its base, is the circle through both flanks. */
#include "core/edge/burr_search.h"

#define FLANK_COSINE 0.5 /* flanks that turn by more than 60 degrees are two sides */
/* Of its height over the base; the rest could be a corner with a stray point at its tip. */
#define LEAST_OWN_SHARE 0.6
#define FLANK_ERROR 4 /* times its scatter: how far noise may put a flank's line off, under the peak */
#define PLAIN_BUMP 14 /* times that scatter; tilted lines have been seen to reach 13 */

typedef struct {
    Flank before, after;
    ptrdiff_t first, peak, last; /* its cells */
    double side;                 /* 1: to the left */
    LocalCircle base;
    double scatter; /* of the flanks about the base */
    bool whole;     /* if not, only its peak is taken */
} Candidate;

/* How far a point stands out from all three lines; positive to the left. */
static double height_of(const Candidate *candidate, ScPoint point)
{
    const double one = flank_offset(&candidate->before, point), other = flank_offset(&candidate->after, point);
    const double chord = vec_cross(candidate->base.ahead, vec_sub(point, candidate->base.origin));
    return greater(lesser(lesser(one, other), chord), 0) + lesser(greater(greater(one, other), chord), 0);
}

static double find_peak(const Search *search, Candidate *candidate)
{
    double highest = 0;
    for (ptrdiff_t k = candidate->before.near + 1; k < candidate->after.near; k++) {
        const double height = height_of(candidate, cell_at(search, k));
        if (fabs(height) > fabs(highest)) {
            highest = height;
            candidate->peak = k;
        }
    }
    candidate->side = highest < 0 ? -1 : 1;
    return fabs(highest);
}

static double above_base(const Search *search, const Candidate *candidate, ptrdiff_t index)
{
    return candidate->side *
           local_circle_residual(&candidate->base, local_point(&candidate->base, cell_at(search, index)));
}

static double highest_above_base(const Search *search, const Candidate *candidate)
{
    double highest = 0;
    for (ptrdiff_t k = candidate->before.near + 1; k < candidate->after.near; k++)
        highest = greater(highest, above_base(search, candidate, k));
    return highest;
}

/* Of so many pairs of flanks, some fit better than the noise by luck. A staircase's errors are bounded, so there a
 * good fit is not misleading. */
static double likely_scatter(const Search *search, const Candidate *candidate)
{
    return search->pitch > 0 ? candidate->scatter : greater(candidate->scatter, search->noise);
}

/* On a tight curve the flanks' lines take up much of a burr's height. It is a burr all the same if two cells, not one
 * stray point, stand out from those lines by far more than noise can tilt them. */
static bool is_plain_bump(const Search *search, const Candidate *candidate)
{
    const double least = greater(search->least_height, PLAIN_BUMP * likely_scatter(search, candidate));
    return candidate->side * height_of(candidate, cell_at(search, candidate->peak - 1)) > least ||
           candidate->side * height_of(candidate, cell_at(search, candidate->peak + 1)) > least;
}

static bool is_clear_of_scatter(const Search *search, const Candidate *candidate, double height)
{
    return height > CLEAR_OF_NOISE * candidate->scatter && candidate->scatter < MOST_SCATTER * search->least_height;
}

static bool stands_out(const Search *search, Candidate *candidate)
{
    const Flank *before = &candidate->before, *after = &candidate->after;
    const ScPoint chord = vec_sub(cell_at(search, after->near), cell_at(search, before->near));
    if (vec_dot(before->heading, after->heading) < FLANK_COSINE || !(vec_dot(chord, before->heading) > 0))
        return false;
    candidate->base = (LocalCircle){.origin = cell_at(search, before->near), .ahead = vec_unit(chord)};
    const double height = find_peak(search, candidate);
    if (!(height > search->least_height))
        return false;
    return flanks_fit_circle(search, before, after, &candidate->base, &candidate->scatter) &&
           is_clear_of_scatter(search, candidate, height) &&
           (height > LEAST_OWN_SHARE * highest_above_base(search, candidate) || is_plain_bump(search, candidate));
}

static bool is_on_burr(const Search *search, const Candidate *candidate, ptrdiff_t index)
{
    const double least = greater(FOOT_HEIGHT * search->tolerance, 2 * candidate->scatter);
    return candidate->side * height_of(candidate, cell_at(search, index)) > least ||
           above_base(search, candidate, index) > search->least_height;
}

/* The last cell, from the peak towards a flank, that is still on the burr. */
static ptrdiff_t foot_of(const Search *search, const Candidate *candidate, ptrdiff_t direction)
{
    const ptrdiff_t flank = direction < 0 ? candidate->before.near : candidate->after.near;
    ptrdiff_t foot = candidate->peak;
    while (foot + direction != flank && is_on_burr(search, candidate, foot + direction))
        foot += direction;
    return foot;
}

/* Short flanks of two sides can fit one circle by chance; long ones cannot. */
static bool is_on_one_side(const Search *search, const Candidate *candidate)
{
    Flank before, after;
    LocalCircle circle = candidate->base;
    double scatter;
    return flank_fit(search, candidate->before.near, -1, SIDE_LENGTH, &before) &&
           flank_fit(search, candidate->after.near, 1, SIDE_LENGTH, &after) &&
           flanks_fit_circle(search, &before, &after, &circle, &scatter) &&
           scatter < MOST_SCATTER * search->least_height;
}

/* Noise tilts the flanks' lines. Unless the peak clears them in spite of that, it may be a stray point on a corner. */
static bool is_more_than_peak(const Search *search, const Candidate *candidate)
{
    const double height = fabs(height_of(candidate, cell_at(search, candidate->peak)));
    return is_plain_bump(search, candidate) || (height - FLANK_ERROR * likely_scatter(search, candidate) >
                                                    LEAST_OWN_SHARE * highest_above_base(search, candidate) &&
                                                is_on_one_side(search, candidate));
}

/* The scanner's blur spreads its feet, but not the part of it that is out of tolerance. */
static bool is_narrow(const Search *search, Candidate *candidate)
{
    candidate->first = foot_of(search, candidate, -1);
    candidate->last = foot_of(search, candidate, 1);
    ptrdiff_t first = candidate->first, last = candidate->last;
    if (!(search_width(search, candidate->base.ahead, first, last) < search->feature + search->blur))
        return false;
    while (first < candidate->peak && above_base(search, candidate, first) < search->tolerance)
        first++;
    while (last > candidate->peak && above_base(search, candidate, last) < search->tolerance)
        last--;
    return search->blur == 0 || search_width(search, candidate->base.ahead, first, last) < search->feature;
}

/* Of the burrs that start after this flank, the one whose flanks fit best; a whole one before a peak. */
static void try_ends(const Search *search, const Flank *before, Candidate *best)
{
    const ScPoint start = cell_at(search, before->near);
    const double step = vec_distance(start, cell_at(search, before->far)) / (double)(before->near - before->far);
    const double widest = search->feature + search->blur + 2 * step;
    for (ptrdiff_t end = before->near + 2; end <= before->near + MOST_IN_BURR && has_cell(search, end); end++) {
        const ScPoint v = vec_sub(cell_at(search, end), start);
        if (fabs(vec_dot(v, before->heading)) > 2 * widest)
            break;
        Candidate candidate = {.before = *before};
        if (!(vec_dot(v, v) <= widest * widest && flank_fit(search, end, 1, FLANK_LENGTH, &candidate.after) &&
              stands_out(search, &candidate) && is_narrow(search, &candidate)))
            continue;
        candidate.whole = is_more_than_peak(search, &candidate);
        if (candidate.whole == best->whole ? candidate.scatter < best->scatter : candidate.whole)
            *best = candidate;
    }
}

/* A burr may rise gently, so its flank may end a few cells before `index`. */
bool side_burr_find(const Search *search, ptrdiff_t index, ptrdiff_t earliest, Found *found)
{
    Candidate best = {.scatter = INFINITY};
    for (ptrdiff_t near = index + 1; near >= earliest && near >= index - CELLS_IN_A_FEATURE / 4; near--) {
        Flank before;
        if (flank_fit(search, near, -1, FLANK_LENGTH, &before))
            try_ends(search, &before, &best);
    }
    if (best.scatter == INFINITY)
        return false;
    *found = (Found){best.whole ? best.first : best.peak, best.whole ? best.last : best.peak, .circle = best.base};
    return true;
}
