/* Point files as a source: their options, and their notes in words. */
#include "adapters/sources/points/points.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "adapters/sources/clouds/cloud.h"
#include "adapters/sources/points/declared.h"
#include "adapters/sources/points/rows.h"
#include "core/base/error.h"

const char *const decimal_mark_names[] = {"detect", "point", "comma", NULL};

static const SourceOption option_table[] = {
    {"closed", NULL, "the contours are closed (default: detected)"},
    {"open", NULL, "they are open"},
    {"columns", "X,Y[,Z]", "the columns of the coordinates (default: so named, or the first two)"},
    {"contour-column", "COLUMN", "a change in it starts a new contour; or none"},
    {"corner-column", "COLUMN", "marks corners with 1 or yes; or none"},
    {"bulge-column", "COLUMN", "makes an arc of the side that leaves each point; or none"},
    {"input-units", "UNIT", "mm, cm, m, um, inch, or millimetres per unit (default: the file's, or mm)"},
    {"decimal", "MARK", "point or comma (default: detected)"},
    {"blank-lines", "RULE", "split contours at them, or ignore them (default: detected)"},
    {"jumps", "RULE", "split or join where a jump leaves doubt; or ignore all jumps (default: ask)"},
    {"polar", "UNIT", "the columns are an angle, in degrees or radians, and a radius; or no"},
    {"order", "KIND", "outline: the points follow the edge; cloud: they do not (default: detected)"},
    {"invalid", "VALUE", "what means \"not measured\", or none (default: -999.999 and its like)"},
    {"exact", NULL, "the points are exact vertices, with straight sides between them"},
    {"circles", "LIST", "these contours are circles: all, holes, or numbers from 1, as in 2,4-6"},
    {"no-corner", "X,Y,...", "the point nearest to each of these places, in mm, is no corner"},
    {"check-end", NULL, "doubt a file that seems to be cut short, as the watched folder does"},
    {0},
};

static bool read_marker(const SourceOptions *given, PointOptions *options, ScError *error)
{
    const char *text = option_text(given, "invalid");
    options->has_marker = text != NULL;
    options->marker = NAN;
    if (!text || strcmp(text, "none") == 0)
        return true;
    double values[2];
    size_t count;
    if (!option_numbers(given, "invalid", 1, 2, values, &count, error) || values[count - 1] != values[0])
        return error_set(error, SC_BAD_OPTION,
                         "--invalid takes a number, the same one twice as in 0,0, or none, not '%s'", text);
    options->marker = values[0];
    options->marker_in_both = count == 2;
    return true;
}

/* The result borrows its texts from `given`. */
static bool point_options_from(const SourceOptions *given, PointOptions *options, ScError *error)
{
    static const char *const rules[] = {"detect", "split", "ignore", NULL};
    static const char *const jump_rules[] = {"ask", "split", "join", "ignore", NULL};
    static const char *const angles[] = {"detect", "no", "degrees", "radians", NULL};
    static const char *const orders[] = {"detect", "outline", "cloud", NULL};
    int mark = DECIMAL_DETECT, rule = BLANK_LINES_DETECT, jumps = JUMPS_ASK, polar = POLAR_DETECT, order = ORDER_DETECT;
    if (!option_choice(given, "decimal", decimal_mark_names, &mark, error) ||
        !option_choice(given, "blank-lines", rules, &rule, error) ||
        !option_choice(given, "jumps", jump_rules, &jumps, error) ||
        !option_choice(given, "polar", angles, &polar, error) || !option_choice(given, "order", orders, &order, error))
        return false;
    *options = (PointOptions){.columns = option_text(given, "columns"),
                              .contour_column = option_text(given, "contour-column"),
                              .corner_column = option_text(given, "corner-column"),
                              .bulge_column = option_text(given, "bulge-column"),
                              .decimal = (DecimalMark)mark,
                              .blank_lines = (BlankLines)rule,
                              .jumps = (Jumps)jumps,
                              .polar = (Polar)polar,
                              .order = (PointOrder)order};
    return option_closure(given, &options->closure, error) && option_unit(given, &options->unit, error) &&
           read_marker(given, options, error);
}

static bool check_options(const SourceOptions *given, ScError *error)
{
    PointOptions options;
    return point_options_from(given, &options, error) && declared_check(given, error);
}

