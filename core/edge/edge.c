#include "core/edge/edge.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/edge/cells.h"
#include "core/edge/local_circle.h"

#define WINDOW_REACH 1.2      /* features to each side: a burr then covers well under half of a window */
#define OUTLIER_NOISES 4      /* standard deviations at which a point's weight is zero (Tukey's biweight) */
#define LEAST_MISFIT 0.1      /* tolerances: windows that fit better than this are equally good */
#define CORNER_WEIGHT 8       /* in cells; a corner was found from many points */
#define CORNER_CLEARANCE 0.25 /* features */
#define AS_SCANNED_REACH 1.5  /* features about a place: all the points of a stretch whose middle is there */

enum {
    FEWEST_IN_WINDOW = 5, /* two more than a circle needs */
    MOST_ON_A_SIDE = 3 * CELLS_IN_A_FEATURE,
    MOST_IN_WINDOW = 2 * MOST_ON_A_SIDE + 1,
    WINDOWS_OVER_A_CELL = 8,
    STEP_ARM = 4, /* cells on each side of a step */
    MOST_REWEIGHTINGS = 4
};

/* What the windows ask of a cell. */
typedef struct {
    double step; /* to the next cell, without the zigzag of the noise */
    ScPoint shift;
    double weight;
} Pull;

typedef struct {
    const Run *run;
    double tolerance, feature;
    Cells cells;
    struct {
        Pull *items;
        size_t count, capacity;
    } pulls;
} Finder;

/* Its indices count round a cyclic run. */
typedef struct {
    ptrdiff_t first, centre, last;
    LocalCircle circle;
    ScPoint locals[MOST_IN_WINDOW];
    double weights[MOST_IN_WINDOW];
} Window;

static ptrdiff_t wrapped(const Finder *finder, ptrdiff_t index)
{
    return ring_index((Ring){NULL, (ptrdiff_t)finder->cells.count}, index);
}

static bool has_cell(const Finder *finder, ptrdiff_t index)
{
    return finder->run->cyclic || (index >= 0 && index < (ptrdiff_t)finder->cells.count);
}

static ScPoint cell_at(const Finder *finder, ptrdiff_t index)
{
    return finder->cells.items[wrapped(finder, index)].at;
}

/* A cell far from two neighbours that are close together would upset the first, unweighted fit of its windows. */
static void drop_spikes(Finder *finder, const Spots *as_scanned)
{
    Cell *cells = finder->cells.items;
    size_t kept = 1;
    for (size_t k = 1; k < finder->cells.count; k++) {
        const bool last = k + 1 == finder->cells.count;
        const ScPoint before = cells[kept - 1].at, after = cells[last ? 0 : k + 1].at;
        const double base = vec_distance(before, after);
        const double height = lesser(vec_distance(cells[k].at, before), vec_distance(cells[k].at, after));
        if ((last && !finder->run->cyclic) || base > finder->feature || height < 2 * base + finder->feature / 4 ||
            spots_near(as_scanned, cells[k].at, AS_SCANNED_REACH * finder->feature))
            cells[kept++] = cells[k];
    }
    finder->cells.count = kept;
}

/* The ends of an open run are cells by themselves. */
static bool gather(Finder *finder)
{
    const Run *run = finder->run;
    const Ring ring = {run->points, (ptrdiff_t)run->count};
    const ptrdiff_t last = ring.count - 1;
    finder->cells.count = 0;
    if (run->cyclic)
        return cells_gather(ring, 0, last, finder->feature, &finder->cells);
    return LIST_PUSH(&finder->cells, (Cell){run->points[0], 0, 1}) &&
           cells_gather(ring, 1, last, finder->feature, &finder->cells) &&
           LIST_PUSH(&finder->cells, (Cell){run->points[last], last, 1});
}

