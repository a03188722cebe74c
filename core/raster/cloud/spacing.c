#include "core/raster/cloud/spacing.h"

#include <stdlib.h>

#include "core/geometry/vec.h"
#include "core/raster/scatter.h"

enum {
    WORD_BITS = 64,
    WORDS = 2,
    CELLS = WORDS * WORD_BITS,
    STRIPS = 1024,     /* along each side of the points' box */
    MOST_CORNERS = 32, /* a cell has six on average */
};

#define RADIUS_QUANTILE 0.75

/* About its point. */
typedef struct {
    ScPoint corners[MOST_CORNERS];
    int count;
    double square; /* of the farthest corner's distance */
} Cell;

/* A point can cut only those cells that are listed both for its column and for its row. */
typedef struct {
    ScPoint points[CELLS];
    Cell cells[CELLS];
    ScPoint origin;
    double strips_per_mm;
    uint64_t in_column[STRIPS][WORDS], in_row[STRIPS][WORDS];
} Diagram;

/* Keeps what is nearer to the cell's point than to `other`. */
static void cut(Cell *cell, ScPoint other)
{
    const double half = vec_dot(other, other) / 2;
    Cell kept = {.count = 0};
    for (int i = 0; i < cell->count; i++) {
        if (kept.count + 2 > MOST_CORNERS)
            return;
        const ScPoint a = cell->corners[i], b = cell->corners[(i + 1) % cell->count];
        const double past_a = vec_dot(a, other) - half, past_b = vec_dot(b, other) - half;
        if (past_a <= 0)
            kept.corners[kept.count++] = a;
        if (past_a * past_b < 0)
            kept.corners[kept.count++] = vec_step(a, vec_sub(b, a), past_a / (past_a - past_b));
    }
    for (int i = 0; i < kept.count; i++)
        kept.square = greater(kept.square, vec_dot(kept.corners[i], kept.corners[i]));
    *cell = kept;
}

static inline void cut_if_near(Cell *cell, ScPoint other)
{
    if (vec_dot(other, other) < 4 * cell->square)
        cut(cell, other);
}

static size_t strip_of(const Diagram *diagram, double offset)
{
    return (size_t)lesser(greater(offset * diagram->strips_per_mm, 0), STRIPS - 1);
}

static void list_cell(const Diagram *diagram, size_t k, double offset, uint64_t (*strips)[WORDS])
{
    const double reach = 2 * sqrt(diagram->cells[k].square);
    for (size_t i = strip_of(diagram, offset - reach); i <= strip_of(diagram, offset + reach); i++)
        strips[i][k / WORD_BITS] |= (uint64_t)1 << k % WORD_BITS;
}

/* Once the picks have cut a cell, nearly all other points are too far away to do so. */
static void start_cells(const Sample *sample, Diagram *diagram)
{
    const Vectors *picks = &sample->picks;
    const double extent = vec_distance(sample->box.least, sample->box.most);
    diagram->origin = sample->box.least;
    diagram->strips_per_mm = extent > 0 ? STRIPS / extent : 0;
    for (size_t k = 0; k < CELLS; k++) {
        const Vector pick = picks->items[scatter(k, 0, picks->count)];
        const ScPoint own = diagram->points[k] = (ScPoint){pick.x, pick.y};
        diagram->cells[k] = (Cell){{{extent, 0}, {0, extent}, {-extent, 0}, {0, -extent}}, 4, extent * extent};
        for (size_t i = 0; i < picks->count; i++) {
            const Vector other = picks->items[scatter(i, 1, picks->count)];
            cut_if_near(&diagram->cells[k], (ScPoint){other.x - own.x, other.y - own.y});
        }
        list_cell(diagram, k, own.x - diagram->origin.x, diagram->in_column);
        list_cell(diagram, k, own.y - diagram->origin.y, diagram->in_row);
    }
}

static void cut_cells(Diagram *diagram, ScPoint point)
{
    const uint64_t *column = diagram->in_column[strip_of(diagram, point.x - diagram->origin.x)];
    const uint64_t *row = diagram->in_row[strip_of(diagram, point.y - diagram->origin.y)];
    for (int w = 0; w < WORDS; w++) {
        for (uint64_t bits = column[w] & row[w]; bits; bits &= bits - 1) {
            const int k = w * WORD_BITS + __builtin_ctzll(bits);
            cut_if_near(&diagram->cells[k], vec_sub(point, diagram->points[k]));
        }
    }
}

static Spacing spacing_of(const Diagram *diagram)
{
    double areas[CELLS] = {0}, squares[CELLS];
    for (size_t k = 0; k < CELLS; k++) {
        const Cell *cell = &diagram->cells[k];
        for (int i = 0; i < cell->count; i++)
            areas[k] += vec_cross(cell->corners[i], cell->corners[(i + 1) % cell->count]) / 2;
        squares[k] = cell->square;
    }
    return (Spacing){sqrt(fabs(values_median(&(Values){areas, CELLS, CELLS}))),
                     sqrt(values_quantile(&(Values){squares, CELLS, CELLS}, RADIUS_QUANTILE))};
}

bool spacing_find(const CloudPoints *cloud, const Plane *plane, const Selection *selection, const Sample *sample,
                  Spacing *spacing)
{
    Diagram *diagram = calloc(1, sizeof *diagram);
    if (!diagram)
        return false;
    start_cells(sample, diagram);
    for (CloudPass pass = {.cloud = cloud, .plane = plane}; pass_next(&pass);)
        for (const Vector *point = pass.points; point < pass.points + pass.count; point++)
            if (selection_holds(selection, *point))
                cut_cells(diagram, (ScPoint){point->x, point->y});
    *spacing = spacing_of(diagram);
    free(diagram);
    return true;
}
