#include "core/raster/surface.h"

#include <math.h>
#include <string.h>

enum {
    TERMS = 6,       /* 1, u, v, uu, uv, vv */
    LEAST_CELL = 24, /* samples along a cell's side, so that noise averages out */
};

#define BEND_RIDGE 1e-4 /* inliers that span under a tenth of the window say nothing of its bend */
#define LOCAL_PRIOR 2.0 /* probes' worth of trust in the quadratic, at each node */

static int cells_along(int samples)
{
    const int cells = samples / LEAST_CELL;
    return cells < 1 ? 1 : cells > SURFACE_MOST_CELLS ? SURFACE_MOST_CELLS : cells;
}

void surface_set_flat(Surface *surface, const Window *window, double value)
{
    *surface = (Surface){.cells_x = cells_along(window->columns), .cells_y = cells_along(window->rows)};
    surface->cells_per_column = (double)surface->cells_x / window->columns;
    surface->cells_per_row = (double)surface->cells_y / window->rows;
    surface_map(surface, 0, value);
}

void surface_map(Surface *surface, double gain, double offset)
{
    for (int j = 0; j <= surface->cells_y; j++)
        for (int i = 0; i <= surface->cells_x; i++)
            surface->nodes[j][i] = gain * surface->nodes[j][i] + offset;
}

static double between(double a, double b, double share)
{
    return a + (b - a) * share;
}

double surface_at(const Surface *surface, int x, int y)
{
    const double u = x * surface->cells_per_column, v = y * surface->cells_per_row;
    const int i = (int)u, j = (int)v;
    const double *low = surface->nodes[j], *high = surface->nodes[j + 1];
    return between(between(low[i], high[i], v - j), between(low[i + 1], high[i + 1], v - j), u - i);
}

void surface_row(const Surface *surface, int y, int columns, float *values)
{
    const double v = y * surface->cells_per_row;
    const int j = (int)v;
    for (int i = 0, x = 0; i < surface->cells_x; i++) {
        const double left = between(surface->nodes[j][i], surface->nodes[j + 1][i], v - j);
        const double rise = between(surface->nodes[j][i + 1], surface->nodes[j + 1][i + 1], v - j) - left;
        const double slope = rise * surface->cells_per_column;
        double value = left + rise * (x * surface->cells_per_column - i);
        for (const int end = ((i + 1) * columns + surface->cells_x - 1) / surface->cells_x; x < end; x++) {
            values[x] = (float)value;
            value += slope;
        }
    }
}

/* The place is in cells, and the terms are about `centre`, in sides of the window. */
static void terms_at(const Surface *surface, ScPoint centre, ScPoint place, double terms[TERMS])
{
    const double u = (place.x - centre.x) / surface->cells_x, v = (place.y - centre.y) / surface->cells_y;
    memcpy(terms, (double[TERMS]){1, u, v, u * u, u * v, v * v}, sizeof(double[TERMS]));
}

static ScPoint place_of(const Surface *surface, const Probe *probe)
{
    return (ScPoint){probe->x * surface->cells_per_column, probe->y * surface->cells_per_row};
}

static ScPoint centre_of_inliers(const Surface *surface, const Probes *probes)
{
    double x = 0, y = 0, count = 0;
    for (const Probe *probe = probes->items; probe < probes->items + probes->count; probe++) {
        x += probe->inlier * place_of(surface, probe).x;
        y += probe->inlier * place_of(surface, probe).y;
        count += probe->inlier;
    }
    return (ScPoint){x / count, y / count};
}

/* Gauss's elimination, on the upper triangle of a positive definite matrix with the right side in its last column. */
static void solve(double sums[TERMS][TERMS + 1], double solution[TERMS])
{
    for (int k = 0; k < TERMS; k++)
        for (int row = k + 1; row < TERMS; row++)
            for (int column = row; column <= TERMS; column++)
                sums[row][column] -= sums[k][row] / sums[k][k] * sums[k][column];
    for (int row = TERMS - 1; row >= 0; row--) {
        solution[row] = sums[row][TERMS];
        for (int column = row + 1; column < TERMS; column++)
            solution[row] -= sums[row][column] * solution[column];
        solution[row] /= sums[row][row];
    }
}

static void add_quadratic(Surface *surface, const Probes *probes, double least_span)
{
    const ScPoint centre = centre_of_inliers(surface, probes);
    double sums[TERMS][TERMS + 1] = {{0}}, terms[TERMS + 1], factors[TERMS];
    for (const Probe *probe = probes->items; probe < probes->items + probes->count; probe++) {
        if (!probe->inlier)
            continue;
        terms_at(surface, centre, place_of(surface, probe), terms);
        terms[TERMS] = probe->value - surface_at(surface, probe->x, probe->y);
        for (int row = 0; row < TERMS; row++)
            for (int column = row; column <= TERMS; column++)
                sums[row][column] += terms[row] * terms[column];
    }
    for (int k = 1; k < TERMS; k++)
        sums[k][k] += sums[0][0] * (k < 3 ? least_span * least_span / 12 : BEND_RIDGE);
    solve(sums, factors);
    for (int j = 0; j <= surface->cells_y; j++) {
        for (int i = 0; i <= surface->cells_x; i++) {
            terms_at(surface, centre, (ScPoint){i, j}, terms);
            for (int k = 0; k < TERMS; k++)
                surface->nodes[j][i] += factors[k] * terms[k];
        }
    }
}

/* Each inlier counts for the four nodes about it, by its nearness to each. */
static void add_local_means(Surface *surface, const Probes *probes)
{
    Surface sums = {0}, weights = {0};
    for (const Probe *probe = probes->items; probe < probes->items + probes->count; probe++) {
        if (!probe->inlier)
            continue;
        const ScPoint place = place_of(surface, probe);
        const double residual = probe->value - surface_at(surface, probe->x, probe->y);
        for (int j = (int)place.y; j <= (int)place.y + 1; j++) {
            for (int i = (int)place.x; i <= (int)place.x + 1; i++) {
                const double weight = (1 - fabs(place.x - i)) * (1 - fabs(place.y - j));
                sums.nodes[j][i] += weight * residual;
                weights.nodes[j][i] += weight;
            }
        }
    }
    for (int j = 0; j <= surface->cells_y; j++)
        for (int i = 0; i <= surface->cells_x; i++)
            surface->nodes[j][i] += sums.nodes[j][i] / (weights.nodes[j][i] + LOCAL_PRIOR);
}

void surface_fit(Surface *surface, const Probes *probes, double least_span)
{
    add_quadratic(surface, probes, least_span);
    add_local_means(surface, probes);
}
