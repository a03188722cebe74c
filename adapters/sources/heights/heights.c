#include "adapters/sources/heights/heights.h"

#include <math.h>
#include <string.h>

#include "adapters/sources/grid/markers.h"
#include "adapters/sources/grid/options.h"
#include "adapters/sources/heights/matrix.h"
#include "adapters/text/file.h"
#include "core/base/error.h"

enum {
    SURE_COLUMNS = 32, /* more than any point file has */
    LEAST_COLUMNS = 8, /* when the user says that it is a raster */
};

#define AXIS_SLACK 0.25 /* of a pitch, by which the rounding of its numbers may move a place on an axis */

typedef struct {
    double first, last;
    size_t count;
} Axis;

/* What a first pass over the rows finds. */
typedef struct {
    const char *text;
    Matrix matrix;
    size_t columns, rows;
    size_t fewest_columns;
    const char *shortest_row;
    const char *end; /* the line after the last row */
    Axis x, y;
    double least, most; /* of the values but for 0; NaN if there is none */
    bool has_zero;
    bool has_marker; /* or an empty cell */
} Survey;

static bool refuse_line(const Survey *survey, const char *line, const char *cause, ScError *error)
{
    return error_set(error, SC_REFUSED, "line %zu: %s", text_line_at(survey->text, (size_t)(line - survey->text)),
                     cause);
}

static void extend(Axis *axis, double place)
{
    axis->first = axis->count++ == 0 ? place : axis->first;
    axis->last = place;
}

static double step_of(const Axis *axis)
{
    return axis->count > 1 ? (axis->last - axis->first) / (double)(axis->count - 1) : 0;
}

static bool is_on_axis(const Axis *axis, size_t index, double place)
{
    return fabs(place - axis->first - (double)index * step_of(axis)) < AXIS_SLACK * fabs(step_of(axis));
}

/* Takes its extent, or with `checking` sees that it is evenly spaced. */
static bool read_x_axis(Survey *survey, bool checking, ScError *error)
{
    const char *at = survey->matrix.x_axis;
    double place;
    matrix_next_cell(&at, survey->matrix.punctuation, &place);
    Cell cell;
    for (size_t i = 0; (cell = matrix_next_cell(&at, survey->matrix.punctuation, &place)) == CELL_NUMBER; i++) {
        if (!checking)
            extend(&survey->x, place);
        else if (!is_on_axis(&survey->x, i, place))
            return refuse_line(survey, at, "the columns' x is not evenly spaced; save the scan as a point cloud",
                               error);
    }
    return cell != CELL_TEXT || refuse_line(survey, at, "the columns' x has text where a number belongs", error);
}

static bool survey_row(Survey *survey, const char *line, ScError *error)
{
    const char *at = line;
    double value;
    if (survey->matrix.x_axis) {
        if (matrix_next_cell(&at, survey->matrix.punctuation, &value) != CELL_NUMBER)
            return refuse_line(survey, line, "the row does not start with its y", error);
        extend(&survey->y, value);
    }
    size_t count = 0;
    for (Cell cell; (cell = matrix_next_cell(&at, survey->matrix.punctuation, &value)) != CELL_NONE; count++) {
        if (cell == CELL_TEXT)
            return refuse_line(survey, line, "there is text where a height belongs", error);
        if (cell == CELL_EMPTY || height_is_marker(value)) {
            survey->has_marker = true;
        } else if (value == 0) {
            survey->has_zero = true;
        } else {
            survey->least = survey->least < value ? survey->least : value;
            survey->most = survey->most > value ? survey->most : value;
        }
    }
    if (survey->rows++ == 0 || count < survey->fewest_columns) {
        survey->fewest_columns = count;
        survey->shortest_row = line;
    }
    survey->columns = count > survey->columns ? count : survey->columns;
    return raster_check_size(survey->columns + (survey->columns == 0), survey->rows, error);
}

static bool is_end(const char *line)
{
    return strncmp(line, "End", 3) == 0;
}

/* A row whose last cell is empty looks one cell shorter. */
static bool check_widths(Survey *survey, ScError *error)
{
    if (survey->matrix.x_axis && survey->columns > survey->x.count)
        return refuse_line(survey, survey->matrix.x_axis, "some row has more heights than there are x here", error);
    survey->columns = survey->matrix.x_axis ? survey->x.count : survey->columns;
    const char *row = survey->shortest_row;
    const size_t open = row && row[strcspn(row, "\r\n") - 1] == survey->matrix.punctuation.separator &&
                        survey->matrix.punctuation.separator != ' ';
    return !row || survey->fewest_columns + open >= survey->columns ||
           refuse_line(survey, row, "the row is shorter than the others: the file is truncated or damaged", error);
}

static bool survey_matrix(Survey *survey, ScError *error)
{
    survey->least = survey->most = NAN;
    if (survey->matrix.x_axis && (!read_x_axis(survey, false, error) || !read_x_axis(survey, true, error)))
        return false;
    const char *line = survey->matrix.rows;
    for (; *line && !is_end(line); line = matrix_next_line(line))
        if (!matrix_line_is_blank(line) && !survey_row(survey, line, error))
            return false;
    survey->end = line;
    if (survey->matrix.in_section && !is_end(line))
        return error_set(error, SC_REFUSED, "the file is truncated: no line \"End\" follows its heights");
    Matrix another;
    if (matrix_find(line, SURE_COLUMNS, &another))
        return refuse_line(survey, another.rows, "a second height map starts here; save each in a file of its own",
                           error);
    return check_widths(survey, error);
}

