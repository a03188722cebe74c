/* Whether points follow an edge, or cover a surface. A cloud comes shuffled, line by line, or patch by patch. */
#include "adapters/sources/points/rows.h"

#include "adapters/sources/points/track.h"
#include "core/geometry/chord.h"

enum {
    STEPS_JUDGED = 200, /* at even intervals through the file */
    FEWEST_POINTS = 16, /* fewer are a polygon, however they cross */
    MOST_CELLS = 128,   /* across the grid; finer cells would be filled by an edge's noise */
    FEWEST_CELLS = 8,
};

static const double LONG_STEP_SHARE = 0.05; /* of the diagonal; shorter steps cross by noise */
static const double MOST_CROSSINGS = 2;     /* for each step; a five-pointed star has one */
static const double LEAST_SWEEPS = 10;      /* diagonals that a scan's lines add up to */
static const double PARALLEL = 0.7;         /* the length of the steps' mean doubled direction, from 0 to 1 */
static const double PROGRESS_SHARE = 0.7;   /* of the width, from the first line to the last */
static const double FILLED_SHARE = 0.4;     /* of the occupied cells have all their neighbours occupied */
static const double LEAST_AREA = 0.01;      /* of its squared size: less is a straight line with noise */

/* The rows, seen along the axis on which they spread least. */
typedef struct {
    const Rows *rows;
    int dropped;
    Bounds bounds;
    double diagonal;
} View;

static ScPoint seen(const View *view, size_t index)
{
    const Row *row = &view->rows->items[index];
    return view->dropped == 2 ? row->at : (ScPoint){view->dropped == 0 ? row->at.y : row->at.x, row->third};
}

static View view_of(const Rows *rows)
{
    const Bounds plan = rows_bounds(rows->items, rows->count);
    const ScPoint size = vec_sub(plan.most, plan.least);
    double low = INFINITY, high = -INFINITY;
    bool spatial = rows->third == THIRD_Z || rows->third == THIRD_CHOSEN_Z || rows->third == THIRD_UNNAMED;
    for (size_t i = 0; spatial && i < rows->count; i++) {
        spatial = !isnan(rows->items[i].third);
        low = lesser(low, rows->items[i].third);
        high = greater(high, rows->items[i].third);
    }
    View view = {.rows = rows, .dropped = 2, .bounds = bounds_of_nothing()};
    /* An unnamed third value could be an intensity, whose noise would look like disorder. */
    if (spatial && rows->third != THIRD_UNNAMED && fmin(size.x, size.y) < LONG_STEP_SHARE * (high - low))
        view.dropped = size.x < size.y ? 0 : 1;
    for (size_t i = 0; i < rows->count; i++)
        view.bounds = bounds_join(view.bounds, bounds_of_point(seen(&view, i)));
    view.diagonal = vec_distance(view.bounds.least, view.bounds.most);
    return view;
}

/* The step after row `index`, unless the file separates the two. */
static bool is_step(const Rows *rows, size_t index)
{
    const Row *next = &rows->items[index + 1];
    return !next->new_id && next->blank_lines <= next[-1].blank_lines;
}

static bool is_shuffled(const View *view)
{
    const size_t steps = view->rows->count - 1, judged = steps < STEPS_JUDGED ? steps : STEPS_JUDGED;
    size_t long_steps[STEPS_JUDGED], count = 0, crossings = 0;
    for (size_t k = 0; k < judged; k++) {
        const size_t i = k * steps / judged;
        if (!is_step(view->rows, i) ||
            vec_distance(seen(view, i), seen(view, i + 1)) <= LONG_STEP_SHARE * view->diagonal)
            continue;
        ScPoint at;
        for (size_t other = 0; other < count; other++)
            crossings += long_steps[other] + 1 != i &&
                         chords_cross(seen(view, i), seen(view, i + 1), seen(view, long_steps[other]),
                                      seen(view, long_steps[other] + 1), &at);
        long_steps[count++] = i;
    }
    return 2 * count > judged &&
           (double)crossings > fmin(MOST_CROSSINGS, (double)judged / FEWEST_POINTS / 2) * (double)judged;
}

