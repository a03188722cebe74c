/* A burr or nick at a corner. The straightest sides before and after the place give the corner. A fillet, a chamfer and
 * a blurred tip all lie between that corner and the chord from where the scan leaves one side to where it joins the
 * other. What reaches outside the corner, or beyond that chord, is a burr if it is narrow. */
#include "core/clean/trace.h"
#include "core/edge/burr_search.h"

#define SIDE_SEARCH 2.2      /* features: a burr, and its distance from the corner */
#define LEAST_NOISE 0.15     /* tolerances: no side is a better line */
#define STRAIGHT_SCATTER 1.5 /* times the noise; sides that scatter more are curved */
#define BEND_NOISES 4        /* standard deviations at which a side's curvature is no chance */
#define CORNER_SINE 0.25     /* lines that cross at under 15 degrees do not show where */
#define CORNER_ADVANTAGE 2   /* times better than a circle: two lines fit any gentle curve about as well */

typedef struct {
    Flank line;
    double scatter;
    LocalCircle circle;
} Side;

typedef struct {
    const Search *search;
    Side before, after;
    double noise;
    double inward; /* 1 if the corner turns left, else -1 */
    Found found;
} Corner;

/* Takes the line that starts at cell `near`, if it is straighter than the side so far. */
static void try_side(const Search *search, ptrdiff_t near, ptrdiff_t direction, Side *side)
{
    Flank line;
    if (!has_cell(search, near) || !flank_fit(search, near, direction, SIDE_LENGTH, &line) ||
        direction * (line.far - near) < FEWEST_IN_FLANK)
        return;
    double squares = 0;
    for (ptrdiff_t k = near; k != line.far + direction; k += direction)
        squares += flank_offset(&line, cell_at(search, k)) * flank_offset(&line, cell_at(search, k));
    const double scatter = sqrt(squares / (double)(direction * (line.far - near) - 1));
    if (scatter < side->scatter)
        *side = (Side){line, scatter, {.origin = line.centre, .ahead = line.heading}};
}

static bool find_sides(Corner *corner, ptrdiff_t index, ptrdiff_t earliest)
{
    const Search *search = corner->search;
    const ScPoint at = cell_at(search, index);
    const double most = STRAIGHT_SCATTER * corner->noise;
    corner->before.scatter = corner->after.scatter = most;
    for (ptrdiff_t k = index; k >= earliest && k >= index - CELLS_IN_A_FEATURE; k--)
        if (vec_distance(cell_at(search, k), at) <= search->feature)
            try_side(search, k, -1, &corner->before);
    for (ptrdiff_t k = index + 2; corner->before.scatter < most && k <= index + MOST_IN_BURR && has_cell(search, k);
         k++)
        if (vec_square(vec_sub(cell_at(search, k), at)) <=
            SIDE_SEARCH * SIDE_SEARCH * search->feature * search->feature)
            try_side(search, k, 1, &corner->after);
    return corner->before.scatter < most && corner->after.scatter < most;
}

/* False if a circle fits the side clearly better than its line. */
static bool is_straight(const Corner *corner, Side *side)
{
    const double count = fabs((double)(side->line.far - side->line.near)) + 1;
    double scatter;
    return flanks_fit_circle(corner->search, &side->line, NULL, &side->circle, &scatter) &&
           (count - 2) * side->scatter * side->scatter - (count - 3) * scatter * scatter <
               BEND_NOISES * BEND_NOISES * corner->noise * corner->noise;
}

/* Beyond the burr's foot in that direction, and beyond the apex. */
static ptrdiff_t start_of_side(const Corner *corner, ptrdiff_t foot, ptrdiff_t direction, ptrdiff_t limit)
{
    while (foot != limit &&
           wedge_is_before_apex(&corner->found.wedge, cell_at(corner->search, foot)) == (direction > 0))
        foot += direction;
    return foot + direction;
}

/* Sides that were found far from the burr may bend, or only seem to, before they reach it. */
static bool move_sides_to_feet(Corner *corner)
{
    const double most = STRAIGHT_SCATTER * corner->noise;
    const ptrdiff_t before = start_of_side(corner, corner->found.first - 1, -1, corner->before.line.near);
    const ptrdiff_t after = start_of_side(corner, corner->found.last + 1, 1, corner->after.line.near);
    corner->before.scatter = corner->after.scatter = most;
    try_side(corner->search, before, -1, &corner->before);
    try_side(corner->search, after, 1, &corner->after);
    return corner->before.scatter < most && corner->after.scatter < most && is_straight(corner, &corner->before) &&
           is_straight(corner, &corner->after);
}

static ScPoint far_end(const Search *search, const Flank *line)
{
    return vec_step(line->centre, line->heading,
                    vec_dot(vec_sub(cell_at(search, line->far), line->centre), line->heading));
}

