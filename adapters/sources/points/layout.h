/* How to read each row of a table: settled from the user's options, the header and the rows themselves. */
#ifndef ADAPTERS_SOURCES_POINTS_LAYOUT_H
#define ADAPTERS_SOURCES_POINTS_LAYOUT_H

#include "adapters/sources/points/header.h"
#include "adapters/sources/points/rows.h"
#include "adapters/sources/points/survey.h"

enum {
    MOST_WATCHED = 8
};

/* A column without a known meaning, which may tell contours apart. */
typedef struct {
    size_t column;
    bool counts;
} Watched;

/* Columns count from 0, and MOST_COLUMNS is none. */
typedef struct {
    const PointOptions *options;
    Survey survey;
    Header header;

    size_t x, y, third; /* for polar points: the angle and the radius */
    ThirdValue third_value;
    bool polar;
    double angle_unit; /* as in Rows */
    size_t contour, corner, no_corner, exact, circle, valid, bulge, scale;
    size_t units[2]; /* columns that hold the unit of x and of y */
    Watched watched[MOST_WATCHED];
    size_t watched_count;

    size_t least_cells, most_cells; /* past the most, a row may have only text */
    size_t unused_columns;          /* of numbers, if x and y were chosen only by their place */
} Layout;

/* Takes the survey and reads the header, which is all that layout_find_column() needs. `wanted` is as in Table. */
bool layout_start(const char *text, size_t size, const PointOptions *options, Cell wanted, Layout *layout,
                  ScError *error);

bool layout_settle(const char *text, size_t size, const PointOptions *options, Layout *layout, ScError *error);

/* Splits a list with commas. Returns how many items it has, even if that is more than `most`. */
size_t layout_split_list(const char *list, Cell *items, size_t most);

/* By its name in the header, or its number from 1. */
bool layout_find_column(const Layout *layout, Cell name, size_t *column, ScError *error);

/* Whether the column has been given a meaning. */
bool layout_uses(const Layout *layout, size_t column);

/* Sets the coordinates' columns, once the others are known. */
bool layout_choose_axes(Layout *layout, const char *text, ScError *error);

/* From the names of the coordinates' columns, as unit_size() gives it. */
double layout_named_unit(const Layout *layout, const Header *header, int axis);

/* For a line that is not blank. `above`: no row has been read yet. */
bool layout_takes_as_text(const Layout *layout, const Line *line, bool above);

/* For a line of text among the rows: false if it names other columns or another unit than are being read. */
bool layout_agrees_with(const Layout *layout, const char *line, double unit);

#endif
