/* Point files, as instruments, spreadsheets and people save them. docs/point-files.md has the rules. */
#ifndef ADAPTERS_SOURCES_POINTS_POINTS_H
#define ADAPTERS_SOURCES_POINTS_POINTS_H

#include "adapters/sources/source/source.h"

extern const Source source_points;

typedef enum {
    DECIMAL_DETECT,
    DECIMAL_POINT,
    DECIMAL_COMMA,
} DecimalMark;

extern const char *const decimal_mark_names[];

typedef enum {
    BLANK_LINES_DETECT,
    BLANK_LINES_SPLIT,
    BLANK_LINES_IGNORE,
} BlankLines;

/* What to do where the points jump. The shape settles the clear cases, unless they are ignored. */
typedef enum {
    JUMPS_ASK,
    JUMPS_SPLIT,
    JUMPS_JOIN,
    JUMPS_IGNORE,
} Jumps;

typedef enum {
    POLAR_DETECT,
    POLAR_NO,
    POLAR_DEGREES,
    POLAR_RADIANS,
} Polar;

typedef enum {
    ORDER_DETECT,
    ORDER_OUTLINE,
    ORDER_CLOUD,
} PointOrder;

/* Zeroed, everything is detected. A column is a name in the header, or a number from 1. The texts are borrowed. */
typedef struct {
    const char *file_name;      /* may hint at a unit */
    const char *columns;        /* "X,Y" or "X,Y,Z" */
    const char *contour_column; /* a change in it starts a new contour; "none": there is no such column */
    const char *corner_column;  /* marks corners; "none" likewise */
    const char *bulge_column;   /* "none" likewise */
    double unit;                /* in mm; 0: as the file says, or else 1 */
    const char *unit_option;    /* the flag that gives it, for advice; null: --input-units */
    DecimalMark decimal;
    BlankLines blank_lines;
    Jumps jumps;
    Polar polar;
    PointOrder order;
    bool has_marker, marker_in_both; /* of x and y; otherwise in either */
    double marker; /* a value that means "not measured", in place of the usual ones; NaN: there is none */
    ScClosure closure;
    bool loose_points; /* they are no path, so no point is judged by its neighbours */
} PointOptions;

/* How often something happened, and on which line first. */
typedef struct {
    size_t count, first_line;
} LineCount;

static inline void line_count_add(LineCount *counted, size_t count, size_t line)
{
    if (count > 0 && (counted->count == 0 || line < counted->first_line))
        counted->first_line = line;
    counted->count += count;
}

/* What the user should hear about a file that was read. */
typedef struct {
    LineCount invalid;     /* rows left out as not measured */
    LineCount skipped;     /* lines of text after the first point, or before it and much like a row */
    LineCount strays;      /* rows left out as they lie far from a closed outline */
    LineCount splits;      /* contours that only the shape told apart */
    LineCount drillings;   /* holes of a lens trace, which are not read */
    size_t unused_columns; /* with no header or option to say which are x and y, they were taken by place */
    size_t x_column;       /* then: from 1 */
    double unit;           /* in mm */
    double tilt;           /* degrees by which the points' plane was turned to lay it flat */
    const char *reading;   /* null, or a sentence on a form that is not plain x and y */
} PointNotes;

#endif
