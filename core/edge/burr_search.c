#include "core/edge/burr_search.h"

enum {
    MOST_IN_FLANK = 2 * CELLS_IN_A_FEATURE
};

bool flank_fit(const Search *search, ptrdiff_t near, ptrdiff_t direction, double length, Flank *flank)
{
    const ScPoint start = cell_at(search, near);
    ScPoint sum = {0, 0}, moment = {0, 0};
    ptrdiff_t count = 1;
    for (; count < MOST_IN_FLANK && has_cell(search, near + direction * count); count++) {
        const ScPoint v = vec_sub(cell_at(search, near + direction * count), start);
        const double reach = (count < FEWEST_IN_FLANK ? 3 * FLANK_LENGTH : length) * search->feature;
        if (!(vec_dot(v, v) <= reach * reach))
            break;
        sum = vec_add(sum, v);
        moment = vec_step(moment, v, (double)count);
    }
    const ScPoint trend = vec_scale(vec_step(moment, sum, -(double)(count - 1) / 2), (double)direction);
    if (count < FEWEST_IN_FLANK || !(vec_dot(trend, trend) > 0))
        return false;
    *flank = (Flank){near, near + direction * (count - 1), vec_step(start, sum, 1 / (double)count), vec_unit(trend)};
    return true;
}

/* In the circle's frame. Returns how many. */
static size_t gather_cells(const Search *search, const Flank *flank, const LocalCircle *circle, ScPoint *locals)
{
    const ptrdiff_t first = flank->near < flank->far ? flank->near : flank->far,
                    last = flank->near + flank->far - first;
    size_t count = 0;
    for (ptrdiff_t k = first; k <= last; k++)
        locals[count++] = local_point(circle, cell_at(search, k));
    return count;
}

bool flanks_fit_circle(const Search *search, const Flank *one, const Flank *other, LocalCircle *circle, double *scatter)
{
    ScPoint locals[2 * MOST_IN_FLANK];
    size_t count = gather_cells(search, one, circle, locals);
    count += other ? gather_cells(search, other, circle, locals + count) : 0;
    CircleSums sums = {0};
    for (size_t k = 0; k < count; k++)
        circle_sums_add(&sums, locals[k], 1);
    if (count <= 3 || !local_circle_solve(circle, &sums))
        return false;
    double squares = 0;
    for (size_t k = 0; k < count; k++)
        squares += local_circle_residual(circle, locals[k]) * local_circle_residual(circle, locals[k]);
    *scatter = sqrt(squares / (double)(count - 3));
    return true;
}

double search_width(const Search *search, ScPoint along, ptrdiff_t first, ptrdiff_t last)
{
    const ScPoint origin = cell_at(search, first - 1);
    double least = INFINITY, most = -INFINITY;
    for (ptrdiff_t k = first; k <= last; k++) {
        const double station = vec_dot(vec_sub(cell_at(search, k), origin), along);
        least = lesser(least, station);
        most = greater(most, station);
    }
    return greater(most - least, (most - least + vec_dot(vec_sub(cell_at(search, last + 1), origin), along)) / 2);
}