/* Where the file has another mark for it, or goes below zero, 0 is a height like any other. */
static bool zero_is_missing(const Survey *survey, const Raster *raster)
{
    return raster->kind == RASTER_HEIGHT && !survey->matrix.x_axis && !survey->has_marker && !(survey->least < 0);
}

static bool fill_samples(const Survey *survey, Raster *raster, ScError *error)
{
    const bool drops_zero = zero_is_missing(survey, raster);
    const double zero = survey->has_zero && !drops_zero ? 0 : NAN;
    raster_span_values(raster, fmin(survey->least, zero), fmax(survey->most, zero));
    size_t y = 0;
    for (const char *line = survey->matrix.rows; line < survey->end; line = matrix_next_line(line)) {
        if (matrix_line_is_blank(line))
            continue;
        double value;
        if (survey->matrix.x_axis && matrix_next_cell(&line, survey->matrix.punctuation, &value) == CELL_NUMBER &&
            !is_on_axis(&survey->y, y, value))
            return refuse_line(survey, line, "the rows' y is not evenly spaced; save the scan as a point cloud", error);
        uint16_t *sample = raster->samples + y++ * raster->columns;
        for (Cell cell; (cell = matrix_next_cell(&line, survey->matrix.punctuation, &value)) != CELL_NONE; sample++)
            if (cell == CELL_NUMBER && !height_is_marker(value) && !(value == 0 && drops_zero))
                *sample = raster_sample_of(raster, value);
    }
    return true;
}

/* Axes give the frame. A bare matrix is a picture, as it is seen in an editor. */
static bool place_samples(const Survey *survey, const SourceOptions *options, Raster *raster, Buffer *notes,
                          ScError *error)
{
    if (!survey->matrix.x_axis) {
        raster_mirror(raster, false, true);
        return true;
    }
    double unit = 1;
    if (!option_unit(options, &unit, error))
        return false;
    if (raster->pitch.x > 0)
        source_note(notes, "the file gives each sample's place, so --pitch is not used");
    const Axis *x = &survey->x, *y = &survey->y;
    raster->pitch = (ScPoint){unit * fabs(step_of(x)), unit * fabs(step_of(y))};
    raster->origin = (ScPoint){unit * fmin(x->first, x->last), unit * fmin(y->first, y->last)};
    raster->z_scale = raster->z_scale > 0 ? raster->z_scale : unit;
    raster_mirror(raster, step_of(x) < 0, step_of(y) < 0);
    return true;
}

static size_t least_columns(const SourceOptions *options)
{
    return option_text(options, "raster") ? LEAST_COLUMNS : SURE_COLUMNS;
}

/* A line "End" shows that the file is whole. */
static bool doubt_end(const Survey *survey, const SourceFile *text, const SourceOptions *options, Scan *scan,
                      ScError *error)
{
    const bool is_cut = option_is_on(options, "check-end") && !is_end(survey->end) && source_ends_mid_line(text);
    return source_doubt_end(is_cut ? SOURCE_MID_LINE : NULL, scan->raster.origin, scan, error);
}

static bool read_text(const SourceFile *text, const SourceOptions *options, Scan *scan, Buffer *notes, ScError *error)
{
    Survey survey = {.text = text->bytes};
    Raster *raster = &scan->raster;
    if (!matrix_find(survey.text, least_columns(options), &survey.matrix))
        return error_set(error, SC_REFUSED, "there is no matrix of heights in it");
    return raster_options_describe(options, raster, error) && survey_matrix(&survey, error) &&
           raster_allocate(raster, survey.columns, survey.rows, error) && fill_samples(&survey, raster, error) &&
           place_samples(&survey, options, raster, notes, error) && raster_options_hint(options, raster, error) &&
           raster_check(raster, error) && doubt_end(&survey, text, options, scan, error);
}

static bool read_heights(const SourceFile *file, const SourceOptions *options, Scan *scan, Buffer *notes,
                         ScError *error)
{
    Buffer storage = {0};
    SourceFile text;
    const bool read = source_as_text(file, &storage, &text, error) && read_text(&text, options, scan, notes, error);
    buffer_free(&storage);
    return read || error_within(error, "matrix of heights");
}

/* A user who names the columns of x and y has a point file, however wide it is. */
static bool recognises(const SourceFile *file, const SourceOptions *options)
{
    Buffer storage = {0};
    SourceFile text;
    Matrix matrix;
    ScError error;
    const bool found = !option_text(options, "columns") && source_as_text(file, &storage, &text, &error) &&
                       matrix_find(text.bytes, least_columns(options), &matrix);
    buffer_free(&storage);
    return found;
}

const Source source_heights = {
    .name = "matrix of heights",
    .options = (const SourceOption[]){{0}}, /* those of pictures */
    .check = raster_options_check,
    .recognises = recognises,
    .read = read_heights,
};