static void note_count(Buffer *notes, LineCount counted, const char *noun, const char *fate)
{
    if (counted.count == 1)
        source_note(notes, "1 %s %s, on line %zu", noun, fate, counted.first_line);
    else if (counted.count > 1)
        source_note(notes, "%zu %ss %s, the first on line %zu", counted.count, noun, fate, counted.first_line);
}

static void write_notes(const PointNotes *found, const PointOptions *options, Buffer *notes)
{
    note_count(notes, found->invalid, "invalid point", "left out");
    note_count(notes, found->skipped, "text line", "skipped");
    note_count(notes, found->strays, "row", "far from the outline left out");
    note_count(notes, found->splits, "new contour", "found where the points jump");
    if (found->unused_columns > 0 && found->x_column <= 1)
        source_note(notes, "x and y are the first two of %zu columns of numbers; see --columns",
                    found->unused_columns + 2);
    else if (found->unused_columns > 0)
        source_note(notes, "x and y are columns %zu and %zu; see --columns", found->x_column, found->x_column + 1);
    if (options->unit == 0 && found->unit != 1)
        source_note(notes, "the file gives a unit of %g mm", found->unit);
    if (found->tilt > 0)
        source_note(notes, "the points lie in a plane that is tilted by %.2f degrees, and are laid flat", found->tilt);
    if (found->reading)
        source_note(notes, "%s", found->reading);
}

/* Packs the coordinates into the rows' own memory, as a cloud can be large. */
static bool read_cloud(Rows *rows, const SourceOptions *given, Scan *scan, Buffer *notes, ScError *error)
{
    const bool spatial = rows->third != THIRD_NONE && rows->third != THIRD_BULGE;
    char *packed = (char *)rows->items;
    size_t count = 0;
    for (size_t i = 0; i < rows->count; i++) {
        const double point[3] = {rows->items[i].at.x, rows->items[i].at.y, spatial ? rows->items[i].third : 0};
        if (!isnan(point[2]))
            memcpy(packed + sizeof point * count++, point, sizeof point);
    }
    return cloud_to_scan((const double(*)[3])(void *)packed, count, given, scan, notes, error) ||
           (!option_text(given, "order") &&
            error_within(error, "the points do not follow an edge in order (if they do, give --order outline)"));
}

static bool read_rows(Rows *rows, const PointOptions *options, const SourceOptions *given, Scan *scan,
                      PointNotes *found, ScError *error)
{
    return rows_to_outlines(rows, options, scan, found, error) && declared_apply(given, scan, error) &&
           (rows_doubt_suspects(rows, scan) || error_no_memory(error)) &&
           (found->drillings.count == 0 ||
            doubt_add(&scan->doubts, SC_DOUBT_SOURCE, rows->items[0].at, 0, "drill the holes separately",
                      "line %zu gives holes to drill, which are not in the path", found->drillings.first_line) ||
            error_no_memory(error));
}

static bool read_loaded(Rows *rows, const PointOptions *options, const SourceOptions *given, Scan *scan,
                        PointNotes *found, Buffer *notes, ScError *error)
{
    if (options->order == ORDER_DETECT ? !rows_are_unordered(rows) : options->order == ORDER_OUTLINE)
        return read_rows(rows, options, given, scan, found, error);
    found->unused_columns = 0;
    return read_cloud(rows, given, scan, notes, error);
}

static bool read_file(const SourceFile *file, const SourceOptions *given, Scan *scan, Buffer *notes, ScError *error)
{
    PointOptions options;
    if (!point_options_from(given, &options, error))
        return false;
    options.file_name = file->name;
    PointNotes found;
    Buffer storage = {0};
    SourceFile text;
    Rows rows = {0};
    bool done = source_as_text(file, &storage, &text, error) &&
                rows_load(text.bytes, text.size, &options, &rows, &found, error);
    const bool mid_line = done && source_ends_mid_line(&text);
    const ScPoint last = done ? rows.items[rows.count - 1].at : (ScPoint){0, 0};
    buffer_free(&storage);
    done = done && read_loaded(&rows, &options, given, scan, &found, notes, error);
    if (done && option_is_on(given, "check-end"))
        done = source_doubt_end(rows_sign_of_early_end(&rows, &options, scan, mid_line), last, scan, error);
    free(rows.items);
    if (done)
        write_notes(&found, &options, notes);
    return done;
}

const Source source_points = {
    .name = "point file",
    .heading = "Point files (- is standard input; a COLUMN is a name in the header, or a number from 1)",
    .options = option_table,
    .check = check_options,
    .read = read_file,
};
