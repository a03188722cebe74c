#include "adapters/sources/points/layout.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"

enum {
    FEWEST_FOR_ID = 3, /* rows of one contour */
};

static const double LEAST_BULGE = 0.05;     /* an arc of 11 degrees; smaller values are more likely noise in z */
static const double MOST_BULGE = 4;         /* an arc of 300 degrees */
static const double LINES_SHARE = 0.1;      /* of a drawing's sides are straight, at least */
static const double LONG_SIDE_SHARE = 0.05; /* of the part's diagonal */
static const double UNEVEN_STEPS = 1.25; /* mean square over squared mean: a drawing's sides, not a scanner's steps */

size_t layout_split_list(const char *list, Cell *items, size_t most)
{
    size_t count = 0;
    for (const char *at = list; at; count++) {
        at += strspn(at, " ");
        size_t length = strcspn(at, ",");
        const char *next = at[length] ? at + length + 1 : NULL;
        while (length > 0 && at[length - 1] == ' ')
            length--;
        if (count < most)
            items[count] = (Cell){.text = at, .length = length, .kind = CELL_NUMBER};
        at = next;
    }
    return count;
}

static bool is_column_number(const Cell *name)
{
    return name->length > 0 && cell_is_whole(name);
}

static const char *list_names(const Header *header, char list[SC_MESSAGE_SIZE])
{
    list[0] = '\0';
    for (size_t i = 0; i < header->count; i++) {
        char shown[CELL_SHOWN_SIZE];
        const size_t used = strlen(list);
        (void)snprintf(list + used, SC_MESSAGE_SIZE - used, "%s%s", i ? ", " : "",
                       cell_show(&header->headings[i].whole, shown));
    }
    return list;
}

static size_t widest(const Layout *layout)
{
    return layout->header.count > layout->survey.width ? layout->header.count : layout->survey.width;
}

/* `most` is the highest number that a column may have. */
static bool find_column(const Layout *layout, Cell name, size_t most, size_t *column, ScError *error)
{
    char shown[CELL_SHOWN_SIZE], list[SC_MESSAGE_SIZE];
    const Header *header = &layout->header;
    if (is_column_number(&name)) {
        *column = strtoul(name.text, NULL, 10) - 1;
        return *column < most || error_set(error, SC_REFUSED, "line %zu: there is no column %s, only 1 to %zu",
                                           layout->survey.first_row_line, cell_show(&name, shown), widest(layout));
    }
    *column = header_find(header, &name);
    if (*column < MOST_COLUMNS)
        return true;
    if (header->count == 0)
        return error_set(error, SC_REFUSED, "no header names a column '%s': give its number, from 1",
                         cell_show(&name, shown));
    return error_set(error, SC_REFUSED, "line %zu: no column is named '%s', only %s", header->line,
                     cell_show(&name, shown), list_names(header, list));
}

bool layout_find_column(const Layout *layout, Cell name, size_t *column, ScError *error)
{
    return find_column(layout, name, widest(layout), column, error);
}

static bool find_optional(const Layout *layout, const char *given, const char *const *usual, size_t *column,
                          ScError *error)
{
    *column = given ? MOST_COLUMNS : header_find_any(&layout->header, usual);
    if (!given || strcmp(given, "none") == 0)
        return true;
    /* A column of marks may be empty in most rows, and so lie just past their end. */
    const size_t most = widest(layout) + (widest(layout) < MOST_COLUMNS);
    return find_column(layout, (Cell){.text = given, .length = strlen(given), .kind = CELL_NUMBER}, most, column,
                       error);
}

/* "id" numbers the points in some files and the contours in others. */
static bool changes_in_second_row(const Survey *survey, size_t column)
{
    Line line;
    const char *next = line_split(survey->first_row, survey->punctuation, &line);
    const Cell first = *line_cell(&line, column);
    do
        next = line_split(next, survey->punctuation, &line);
    while (*next && line.filled == 0);
    const Cell *second = line_cell(&line, column);
    return second->length > 0 && !cells_are_same(second, &first);
}