/* The mean step over several about the one after a cell. Noise and burrs lengthen and turn it far less. */
static ScPoint mean_step(const Finder *finder, ptrdiff_t index)
{
    const ptrdiff_t count = (ptrdiff_t)finder->cells.count;
    const ptrdiff_t arm = count / 8 < STEP_ARM ? count / 8 : STEP_ARM;
    const ptrdiff_t from = has_cell(finder, index - arm) ? index - arm : 0;
    const ptrdiff_t to = has_cell(finder, index + 1 + arm) ? index + 1 + arm : count - 1;
    const ScPoint chord = vec_sub(cell_at(finder, to), cell_at(finder, from));
    return to > from ? vec_scale(chord, 1 / (double)(to - from)) : chord;
}

static double step_after(const Finder *finder, ptrdiff_t index)
{
    const double step = vec_distance(cell_at(finder, index), cell_at(finder, index + 1));
    return step > finder->feature ? step : lesser(step, vec_length(mean_step(finder, index)));
}

static bool measure_steps(Finder *finder)
{
    if (!LIST_RESERVE(&finder->pulls, finder->cells.count))
        return false;
    for (ptrdiff_t k = 0; k < (ptrdiff_t)finder->cells.count; k++)
        finder->pulls.items[k] = (Pull){.step = step_after(finder, k)};
    return true;
}

static ptrdiff_t window_end(const Finder *finder, ptrdiff_t centre, ptrdiff_t direction)
{
    const ptrdiff_t half_lap = ((ptrdiff_t)finder->cells.count - 1) / 2;
    const ptrdiff_t most = finder->run->cyclic && half_lap < MOST_ON_A_SIDE ? half_lap : MOST_ON_A_SIDE;
    double left = WINDOW_REACH * finder->feature;
    ptrdiff_t end = centre;
    for (; direction * (end - centre) < most && has_cell(finder, end + direction); end += direction) {
        left -= finder->pulls.items[wrapped(finder, direction > 0 ? end : end - 1)].step;
        if (left < 0)
            break;
    }
    return end;
}

static bool is_corner(const Finder *finder, ptrdiff_t index)
{
    const Run *run = finder->run;
    return !run->cyclic && ((index == 0 && run->starts_at_corner) ||
                            (index + 1 == (ptrdiff_t)finder->cells.count && run->ends_at_corner));
}

static bool lay_out(const Finder *finder, Window *window)
{
    const ptrdiff_t count = window->last - window->first + 1, middle = window->first + count / 2, arm = (count + 3) / 4;
    if (count < FEWEST_IN_WINDOW)
        return false;
    const ScPoint chord = vec_sub(cell_at(finder, middle + arm), cell_at(finder, middle - arm));
    if (!(vec_dot(chord, chord) > 0))
        return false;
    window->circle = (LocalCircle){.origin = cell_at(finder, middle), .ahead = vec_unit(chord)};
    for (ptrdiff_t k = 0; k < count; k++) {
        window->locals[k] = local_point(&window->circle, cell_at(finder, window->first + k));
        window->weights[k] = is_corner(finder, window->first + k) ? CORNER_WEIGHT : 1;
    }
    return true;
}

static double square_residual(const Window *window, ptrdiff_t k)
{
    const double residual = local_circle_residual(&window->circle, window->locals[k]);
    return residual * residual;
}

/* Fits with Tukey's biweight, which is zero from the square residual `limit` on. */
static bool fit_once(Window *window, double limit)
{
    CircleSums sums = {0};
    for (ptrdiff_t k = 0; k <= window->last - window->first; k++) {
        const double room = greater(1 - square_residual(window, k) / limit, 0);
        circle_sums_add(&sums, window->locals[k], window->weights[k] * room * room);
    }
    return local_circle_solve(&window->circle, &sums);
}

/* Returns how much the window counts: 0 if it has no fit. The limit shrinks towards that for outliers as the fit moves
 * away from them. */
