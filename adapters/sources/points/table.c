/* Reads the rows of a table, once its layout is settled. */
#include "adapters/sources/points/forms.h"

#include <stdlib.h>
#include <string.h>

#include "adapters/sources/points/layout.h"
#include "adapters/sources/points/stated.h"
#include "adapters/sources/source/units.h"
#include "core/base/array.h"
#include "core/base/error.h"

static const double SMALLEST_PART = 10; /* mm; if "1,200" makes a smaller one, it may have meant 1200 */

typedef struct {
    const Layout *layout;
    Rows *rows;
    PointNotes *notes;
    ScError *error;
    size_t line_number;
    Row next; /* gathers what stands before the next row */
    struct {
        Cell *items;
        size_t count, capacity;
    } ids;
    Cell watched[MOST_WATCHED]; /* as in the last row */
    Stated stated;
    double first_stated;    /* stated_so_far() at the first row */
    Statement own_units[2]; /* of x and y, from the first row's own cells */
    bool has_own_units;
} Reader;

static bool check_coordinate(const Reader *reader, const Cell *cell)
{
    char shown[CELL_SHOWN_SIZE];
    if (cell->kind == CELL_TEXT)
        return error_set(reader->error, SC_REFUSED, "'%s' is not a number", cell_show(cell, shown));
    if (cell->kind == CELL_OTHER_MARK)
        return error_set(reader->error, SC_REFUSED,
                         "'%s' does not go with the decimal %s of this file: write all its numbers one way",
                         cell_show(cell, shown),
                         reader->layout->survey.punctuation.decimal_mark == ',' ? "comma" : "point");
    return true;
}

static bool check_length(const Reader *reader, const Line *line)
{
    const Layout *layout = reader->layout;
    bool fits = line->count >= layout->least_cells;
    for (size_t i = layout->most_cells; i < line->filled; i++)
        fits &= !cell_starts_like_number(&line->cells[i]);
    return fits || error_set(reader->error, SC_REFUSED, "has %zu value%s, where other rows have %zu", line->filled,
                             line->filled == 1 ? "" : "s", layout->most_cells);
}

static bool says_no(const Cell *cell)
{
    static const char *const no[] = {"", "no", "n", "false", "-", NULL};
    return cell_is_numeric(cell) ? cell->value == 0 : cell_is_one_of(cell, no);
}

static bool read_mark(const Reader *reader, const Line *line, size_t column, bool *marked)
{
    static const char *const yes[] = {"yes", "y", "true", "x", "*", "corner", "smooth", "exact", "circle", NULL};
    if (column == MOST_COLUMNS)
        return true;
    const Cell *cell = line_cell(line, column);
    char shown[CELL_SHOWN_SIZE];
    *marked = cell_is_numeric(cell) ? cell->value == 1 : cell_is_one_of(cell, yes);
    if (*marked || says_no(cell))
        return true;
    if (column == reader->layout->corner)
        return error_set(reader->error, SC_REFUSED,
                         "'%s' is no corner mark: write 1 or 0, or give --corner-column none", cell_show(cell, shown));
    return error_set(reader->error, SC_REFUSED, "'%s' is no mark: write 1 or 0, or give column %zu another name",
                     cell_show(cell, shown), column + 1);
}

static bool is_word(const Cell *cell, const char *word)
{
    return cell->kind == CELL_TEXT && cell_is_one_of(cell, (const char *const[]){word, NULL});
}

/* A mark is a word after the row's numbers, or stands in a column of its own. */
static bool read_marks(Reader *reader, const Line *line)
{
    const Layout *layout = reader->layout;
    const size_t at = line->filled - 1;
    const Cell *last = &line->cells[at];
    const bool unnamed = at >= layout->header.count && at != layout->contour;
    const bool smooth = (unnamed || at == layout->corner) && is_word(last, "smooth");
    bool corner = is_word(last, "corner"), no_corner = smooth;
    bool exact = unnamed && is_word(last, "exact"), circle = unnamed && is_word(last, "circle");
    if (!read_mark(reader, line, layout->corner, &corner) || !read_mark(reader, line, layout->no_corner, &no_corner) ||
        !read_mark(reader, line, layout->exact, &exact) || !read_mark(reader, line, layout->circle, &circle))
        return false;
    reader->next.corner = corner && !smooth;
    reader->next.no_corner = no_corner;
    reader->next.exact = exact;
    reader->next.circle = circle;
    return !(reader->next.corner && no_corner) ||
           error_set(reader->error, SC_REFUSED, "the point is marked both as a corner and as smooth");
}