static bool choose_extras(Layout *layout, ScError *error)
{
    static const char *const contours[] = {"contour", "contourid", "contourno", "kontur", "loop",
                                           "loopid",  "outline",   "path",      "pathid", "polygon",
                                           "shape",   "shapeid",   "part",      "id",     NULL};
    const PointOptions *options = layout->options;
    const Header *header = &layout->header;
    layout->valid = header_find_any(header, (const char *const[]){"valid", "isvalid", NULL});
    layout->no_corner = header_find_any(header, (const char *const[]){"smooth", "nocorner", NULL});
    layout->exact = header_find_any(header, (const char *const[]){"exact", NULL});
    layout->circle = header_find_any(header, (const char *const[]){"circle", "iscircle", NULL});
    layout->scale = header_find_role(header, ROLE_SCALE);
    if (layout->circle < MOST_COLUMNS &&
        (layout->survey.columns[layout->circle].most > 1 || column_counts(&layout->survey.columns[layout->circle])))
        layout->circle = MOST_COLUMNS; /* it numbers the circles */
    if (!find_optional(layout, options->contour_column, contours, &layout->contour, error) ||
        !find_optional(layout, options->corner_column, (const char *const[]){"corner", "iscorner", NULL},
                       &layout->corner, error) ||
        !find_optional(layout, options->bulge_column, (const char *const[]){"bulge", NULL}, &layout->bulge, error))
        return false;
    if (!options->contour_column && strcmp(header_heading(header, layout->contour)->name, "id") == 0 &&
        changes_in_second_row(&layout->survey, layout->contour))
        layout->contour = MOST_COLUMNS;
    return true;
}

static bool holds_marks(const Layout *layout, size_t column)
{
    return column == layout->corner || column == layout->no_corner || column == layout->exact ||
           column == layout->circle || column == layout->bulge;
}

bool layout_uses(const Layout *layout, size_t column)
{
    return column == layout->x || column == layout->y || column == layout->contour || column == layout->valid ||
           column == layout->scale || holds_marks(layout, column) ||
           (column == layout->third && layout->third_value != THIRD_UNNAMED);
}

static bool is_unit_column(const Layout *layout, size_t column)
{
    if (column >= MOST_COLUMNS || layout_uses(layout, column))
        return false;
    const ColumnSurvey *survey = &layout->survey.columns[column];
    return survey->texts > 0 && (header_heading(&layout->header, column)->role == ROLE_UNIT ||
                                 (survey->unit_names == survey->texts && survey->numbers == 0));
}

/* A unit stands after each coordinate, or once for both. */
static void choose_unit_columns(Layout *layout)
{
    size_t any = 0;
    while (any < MOST_COLUMNS && !is_unit_column(layout, any))
        any++;
    layout->units[1] = is_unit_column(layout, layout->y + 1) ? layout->y + 1 : any;
    layout->units[0] = is_unit_column(layout, layout->x + 1) ? layout->x + 1 : layout->units[1];
}

static bool is_unexplained(const Layout *layout, size_t column)
{
    const Role role = header_heading(&layout->header, column)->role;
    return !layout_uses(layout, column) && role != ROLE_PASSIVE && (role < ROLE_X || role > ROLE_Z);
}

static void choose_watched(Layout *layout)
{
    for (size_t column = 0; column < widest(layout) && layout->watched_count < MOST_WATCHED; column++) {
        const ColumnSurvey *survey = &layout->survey.columns[column];
        if (!layout->options->contour_column && is_unexplained(layout, column) &&
            (column_counts(survey) || (column_is_steady(survey) && column_is_whole(survey))))
            layout->watched[layout->watched_count++] = (Watched){column, column_counts(survey)};
    }
}

/* Whether the values, as bulges, would bend a long side of a path that has few or uneven steps. */
static bool would_bend_a_side(const Layout *layout, size_t column)
{
    SampledPoints points;
    survey_points(&layout->survey, layout->x, layout->y, column, &points);
    const double diagonal = vec_distance(points.bounds.least, points.bounds.most);
    double sum = 0, squares = 0;
    bool bends = false;
    for (size_t i = 0; i < points.adjacent; i++) {
        const double side = vec_distance(points.items[i], points.items[(i + 1) % points.count]);
        sum += side;
        squares += side * side;
        bends |= fabs(points.thirds[i]) >= LEAST_BULGE && side > LONG_SIDE_SHARE * diagonal;
    }
    return bends && (points.count < FEW_VERTICES || squares * (double)points.adjacent > UNEVEN_STEPS * sum * sum);
}

static bool could_be_bulge(const Layout *layout, size_t column)
{
    const ColumnSurvey *survey = &layout->survey.columns[column];
    const size_t rows = layout->survey.rows;
    const bool has_lines = (double)(survey->zeros + rows - survey->numbers) >= LINES_SHARE * (double)rows;
    const bool like_an_id = column_is_whole(survey) && survey->falls == 0 &&
                            (survey->run >= FEWEST_FOR_ID || layout->options->contour_column);
    const double largest = fmax(survey->most, -survey->least);
    const bool is_named = header_heading(&layout->header, column)->name[0]; /* it may be a radius or an angle */
    return is_unexplained(layout, column) && survey->numbers > survey->texts && !like_an_id &&
           !(column_counts(survey) && survey->most > 1) &&
           !(column_rises(survey) && (survey->numbers > 2 || column < layout->x)) &&
           (has_lines ? largest <= MOST_BULGE || is_named
                      : column_varies(survey) && largest <= 1 && rows < FEW_VERTICES) &&
           would_bend_a_side(layout, column);
}

