/* A symmetric linear system in which each row is stored from its first non-zero column to the diagonal, solved by
 * LDL' without pivoting. A chain of arcs gives short rows, and a ring only a few long ones, so the cost is linear. */
#ifndef CORE_REFINE_SKYLINE_H
#define CORE_REFINE_SKYLINE_H

enum {
    SKYLINE_MAX_ROWS = 168,    /* at least five for each arc of the longest spline, and its last joint */
    SKYLINE_MAX_ENTRIES = 3072 /* a ring's seven full rows, and at most ten entries for each other row */
};

typedef struct {
    int count;
    int used;                     /* entries */
    int from[SKYLINE_MAX_ROWS];   /* first stored column */
    int origin[SKYLINE_MAX_ROWS]; /* where column 0 of the row would be in `entries` */
    double inverse_pivot[SKYLINE_MAX_ROWS];
    double entries[SKYLINE_MAX_ENTRIES];
} Skyline;

static inline void skyline_start(Skyline *matrix)
{
    matrix->count = matrix->used = 0;
}

/* Appends a row whose first stored column is `from`, and returns its number. */
int skyline_add_row(Skyline *matrix, int from);

void skyline_zero(Skyline *matrix);

static inline double *skyline_at(Skyline *matrix, int i, int j)
{
    return &matrix->entries[i > j ? matrix->origin[i] + j : matrix->origin[j] + i];
}

/* In place. A constraint's row must come after those of its unknowns; one that repeats others is ignored. */
void skyline_factor(Skyline *matrix);

/* `values` is the right-hand side, and then the solution. */
void skyline_solve(const Skyline *matrix, double *values);

#endif