/* An empty cell carries on the id above it, as under a merged cell. */
static bool read_id(Reader *reader, const Cell *id)
{
    const size_t known = reader->ids.count;
    if (id->kind == CELL_EMPTY || (known > 0 && cells_are_same(id, &reader->ids.items[known - 1])))
        return true;
    char shown[CELL_SHOWN_SIZE];
    for (size_t i = 0; i < known; i++) {
        if (cells_are_same(id, &reader->ids.items[i]))
            return error_set(reader->error, SC_REFUSED,
                             "contour '%s' comes again after another: keep each contour's rows together, or give "
                             "--contour-column none",
                             cell_show(id, shown));
    }
    if (known == SC_MAX_CONTOURS)
        return error_set(reader->error, SC_REFUSED, "passes the limit of %d contours", SC_MAX_CONTOURS);
    reader->next.new_id = reader->rows->count > 0;
    reader->rows->several_ids |= reader->next.new_id;
    return LIST_PUSH(&reader->ids, *id) || error_no_memory(reader->error);
}

static void watch_columns(Reader *reader, const Line *line)
{
    for (size_t i = 0; i < reader->layout->watched_count; i++) {
        const Watched *watched = &reader->layout->watched[i];
        const Cell *cell = line_cell(line, watched->column), *before = &reader->watched[i];
        if (cell->kind == CELL_EMPTY)
            continue;
        if (before->text && (watched->counts ? count_restarts(before, cell) : !cells_are_same(before, cell)))
            reader->next.other_change = true;
        reader->watched[i] = *cell;
    }
}

/* From the coordinate's own cell, or from a column of units. An empty cell there carries on the unit above it. */
static Statement own_unit(const Reader *reader, const Line *line, int axis)
{
    const Layout *layout = reader->layout;
    const Cell *cell = line_cell(line, axis ? layout->y : layout->x);
    if (cell->unit != 0 || layout->units[axis] == MOST_COLUMNS)
        return (Statement){reader->line_number, *cell, cell->unit};
    cell = line_cell(line, layout->units[axis]);
    const Statement *first = &reader->own_units[axis];
    if (cell->kind == CELL_EMPTY || (first->line && cells_are_same(cell, &first->word)))
        return *first;
    double size;
    const char *end = cell->text + cell->length;
    return (Statement){reader->line_number, *cell, unit_read(cell->text, end, &size) == end ? size : -1};
}

static bool read_units(Reader *reader, const Line *line)
{
    char shown[CELL_SHOWN_SIZE];
    const Cell *scale = line_cell(line, reader->layout->scale);
    if (cell_is_numeric(scale) && scale->value != 1 && !reader->stated.scale.line)
        reader->stated.scale = (Statement){reader->line_number,
                                           reader->layout->header.headings[reader->layout->scale].whole, scale->value};
    for (int axis = reader->layout->polar; axis < 2; axis++) {
        const Statement own = own_unit(reader, line, axis);
        if (!reader->has_own_units)
            reader->own_units[axis] = own;
        else if (own.size != reader->own_units[axis].size)
            return error_set(reader->error, SC_REFUSED,
                             "'%s' has another unit than the rows above it: write them all in one",
                             cell_show(&own.word, shown));
    }
    if (!reader->has_own_units)
        reader->first_stated = stated_so_far(&reader->stated);
    reader->has_own_units = true;
    const double now = stated_so_far(&reader->stated);
    return now == reader->first_stated || (now == 1 && reader->first_stated == 0) ||
           reader->layout->options->unit > 0 ||
           error_set(reader->error, SC_REFUSED, "has another unit than the rows above it: write them all in one");
}

