#include "adapters/sources/points/column.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "adapters/sources/source/units.h"

static const double MOSTLY = 0.6;     /* triangles keep their id in two steps of three */
static const double NEARLY_ALL = 0.9; /* leaves room for a few lost rows */
static const double SAME_STEP = 0.02; /* relative; for steps that were rounded */

/* A label such as "P7" is a stem and a number. Returns the stem's length. */
static size_t split_label(const Cell *cell, double *number)
{
    *number = cell_is_numeric(cell) ? cell->value : 0;
    if (cell_is_numeric(cell))
        return 0;
    size_t stem = cell->length;
    while (stem > 0 && isdigit((unsigned char)cell->text[stem - 1]))
        stem--;
    for (size_t i = stem; i < cell->length; i++)
        *number = 10 * *number + (cell->text[i] - '0');
    return stem;
}

/* NaN if the stems differ. */
static double count_step(const Cell *before, const Cell *cell)
{
    double from, to;
    const size_t stem = split_label(before, &from);
    return split_label(cell, &to) == stem && strncmp(before->text, cell->text, stem) == 0 ? to - from : NAN;
}

bool count_restarts(const Cell *before, const Cell *cell)
{
    return !(count_step(before, cell) > 0);
}

bool cells_are_same(const Cell *a, const Cell *b)
{
    if (cell_is_numeric(a) && cell_is_numeric(b))
        return a->value == b->value;
    return a->length == b->length && strncasecmp(a->text, b->text, a->length) == 0;
}

static void add_step(ColumnSurvey *column, const Cell *cell)
{
    const double step = count_step(&column->last, cell);
    column->steps++;
    column->repeats += cells_are_same(&column->last, cell);
    column->counts += step == 1;
    if (!cell_is_numeric(cell) || !cell_is_numeric(&column->last))
        return;
    column->even_steps += step > 0 && fabs(step - column->last_step) <= SAME_STEP * step;
    column->travel += fabs(step);
    column->last_step = step;
}

/* The mean and the squares are Welford's. */
static void add_number(ColumnSurvey *column, const Cell *cell)
{
    const double value = cell->value, off = value - column->mean;
    if (column->numbers++ == 0)
        column->first = column->least = column->most = value;
    column->least = fmin(column->least, value);
    column->most = fmax(column->most, value);
    column->mean += off / (double)column->numbers;
    column->squares += off * (value - column->mean);
    column->fractions += memchr(cell->text, '.', cell->length) || memchr(cell->text, ',', cell->length);
    column->not_whole += value != floor(value);
    column->zeros += value == 0;
    column->rises += cell_is_numeric(&column->last) && value > column->last.value;
    column->falls += cell_is_numeric(&column->last) && value < column->last.value;
}

void column_survey_add(ColumnSurvey *column, const Cell *cell, bool adjacent)
{
    if (cell->kind == CELL_EMPTY || cell->kind == CELL_MISSING)
        return;
    double size;
    const char *end = cell->text + cell->length;
    column->texts += cell->kind == CELL_TEXT;
    column->unit_names += cell->kind == CELL_TEXT && unit_read(cell->text, end, &size) == end && size > 0;
    if (cell_is_numeric(cell))
        add_number(column, cell);
    if (column->last.text && adjacent)
        add_step(column, cell);
    column->run = column->last.text && cells_are_same(&column->last, cell) ? column->run + 1 : 1;
    column->last = *cell;
}

bool column_varies(const ColumnSurvey *column)
{
    return column->most > column->least;
}

bool column_is_whole(const ColumnSurvey *column)
{
    return column->not_whole == 0;
}

bool column_rises(const ColumnSurvey *column)
{
    return column->falls == 0 && (double)column->rises >= NEARLY_ALL * (double)(column->numbers - 1) &&
           column->rises > 0;
}

bool column_steps_evenly(const ColumnSurvey *column)
{
    return column->steps > 2 && (double)column->even_steps >= NEARLY_ALL * (double)(column->steps - 1);
}

bool column_counts(const ColumnSurvey *column)
{
    return column->steps > 0 && column_is_whole(column) && (double)column->counts >= MOSTLY * (double)column->steps;
}

bool column_is_steady(const ColumnSurvey *column)
{
    return (double)column->repeats >= MOSTLY * (double)column->steps;
}

bool column_is_smooth(const ColumnSurvey *column)
{
    return column_varies(column) &&
           column->travel <= SMOOTH_STEP * sqrt(column->squares / (double)column->numbers) * (double)column->steps;
}