static double fit_window(const Finder *finder, Window *window)
{
    const ptrdiff_t count = window->last - window->first + 1;
    const Cell *centre = &finder->cells.items[window->centre];
    const double variance = finder->run->noise * finder->run->noise / (double)centre->count;
    const double outlier = greater(OUTLIER_NOISES * OUTLIER_NOISES * variance, finder->tolerance * finder->tolerance);
    double limit = INFINITY, misfit = 0, worst = INFINITY; /* squares */
    for (int round = 0; round <= MOST_REWEIGHTINGS && worst > outlier / 2; round++) {
        if (!fit_once(window, limit))
            return 0;
        double squares = 0;
        misfit = worst = 0;
        for (ptrdiff_t k = 0; k < count; k++) {
            const double square = square_residual(window, k);
            squares += lesser(square, limit);
            misfit += lesser(square, outlier);
            worst = greater(worst, square);
        }
        limit = greater(outlier, 2 * squares / (double)count);
    }
    const double least = variance + LEAST_MISFIT * LEAST_MISFIT * finder->tolerance * finder->tolerance;
    const double merit = least / (least + misfit / (double)(count - 3));
    return (double)count * merit * merit * merit * merit;
}

static void pull_cells(Finder *finder, const Window *window, double merit)
{
    const double middle = (double)(window->first + window->last) / 2;
    const double half = (double)(window->last - window->first) / 2 + 1;
    for (ptrdiff_t k = window->first; k <= window->last; k++) {
        const double off = ((double)k - middle) / half, weight = merit * (1 - off * off);
        Pull *pull = &finder->pulls.items[wrapped(finder, k)];
        pull->shift =
            vec_step(pull->shift, local_circle_step(&window->circle, window->locals[k - window->first]), weight);
        pull->weight += weight;
    }
}

/* Returns the mean number of points in a window, or 0 if there is none. */
static double fit_windows(Finder *finder)
{
    double points = 0, windows = 0;
    Window window = {0};
    for (window.centre = 0; window.centre < (ptrdiff_t)finder->cells.count;) {
        window.first = window_end(finder, window.centre, -1);
        window.last = window_end(finder, window.centre, 1);
        const ptrdiff_t count = window.last - window.first + 1;
        const double merit = lay_out(finder, &window) ? fit_window(finder, &window) : 0;
        if (merit > 0) {
            pull_cells(finder, &window, merit);
            points += (double)(count * finder->cells.items[window.centre].count);
            windows++;
        }
        window.centre += 1 + (window.last - window.centre) * 2 / WINDOWS_OVER_A_CELL;
    }
    return windows > 0 ? points / windows : 0;
}

static void append(Run *to, ScPoint *points, double *sagittas, ScPoint point, double sagitta)
{
    if (to->count > 0 && vec_equal(points[to->count - 1], point))
        to->count--;
    points[to->count] = point;
    sagittas[to->count++] = sagitta;
}

/* From an end of the run to its first cell that is a feature away, or else to its middle. */
static ScPoint side_from(const Finder *finder, ptrdiff_t end)
{
    const ptrdiff_t direction = end == 0 ? 1 : -1, most = (ptrdiff_t)finder->cells.count / 2;
    ScPoint side = {0, 0};
    for (ptrdiff_t k = 1; k <= most && k <= MOST_ON_A_SIDE && vec_length(side) < finder->feature; k++)
        side = vec_sub(cell_at(finder, end + direction * k), cell_at(finder, end));
    return side;
}

/* Noise puts cells close to a corner, or beyond it in line with their side. A path through them would have a hook. */
static bool is_at_corner(const Finder *finder, ptrdiff_t index, ScPoint moved)
{
    const ptrdiff_t last = (ptrdiff_t)finder->cells.count - 1, end = 2 * index < last ? 0 : last;
    const ptrdiff_t apart = index > end ? index - end : end - index;
    if (!is_corner(finder, end) || apart == 0 || apart > CELLS_IN_A_FEATURE || index == last - end)
        return false;
    const ScPoint from_corner = vec_sub(moved, cell_at(finder, end));
    const double distance = vec_length(from_corner);
    return distance < CORNER_CLEARANCE * finder->feature ||
           (distance < finder->feature && vec_dot(from_corner, side_from(finder, end)) < 0);
}

