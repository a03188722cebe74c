/* On a small round hole the flanks beside a burr curve too much to show it. But there all the rest of the contour shows
 * the base: one circle, by least squares (I. Kasa, 1976), refitted without the cells that stand out from it. */
#include "core/edge/burr_search.h"

#include "core/clean/scales.h"

#define LEAST_ON_CIRCLE 0.7 /* of the cells: the walls of a burr hold up to a quarter of a small hole's */

enum {
    TRIMS = 6 /* each about halves the pull of a burr */
};

static double off_round(const Round *round, ScPoint point)
{
    return vec_distance(point, round->centre) - round->radius;
}

/* Fits the circle anew to the cells within `reach` of it. Returns how many they are, or 0 if they fix no circle. */
static double refit(const Search *search, double reach, Round *round)
{
    CircleSums m = {0};
    for (ptrdiff_t k = 0; has_cell(search, k); k++)
        if (fabs(off_round(round, cell_at(search, k))) <= reach)
            circle_sums_add(&m, vec_sub(cell_at(search, k), round->centre), 1);
    if (m.w < FEWEST_POINTS)
        return 0;
    const double xx = m.xx - m.x * m.x / m.w, xy = m.xy - m.x * m.y / m.w, yy = m.s - m.xx - m.y * m.y / m.w;
    const double xs = m.xs - m.x * m.s / m.w, ys = m.sy - m.y * m.s / m.w, twice = 2 * (xx * yy - xy * xy);
    if (!(twice > 0))
        return 0;
    const ScPoint shift = {(xs * yy - ys * xy) / twice, (ys * xx - xs * xy) / twice};
    const double square = (m.s - 2 * (shift.x * m.x + shift.y * m.y)) / m.w + vec_dot(shift, shift);
    const double rest = m.ss - m.s * m.s / m.w - 2 * (shift.x * xs + shift.y * ys);
    *round = (Round){vec_add(round->centre, shift), sqrt(square), sqrt(greater(rest, 0) / (4 * square * m.w))};
    return m.w;
}

Round round_of(const Search *search)
{
    Round round = {cell_at(search, 0), 0, 0};
    double count = refit(search, INFINITY, &round);
    for (int trim = 0; trim < TRIMS && count > 0 && round.scatter < search->feature; trim++)
        count = refit(search, greater(2 * round.scatter, FOOT_HEIGHT * search->least_height), &round);
    const bool holds = count >= LEAST_ON_CIRCLE * (double)search->cells.count && round.radius > search->feature / 2 &&
                       round.scatter < MOST_SCATTER * search->least_height;
    return holds ? round : (Round){.radius = 0};
}

/* The last cell, from `index` in a direction, that is still over `least` to that side of the circle. */
static ptrdiff_t last_over(const Search *search, ptrdiff_t index, ptrdiff_t direction, double side, double least)
{
    for (ptrdiff_t k = 0; k < MOST_IN_BURR && has_cell(search, index + direction); k++, index += direction)
        if (side * off_round(&search->round, cell_at(search, index + direction)) <= least)
            break;
    return index;
}

bool round_burr_find(const Search *search, ptrdiff_t index, ptrdiff_t earliest, Found *found)
{
    const Round *round = &search->round;
    const double off = round->radius > 0 ? off_round(round, cell_at(search, index)) : 0, side = off < 0 ? -1 : 1;
    if (!(fabs(off) > greater(search->least_height, CLEAR_OF_NOISE * round->scatter)))
        return false;
    const double foot = greater(FOOT_HEIGHT * search->tolerance, 2 * round->scatter);
    const ptrdiff_t first = last_over(search, index, -1, side, foot), last = last_over(search, index, 1, side, foot);
    if (first <= earliest || !has_cell(search, last + 1))
        return false;
    const ScPoint before = vec_sub(cell_at(search, first - 1), round->centre);
    const ScPoint after = vec_sub(cell_at(search, last + 1), round->centre);
    if (!(vec_dot(before, after) > 0))
        return false;
    const ScPoint outward = vec_unit(vec_add(before, after));
    const double way = vec_cross(before, after) < 0 ? -1 : 1; /* 1: counter-clockwise */
    *found = (Found){first, last,
                     .circle = {vec_step(round->centre, outward, round->radius), vec_scale(vec_left(outward), way),
                                .c = way / (2 * round->radius)}};
    /* The scanner's blur spreads its feet, but not the part of it that is out of tolerance. */
    return search_width(search, found->circle.ahead, first, last) < search->feature + search->blur &&
           search_width(search, found->circle.ahead, last_over(search, index, -1, side, search->least_height),
                        last_over(search, index, 1, side, search->least_height)) < search->feature;
}