/* The sum of the steps, each at twice its angle, so that opposite ones add up. */
static ScPoint doubled_direction(const View *view)
{
    ScPoint doubled = {0, 0};
    for (size_t i = 0; i + 1 < view->rows->count; i++) {
        const ScPoint step = vec_sub(seen(view, i + 1), seen(view, i));
        const double size = vec_length(step);
        doubled = size > 0 ? vec_step(doubled, vec_rotate(step, step), 1 / size) : doubled;
    }
    return doubled;
}

/* Many passes along one direction, which move steadily from one side to the other. */
static bool is_swept(const View *view)
{
    const size_t last = view->rows->count - 1;
    double length = 0;
    for (size_t i = 0; i < last; i++)
        length += vec_distance(seen(view, i), seen(view, i + 1));
    if (length < LEAST_SWEEPS * view->diagonal)
        return false;
    const ScPoint doubled = doubled_direction(view);
    if (vec_length(doubled) < PARALLEL * length)
        return false;
    const ScPoint across = vec_left(vec_polar(trig_atan2(doubled.y, doubled.x) / 2));
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i <= last; i++) {
        low = lesser(low, vec_dot(seen(view, i), across));
        high = greater(high, vec_dot(seen(view, i), across));
    }
    return fabs(vec_dot(vec_sub(seen(view, last), seen(view, 0)), across)) > PROGRESS_SHARE * (high - low) &&
           (double)last > STEPS_JUDGED;
}

static bool fills_an_area(const View *view)
{
    /* With four points to a cell, a surface leaves few of them empty. */
    const double cells = fmin(MOST_CELLS, sqrt((double)view->rows->count / 4));
    const ScPoint size = vec_sub(view->bounds.most, view->bounds.least);
    const double cell = fmax(sqrt(size.x * size.y) / cells, view->diagonal / MOST_CELLS);
    if (cells < FEWEST_CELLS || !(cell > 0))
        return false;
    bool occupied[MOST_CELLS + 3][MOST_CELLS + 3] = {{false}};
    for (size_t i = 0; i < view->rows->count; i++) {
        const ScPoint at = vec_scale(vec_sub(seen(view, i), view->bounds.least), 1 / cell);
        occupied[1 + (size_t)at.y][1 + (size_t)at.x] = true;
    }
    size_t used = 0, inner = 0;
    for (size_t y = 1; y <= MOST_CELLS + 1; y++) {
        for (size_t x = 1; x <= MOST_CELLS + 1; x++) {
            bool surrounded = true;
            for (size_t near = 0; surrounded && near < 9; near++)
                surrounded = occupied[y - 1 + near / 3][x - 1 + near % 3];
            used += occupied[y][x];
            inner += surrounded;
        }
    }
    return (double)inner > FILLED_SHARE * (double)used;
}

/* An outline with many holes fills an area too, but its first contour encloses something. Two neighbouring lines of a
 * cloud enclose only a strip as wide as a step. */
static bool starts_with_outline(const Rows *rows)
{
    size_t unbroken = 1;
    while (unbroken < rows->count && is_step(rows, unbroken - 1) && !rows->items[unbroken].other_change)
        unbroken++;
    const Track piece = track_of(rows->items, unbroken < rows->count ? unbroken : 1);
    if (fabs(piece.area) > LEAST_AREA * piece.reach * piece.reach)
        return true;
    const size_t count = rows_to_come_round(rows->items, rows->items + rows->count);
    const Track round = track_of(rows->items, count);
    return count > 0 && (round.gap == 0 || !track_is_strip(&round));
}

bool rows_are_unordered(const Rows *rows)
{
    if (rows->count < FEWEST_POINTS || rows->closed || rows->third == THIRD_BULGE)
        return false;
    const View view = view_of(rows);
    return view.diagonal > 0 &&
           (is_shuffled(&view) || ((is_swept(&view) || fills_an_area(&view)) && !starts_with_outline(rows)));
}