/* Noise along the edge swaps neighbours, and a path that followed them would cross itself. */
static bool steps_back(const Finder *finder, ptrdiff_t index, ScPoint from, ScPoint to)
{
    const ScPoint step = vec_sub(to, from);
    return has_cell(finder, index + 1) && vec_length(step) < finder->feature / 2 &&
           vec_dot(step, mean_step(finder, index)) <= 0;
}

/* A chord keeps its sagitta if it is too long to have been smoothed. */
static Run write_run(const Finder *finder, const Spots *as_scanned, ScPoint *points, double *sagittas)
{
    const Run *run = finder->run;
    Run to = *run;
    to.points = points;
    to.sagitta = sagittas;
    to.count = 0;
    for (ptrdiff_t k = 0; k < (ptrdiff_t)finder->cells.count; k++) {
        const Cell *cell = &finder->cells.items[k];
        const Pull *pull = &finder->pulls.items[k];
        const ptrdiff_t last = cell->first + cell->count - 1;
        const double sagitta = last + 1 < (ptrdiff_t)run->count ? run->sagitta[last] : 0;
        const bool stays = pull->weight == 0 || is_corner(finder, k) ||
                           spots_near(as_scanned, cell->at, AS_SCANNED_REACH * finder->feature);
        for (ptrdiff_t i = cell->first; stays && i <= last; i++)
            append(&to, points, sagittas, run->points[i], i < last ? run->sagitta[i] : sagitta);
        const ScPoint moved = stays ? cell->at : vec_step(cell->at, pull->shift, 1 / pull->weight);
        if (!stays && !is_at_corner(finder, k, moved) &&
            !(to.count > 0 && steps_back(finder, k, points[to.count - 1], moved)))
            append(&to, points, sagittas, moved, pull->step > finder->feature / 2 ? sagitta : 0);
    }
    while (run->cyclic && to.count > FEWEST_IN_WINDOW && steps_back(finder, 0, points[to.count - 1], points[0]))
        to.count--;
    if (run->cyclic)
        append(&to, points, sagittas, points[0], 0);
    return to.count >= (run->cyclic ? 4U : 2U) ? to : *run;
}

bool edge_find(const Run *runs, size_t run_count, double tolerance, double feature, const Spots *as_scanned, Edge *edge)
{
    size_t total = 1;
    for (size_t r = 0; r < run_count; r++)
        total += runs[r].count;
    *edge = (Edge){malloc((run_count + 1) * sizeof(Run)), malloc(total * sizeof(ScPoint)),
                   malloc(total * sizeof(double)), 0};
    Finder finder = {.tolerance = tolerance, .feature = feature};
    bool done = edge->runs && edge->points && edge->sagittas;
    double most_points = 1;
    for (size_t r = 0, used = 0; done && r < run_count; used += runs[r++].count) {
        finder.run = &runs[r];
        if (!(done = gather(&finder)))
            break;
        drop_spikes(&finder, as_scanned);
        if (!(done = measure_steps(&finder)))
            break;
        most_points = greater(most_points, fit_windows(&finder));
        edge->runs[r] = write_run(&finder, as_scanned, edge->points + used, edge->sagittas + used);
    }
    for (size_t r = 0; done && r < run_count; r++) {
        edge->runs[r].noise = runs[r].noise / sqrt(most_points);
        edge->uncertainty = most_points > 1 ? edge->runs[r].noise : 0;
    }
    free(finder.cells.items);
    free(finder.pulls.items);
    return done;
}

void edge_free(Edge *edge)
{
    free(edge->runs);
    free(edge->points);
    free(edge->sagittas);
    *edge = (Edge){0};
}
