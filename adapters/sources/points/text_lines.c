/* Which lines of a table are text, and which are rows, even if they have a mistake. */
#include "adapters/sources/points/layout.h"

#include <ctype.h>
#include <string.h>

/* Such as "1O.5", "(20)" or "ca. 20.5", but not "Sensor 2" or "Offset=1.5". */
static bool is_malformed_number(const Cell *cell)
{
    bool fraction = false, digits = false, letters = false;
    for (const char *at = cell->text; at < cell->text + cell->length; at++) {
        if (*at == '=' || *at == ':')
            return false;
        fraction |= digits && (at[-1] == '.' || at[-1] == ',') && isdigit((unsigned char)*at);
        digits |= isdigit((unsigned char)*at) != 0;
        letters |= isalpha((unsigned char)*at) != 0;
    }
    return cell_starts_like_number(cell) || fraction || (digits && !letters);
}

/* A title, a key and its value, or a count such as "667 points"; not a row with a typing error. */
static bool is_text(const Layout *layout, const Line *line, bool above)
{
    const bool x_first = layout->x < layout->y;
    const Cell *first = line_cell(line, x_first ? layout->x : layout->y);
    const Cell *second = line_cell(line, x_first ? layout->y : layout->x);
    const Cell *opening = &line->cells[0];
    if (line->filled == 1 && opening->kind == CELL_TEXT)
        return above || !cell_starts_like_number(opening);
    if (line->count == 1)
        return above && (cell_is_whole(opening) || opening->kind == CELL_MISSING);
    if (above && (line->count < layout->least_cells || line->filled > layout->most_cells))
        return opening->kind == CELL_TEXT || first->kind == CELL_TEXT || second->kind == CELL_TEXT;
    if (first->kind == CELL_TEXT)
        return cell_is_numeric(second) ? !is_malformed_number(first) : above || !cell_starts_like_number(first);
    if (second->kind == CELL_TEXT)
        return !is_malformed_number(second) && (!cell_is_numeric(first) || (above && cell_is_whole(first)));
    return false;
}

/* A spreadsheet's totals, under a column of labels. */
static bool is_summary(const Line *line)
{
    static const char *const labels[] = {"mean", "average", "sum", "total", "min", "max", "stdev", "count", NULL};
    return line->cells[0].kind == CELL_TEXT && cell_is_one_of(&line->cells[0], labels);
}

bool layout_takes_as_text(const Layout *layout, const Line *line, bool above)
{
    const bool plain =
        line_cell(line, layout->x)->kind == CELL_NUMBER && line_cell(line, layout->y)->kind == CELL_NUMBER;
    return is_summary(line) || (!plain && is_text(layout, line, above));
}