/* False unless the sides' lines meet between them, and fit far better than one circle. */
static bool find_wedge(Corner *corner)
{
    const Search *search = corner->search;
    const Flank *before = &corner->before.line, *after = &corner->after.line;
    const double sine = vec_cross(before->heading, after->heading);
    if (!(fabs(sine) > CORNER_SINE && sine * flank_offset(after, before->centre) > 0 &&
          sine * flank_offset(before, after->centre) > 0))
        return false;
    corner->inward = sine > 0 ? 1 : -1;
    corner->found.wedge = (Wedge){far_end(search, before),
                                  vec_step(before->centre, before->heading, flank_offset(after, before->centre) / sine),
                                  far_end(search, after)};
    LocalCircle circle = {.origin = before->centre, .ahead = vec_unit(vec_sub(after->centre, before->centre))};
    double scatter;
    return flanks_fit_circle(search, before, after, &circle, &scatter) &&
           scatter > CORNER_ADVANTAGE * greater(corner->before.scatter, corner->after.scatter);
}

static double height_at(const Corner *corner, ptrdiff_t index)
{
    const ScPoint at = cell_at(corner->search, index);
    return vec_distance(at, wedge_nearest(&corner->found.wedge, at));
}

/* The cells about the highest one that are off the wedge. False if none is high, or others are too. */
static bool find_cells(Corner *corner)
{
    const Search *search = corner->search;
    const ptrdiff_t from = corner->before.line.near + 1, to = corner->after.line.near - 1;
    const double foot = greater(FOOT_HEIGHT * search->tolerance, NOISE_PEAK * corner->noise);
    ptrdiff_t first = from;
    for (ptrdiff_t k = from; k <= to; k++)
        first = height_at(corner, k) > height_at(corner, first) ? k : first;
    if (!(height_at(corner, first) > search->least_height))
        return false;
    ptrdiff_t last = first;
    while (first > from && height_at(corner, first - 1) > foot)
        first--;
    while (last < to && height_at(corner, last + 1) > foot)
        last++;
    for (ptrdiff_t k = from; k <= to; k++)
        if ((k < first || k > last) && height_at(corner, k) > search->least_height)
            return false;
    corner->found.first = first;
    corner->found.last = last;
    return true;
}

/* The tip of a hollow side is no burr. That side may be its circle, or start to bend where it ends, as tightly as a
 * radius of one feature. */
static double outside_of(const Corner *corner, const Side *side, ScPoint point)
{
    const double past = vec_dot(vec_sub(point, cell_at(corner->search, side->line.near)), side->line.heading);
    const double off_circle = local_circle_residual(&side->circle, local_point(&side->circle, point));
    return lesser(-corner->inward * flank_offset(&side->line, point) - past * past / (2 * corner->search->feature),
                  -corner->inward * off_circle);
}

/* Two cells must, since one may be a stray point on a fillet. */
static bool stands_out(const Corner *corner, ScPoint foot, ScPoint across)
{
    const Search *search = corner->search;
    double highest = 0, second = 0;
    for (ptrdiff_t k = corner->found.first; k <= corner->found.last; k++) {
        const ScPoint at = cell_at(search, k);
        const double outside = greater(outside_of(corner, &corner->before, at), outside_of(corner, &corner->after, at));
        const double height = greater(outside, corner->inward * vec_cross(across, vec_sub(at, foot)));
        second = greater(second, lesser(height, highest));
        highest = greater(highest, height);
    }
    return second > CLEAR_OF_NOISE * corner->noise;
}

/* It must also hide less than a feature of the sides, or the medians there would be its own. */
static bool is_narrow(const Corner *corner, ScPoint across)
{
    const Search *search = corner->search;
    const Found *found = &corner->found;
    const double hidden = wedge_station(&found->wedge, cell_at(search, found->last + 1)) -
                          wedge_station(&found->wedge, cell_at(search, found->first - 1));
    const Flank *side = &corner->before.line;
    const double step =
        vec_distance(cell_at(search, side->near), cell_at(search, side->far)) / (double)(side->near - side->far);
    return hidden - step < search->feature && search_width(search, across, found->first, found->last) < search->feature;
}

bool corner_burr_find(const Search *search, ptrdiff_t index, ptrdiff_t earliest, Found *found)
{
    Corner corner = {search, .noise = greater(search->noise, LEAST_NOISE * search->tolerance), .found.in_corner = true};
    if (!find_sides(&corner, index, earliest) || !find_wedge(&corner) || !find_cells(&corner) ||
        !move_sides_to_feet(&corner) || !find_wedge(&corner) || !find_cells(&corner))
        return false;
    const ScPoint foot = cell_at(search, corner.found.first - 1);
    const ScPoint chord = vec_sub(cell_at(search, corner.found.last + 1), foot);
    *found = corner.found;
    return vec_dot(chord, chord) > 0 && is_narrow(&corner, vec_unit(chord)) &&
           stands_out(&corner, foot, vec_unit(chord));
}