static bool check_for_bulges(const Layout *layout, ScError *error)
{
    if (layout->options->bulge_column || layout->bulge < MOST_COLUMNS || layout->polar)
        return true;
    for (size_t column = 0; column <= widest(layout) && column < MOST_COLUMNS; column++) {
        if (could_be_bulge(layout, column))
            return error_set(error, SC_REFUSED,
                             "column %zu varies, and could make arcs of the sides: give --bulge-column %zu if it holds "
                             "bulges, or --bulge-column none if the sides are straight; arcs that are given otherwise "
                             "need a DXF file",
                             column + 1, column + 1);
    }
    return true;
}

/* Without a header and a real separator, a short row cannot show which cell it lacks, so it is refused. */
static void count_cells(Layout *layout)
{
    const Survey *survey = &layout->survey;
    layout->least_cells = (layout->x > layout->y ? layout->x : layout->y) + 1;
    const bool placed = survey->punctuation.separator != ' ' && layout->header.count > 0;
    for (size_t i = 0; !placed && i < survey->numeric_count; i++) {
        if (!holds_marks(layout, survey->numeric[i]) && survey->numeric[i] >= layout->least_cells)
            layout->least_cells = survey->numeric[i] + 1;
    }
    layout->most_cells = widest(layout) + (widest(layout) < MOST_COLUMNS && holds_marks(layout, widest(layout)));
}

bool layout_start(const char *text, size_t size, const PointOptions *options, Cell wanted, Layout *layout,
                  ScError *error)
{
    layout->options = options;
    if (!survey_take(text, size, options->decimal, &layout->survey, error))
        return false;
    const Table table = {layout->survey.punctuation, layout->survey.width,
                         is_column_number(&wanted) ? (Cell){0} : wanted};
    header_read(text, layout->survey.first_row, &table, &layout->header);
    return true;
}

bool layout_settle(const char *text, size_t size, const PointOptions *options, Layout *layout, ScError *error)
{
    Cell wanted = {0};
    const size_t given = options->columns ? layout_split_list(options->columns, &wanted, 1) : 2;
    if (given != 2 && given != 3)
        return error_set(error, SC_BAD_OPTION, "--columns takes two names or numbers, as in x,z or 2,3; or three");
    *layout = (Layout){.x = MOST_COLUMNS, .y = MOST_COLUMNS, .third = MOST_COLUMNS};
    if (!layout_start(text, size, options, wanted, layout, error) || !choose_extras(layout, error) ||
        !layout_choose_axes(layout, text, error))
        return false;
    if (layout->bulge < MOST_COLUMNS) {
        layout->third = layout->bulge;
        layout->third_value = THIRD_BULGE;
    }
    choose_unit_columns(layout);
    choose_watched(layout);
    count_cells(layout);
    return check_for_bulges(layout, error);
}

/* A unit on only one of x and y counts only if that column is named as an axis: the title "Size,M" is not metres. */
double layout_named_unit(const Layout *layout, const Header *header, int axis)
{
    const Heading *x = header_heading(header, layout->x), *y = header_heading(header, layout->y);
    if (axis == 2)
        return layout->third_value == THIRD_BULGE ? 0 : header_heading(header, layout->third)->unit;
    if (layout->polar)
        return y->unit;
    const Heading *own = axis == 0 ? x : y, *other = axis == 0 ? y : x;
    return other->unit != 0 || own->axis || own->role != ROLE_UNKNOWN || (own->name[0] && own->unit > 0) ? own->unit
                                                                                                         : 0;
}

bool layout_agrees_with(const Layout *layout, const char *line, double unit)
{
    Header header;
    header_read(line, line + 1, &(Table){.punctuation = layout->survey.punctuation, .width = layout->most_cells},
                &header);
    const size_t x = header_find_role(&header, ROLE_X), own_x = header_find_role(&layout->header, ROLE_X);
    const double named = layout_named_unit(layout, &header, 1);
    return (x == MOST_COLUMNS || x == (own_x < MOST_COLUMNS ? own_x : layout->x)) &&
           (layout->options->unit > 0 || named == 0 || named == unit);
}
