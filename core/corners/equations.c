#include "core/corners/equations.h"

#include <assert.h>
#include <string.h>

void equations_clear(Equations *equations, int size)
{
    equations->size = size;
    equations->misfit = 0;
    memset(equations->matrix, 0, (size_t)size * sizeof equations->matrix[0]);
    memset(equations->right, 0, sizeof equations->right);
}

void equations_add_prior(Equations *equations, int column, double step, double deviation)
{
    equations->matrix[column][column] += 1 / (deviation * deviation);
    equations->right[column] += step / (deviation * deviation);
    equations->misfit += step * step / (deviation * deviation);
}

void equations_prescribe(Equations *equations, int column, double step)
{
    equations->misfit += step * (step * equations->matrix[column][column] - 2 * equations->right[column]);
    for (int a = 0; a < equations->size; a++) {
        double *entry = a < column ? &equations->matrix[column][a] : &equations->matrix[a][column];
        equations->right[a] -= *entry * step;
        *entry = a == column;
    }
    equations->right[column] = 0;
}

double equations_solve(Equations *equations)
{
    double scaled[MOST_UNKNOWNS], inverse[MOST_UNKNOWNS], gain = 0, *step = equations->right;
    const int size = equations->size;
    assert(size >= 0 && size <= MOST_UNKNOWNS);
    for (int a = 0; a < size; a++) {
        double *row = equations->matrix[a], pivot = row[a];
        for (int b = 0; b < a; b++) {
            scaled[b] = row[b];
            for (int k = 0; k < b; k++)
                scaled[b] -= scaled[k] * equations->matrix[b][k];
            row[b] = scaled[b] * inverse[b];
            pivot -= scaled[b] * row[b];
            step[a] -= row[b] * step[b];
        }
        inverse[a] = pivot > 0 ? 1 / pivot : 0;
        gain += step[a] * step[a] * inverse[a];
    }
    for (int a = size - 1; a >= 0; a--) {
        step[a] *= inverse[a];
        for (int b = a + 1; b < size; b++)
            step[a] -= equations->matrix[b][a] * step[b];
    }
    return gain;
}