static bool read_third(Reader *reader, const Line *line)
{
    const Cell *cell = line_cell(line, reader->layout->third);
    const bool bulge = reader->layout->third_value == THIRD_BULGE;
    reader->next.third = cell->kind == CELL_NUMBER ? cell->value : bulge ? 0 : NAN;
    return !bulge || check_coordinate(reader, cell);
}

static bool add_row(Reader *reader, const Line *line, const Cell *x, const Cell *y)
{
    const Layout *layout = reader->layout;
    if (!check_length(reader, line) || !read_marks(reader, line) || !read_third(reader, line) ||
        (layout->contour < MOST_COLUMNS && !read_id(reader, line_cell(line, layout->contour))))
        return false;
    watch_columns(reader, line);
    reader->next.invalid = x->kind != CELL_NUMBER || y->kind != CELL_NUMBER ||
                           (layout->valid < line->filled && says_no(&line->cells[layout->valid]));
    if (!reader->next.invalid)
        reader->next.at = (ScPoint){x->value, y->value};
    reader->next.line = (uint32_t)reader->line_number;
    return (reader->next.invalid || read_units(reader, line)) && rows_add(reader->rows, &reader->next, reader->error);
}

/* The text from `at` to the line's end. */
static void read_statements(Reader *reader, const char *at)
{
    const char *end = *at == '\n' || *at == '\r' ? at : at + strcspn(at, "\r\n");
    if (end - at > 1)
        stated_read(&reader->stated, at, end, reader->line_number);
}

/* Where a row's or the header's own columns end, and a remark may start. */
static const char *after_columns(const Line *line, size_t columns)
{
    size_t count = line->count;
    while (count > columns && count > 1 && !cell_is_numeric(&line->cells[count - 1]))
        count--;
    return line->cells[count - 1].text + line->cells[count - 1].length;
}

static double unit_so_far(const Reader *reader)
{
    const double named = layout_named_unit(reader->layout, &reader->layout->header, 1);
    return named != 0 ? named : stated_so_far(&reader->stated) != 0 ? stated_so_far(&reader->stated) : 1;
}

static bool read_text(Reader *reader, const char *text, const Line *line)
{
    const Cell *x = line_cell(line, reader->layout->x), *y = line_cell(line, reader->layout->y);
    if (reader->rows->count > 0 && !layout_agrees_with(reader->layout, text, unit_so_far(reader)))
        return error_set(reader->error, SC_REFUSED, "names other columns or another unit than the rows above it have");
    read_statements(reader, text);
    reader->next.after_text = true;
    const bool could_be_row = line->filled == reader->layout->most_cells &&
                              (cell_is_numeric(x) || cell_is_numeric(y)) &&
                              !memchr(line->cells[0].text, '=', line->cells[0].length);
    if (reader->rows->count > 0 || could_be_row)
        line_count_add(&reader->notes->skipped, 1, reader->line_number);
    return true;
}

static bool read_line(Reader *reader, const char *text, const Line *line)
{
    if (line->comment) {
        reader->next.after_comment = true;
        read_statements(reader, text);
        return true;
    }
    if (line->filled == 0) {
        uint8_t *count = line->count ? &reader->next.empty_rows : &reader->next.blank_lines;
        *count = (uint8_t)(*count + (*count < UINT8_MAX));
        return true;
    }
    const Cell *x = line_cell(line, reader->layout->x), *y = line_cell(line, reader->layout->y);
    if (reader->line_number == reader->layout->survey.numbered_line ||
        layout_takes_as_text(reader->layout, line, reader->rows->count == 0))
        return read_text(reader, text, line);
    read_statements(reader, after_columns(line, reader->layout->most_cells));
    return check_coordinate(reader, x) && check_coordinate(reader, y) && add_row(reader, line, x, y);
}

/* A line that names the coordinates says nothing more about their unit. One such as "Units,inch" only has the shape of
 * a header. */
