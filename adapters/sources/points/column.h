/* How the values of one column behave from row to row. */
#ifndef ADAPTERS_SOURCES_POINTS_COLUMN_H
#define ADAPTERS_SOURCES_POINTS_COLUMN_H

#include "adapters/sources/points/cells.h"

static const double SMOOTH_STEP = 0.4; /* standard deviations; noise steps by 1.1 of them */

/* Zeroed at first. */
typedef struct {
    size_t numbers, texts, unit_names; /* cells of each kind */
    size_t fractions;                  /* numbers that are written with a decimal mark */
    size_t not_whole, zeros;
    double first, least, most;
    double mean, squares; /* of the numbers; about the mean */
    size_t rises, falls;  /* from one number to the next */
    size_t run;           /* cells at the end that are the same */
    Cell last;

    /* Between rows that follow each other in the file. */
    size_t steps, repeats, counts, even_steps;
    double last_step, travel;
} ColumnSurvey;

/* `adjacent`: the cell's row follows the last one's in the file. */
void column_survey_add(ColumnSurvey *column, const Cell *cell, bool adjacent);

bool column_varies(const ColumnSurvey *column);
bool column_is_whole(const ColumnSurvey *column);

/* It only ever goes up, as time does. */
bool column_rises(const ColumnSurvey *column);

/* It goes up by the same step in nearly every row. */
bool column_steps_evenly(const ColumnSurvey *column);

/* Mostly it goes up by one, as in "7, 8" or "P7, P8". */
bool column_counts(const ColumnSurvey *column);

/* Mostly it stays the same. */
bool column_is_steady(const ColumnSurvey *column);

/* Its steps are small beside its spread, unlike those of noise. */
bool column_is_smooth(const ColumnSurvey *column);

bool cells_are_same(const Cell *a, const Cell *b);

/* For a column that counts: whether it starts again, or under another label. */
bool count_restarts(const Cell *before, const Cell *cell);

#endif
