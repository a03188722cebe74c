/* The points of a file, with what stood between them, and the steps that make contours of them. */
#ifndef ADAPTERS_SOURCES_POINTS_ROWS_H
#define ADAPTERS_SOURCES_POINTS_ROWS_H

#include <stdint.h>

#include "adapters/sources/points/points.h"
#include "core/geometry/bounds.h"

enum {
    FEW_VERTICES = 24, /* a path with fewer rows may be only a polygon's corners, however even its steps */
};

typedef struct {
    ScPoint at;
    double third; /* see Rows */
    uint32_t line;

    /* What stands before it. */
    uint8_t blank_lines; /* these counts stop at 255 */
    uint8_t empty_rows;  /* separators alone, which is how a spreadsheet saves a blank line */
    bool after_text : 1;
    bool after_comment : 1;
    bool after_invalid : 1;
    bool new_id : 1;       /* the contour column changes */
    bool other_change : 1; /* another column changes, or starts to count again, as an id would */

    bool invalid : 1;
    bool stray : 1; /* it is in no contour */
    bool corner : 1;
    bool no_corner : 1;
    bool exact : 1;  /* its contour is exact vertices */
    bool circle : 1; /* its contour is a circle */
} Row;

typedef enum {
    THIRD_NONE,
    THIRD_UNNAMED,  /* a column that could be z */
    THIRD_Z,        /* the file calls it z */
    THIRD_CHOSEN_Z, /* the user does */
    THIRD_BULGE,
} ThirdValue;

typedef struct {
    Row *items;
    size_t count, capacity;
    bool has_ids, several_ids;
    bool closed;       /* the form of the file says that its contours are */
    size_t announced;  /* a whole number on the line above the first row, which may count the rows; 0: none */
    size_t count_read; /* with those that were not measured */
    ThirdValue third;
    size_t columns[3]; /* of x, y and the third value, from 1, for advice; 0 in a file that is no table */

    /* Until rows_load() has turned the values into mm. */
    double units[3];
    bool polar;        /* x is an angle, and y a radius */
    double angle_unit; /* in radians; 0: the range must tell */
} Rows;

/* Gives empty rows room for one from each line of the text, if there is memory for that. */
void rows_expect_lines(Rows *rows, const char *text, size_t size);

/* Appends *next, and zeroes it. */
bool rows_add(Rows *rows, Row *next, ScError *error);

Bounds rows_bounds(const Row *first, size_t count);

/* From UTF-8 that ends with a NUL, in any of the forms, to measured points in mm. The caller frees rows->items,
 * whatever happens. */
bool rows_load(const char *text, size_t size, const PointOptions *options, Rows *rows, PointNotes *notes,
               ScError *error);

/* Whether they are a cloud rather than outlines. */
bool rows_are_unordered(const Rows *rows);

/* Lays the rows flat, and adds their contours to the scan. */
bool rows_to_outlines(Rows *rows, const PointOptions *options, Scan *scan, PointNotes *notes, ScError *error);

/* For the rows that gave this scan: adds a doubt where a contour is unlikely to be meant as it was read. False when
 * memory runs out. */
bool rows_doubt_suspects(const Rows *rows, Scan *scan);

/* For the rows that gave this scan: null, or why the file seems to be cut short. `mid_line`: its last line has no end.
 */
const char *rows_sign_of_early_end(const Rows *rows, const PointOptions *options, const Scan *scan, bool mid_line);

/* The steps of rows_load() and rows_to_outlines(). */

/* Sets `invalid` on the rows that hold a marker such as -999.999, or a dropout's zeros. */
bool rows_find_markers(Rows *rows, const PointOptions *options, ScError *error);

/* Makes one outline of an aerofoil's upper and lower surface. Other rows stay as they are. */
bool rows_join_surfaces(Rows *rows, PointNotes *notes, ScError *error);

/* Turns points that lie in a tilted or upright plane into the xy plane. */
bool rows_lay_flat(Rows *rows, PointNotes *notes, ScError *error);

bool rows_to_contours(Rows *rows, const PointOptions *options, Scan *scan, PointNotes *notes, ScError *error);

#endif
