/* One line of a point file, split into cells. The text is UTF-8 and ends with a NUL. */
#ifndef ADAPTERS_SOURCES_POINTS_CELLS_H
#define ADAPTERS_SOURCES_POINTS_CELLS_H

#include "adapters/text/buffer.h"
#include "core/scancut.h"

enum {
    MOST_COLUMNS = 256, /* further cells are not looked at */
    CELL_SHOWN_SIZE = 64,
};

typedef enum {
    CELL_EMPTY,
    CELL_NUMBER,
    CELL_OTHER_MARK, /* a number, but with the other decimal mark */
    CELL_MISSING,    /* NaN and its like */
    CELL_TEXT,
} CellKind;

typedef struct {
    const char *text; /* without quotes or the spaces around it */
    size_t length;
    CellKind kind;
    double value;
    double unit; /* of a number such as "2.5 mm", as unit_size() gives it; 0: none */
} Cell;

typedef struct {
    char separator; /* a space stands for any run of spaces and tabs */
    char decimal_mark;
    bool grouped;   /* the user gave the decimal mark, so the other one stands between thousands */
    bool bracketed; /* the numbers stand in brackets, as in "<1,2>", or after a word, as in "GOTO/1,2" */
} Punctuation;

typedef struct {
    Cell cells[MOST_COLUMNS];
    size_t count;  /* 0 for a blank line or a comment */
    size_t filled; /* up to the last cell that is not empty */
    bool comment;
} Line;

/* East Asian brackets and units, and spaces that do not break, would hide a name or a unit. If the text has any, this
 * copies it to `plain` with their ASCII forms; otherwise `plain` stays empty. */
void text_make_plain(const char *text, size_t size, Buffer *plain);

/* These return the start of the next line, or the text's NUL. */
const char *line_split(const char *text, Punctuation punctuation, Line *line);
const char *line_skip(const char *text);

/* An empty cell, past the line's end. */
static inline const Cell *line_cell(const Line *line, size_t column)
{
    static const Cell empty = {.text = ""};
    return column < line->count ? &line->cells[column] : &empty;
}

bool cell_is_numeric(const Cell *cell);
bool cell_starts_like_number(const Cell *cell);
bool cell_is_whole(const Cell *cell); /* digits alone */

/* `words` ends with NULL. Case is ignored. */
bool cell_is_one_of(const Cell *cell, const char *const *words);

/* For a message. Returns `shown`. */
const char *cell_show(const Cell *cell, char shown[CELL_SHOWN_SIZE]);

#endif