static void read_header_line(Reader *reader, const char *text)
{
    const Header *header = &reader->layout->header;
    const Heading *x = header_heading(header, reader->layout->x);
    const size_t width = reader->layout->survey.width;
    if (reader->line_number == header->unit_row)
        return;
    if (reader->line_number == header->line && (x->axis || (x->role >= ROLE_X && x->role <= ROLE_RADIUS))) {
        const Cell *last = &header->headings[(header->count < width ? header->count : width) - 1].whole;
        if (last->text >= text && last->text < line_skip(text))
            text = last->text + last->length;
    }
    read_statements(reader, text);
}

static void read_count(Reader *reader, const Line *line)
{
    const Cell *count = &line->cells[0];
    if (reader->line_number + 1 == reader->layout->survey.first_row_line && line->filled == 1 && cell_is_whole(count) &&
        count->value <= SOURCE_MOST_ROWS)
        reader->rows->announced = (size_t)count->value;
}

static bool read_lines(Reader *reader, const char *text)
{
    const Header *header = &reader->layout->header;
    while (*text) {
        Line line;
        const char *next = line_split(text, reader->layout->survey.punctuation, &line);
        reader->line_number++;
        read_count(reader, &line);
        if (reader->line_number <= header->line || reader->line_number == header->unit_row)
            read_header_line(reader, text);
        else if (!read_line(reader, text, &line))
            return error_within(reader->error, "line %zu", reader->line_number);
        text = next;
    }
    return true;
}

static bool choose_units(Reader *reader)
{
    const Layout *layout = reader->layout;
    const Header *header = &layout->header;
    const size_t columns[] = {layout->polar ? layout->y : layout->x, layout->y, layout->third};
    UnitEvidence evidence = {.given = layout->options->unit,
                             .option = layout->options->unit_option ? layout->options->unit_option : "--input-units",
                             .file_name = layout->options->file_name,
                             .second_axis = header_heading(header, layout->y)->role == ROLE_Z ? 'z' : 'y',
                             .whole_numbers = layout->survey.columns[layout->y].fractions == 0};
    for (int axis = 0; axis < 3; axis++) {
        evidence.named[axis] =
            (Statement){header->unit_row ? header->unit_row : header->line,
                        header_heading(header, columns[axis])->whole, layout_named_unit(layout, header, axis)};
        const Statement *own = &reader->own_units[axis < 2 ? axis : 1];
        if (axis < 2 && own->size != 0 && evidence.named[axis].size > 0)
            stated_add_unit(&reader->stated, *own); /* to be compared with the name */
        else if (axis < 2 && own->size != 0)
            evidence.named[axis] = *own;
    }
    return stated_settle(&reader->stated, &evidence, reader->rows->units, reader->error);
}

static bool check_thousands(const Reading *reading, const Layout *layout)
{
    const ColumnSurvey *x = &layout->survey.columns[layout->x], *y = &layout->survey.columns[layout->y];
    const double size = fmax(x->most - x->least, y->most - y->least) * reading->rows->units[1];
    return !layout->survey.like_thousands.text || size >= SMALLEST_PART ||
           survey_ask_about_thousands(reading->text, &layout->survey, reading->error);
}

bool table_read(const Reading *reading)
{
    Layout layout;
    if (!layout_settle(reading->text, reading->size, reading->options, &layout, reading->error))
        return false;
    *reading->rows = (Rows){.has_ids = layout.contour < MOST_COLUMNS,
                            .third = layout.third_value,
                            .columns = {layout.x + 1, layout.y + 1, layout.third + 1},
                            .polar = layout.polar,
                            .angle_unit = layout.angle_unit};
    rows_expect_lines(reading->rows, reading->text, reading->size);
    reading->notes->unused_columns = layout.unused_columns;
    reading->notes->x_column = layout.x + 1;
    Reader reader = {.layout = &layout, .rows = reading->rows, .notes = reading->notes, .error = reading->error};
    const bool done = read_lines(&reader, reading->text) && choose_units(&reader) && check_thousands(reading, &layout);
    free(reader.ids.items);
    return done;
}
