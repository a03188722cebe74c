/* What PLY and PCD share: a header of words, and then a record of numbers for each point. */
#ifndef ADAPTERS_SOURCES_CLOUDS_RECORDS_H
#define ADAPTERS_SOURCES_CLOUDS_RECORDS_H

#include <stdint.h>

#include "adapters/text/buffer.h"
#include "core/raster/cloud/points.h"

enum {
    WORD_SIZE = 64,
    MOST_FIELDS = 256,
};

/* What is left of a file. A NUL follows its end. */
typedef struct {
    const char *at, *end;
} Input;

typedef enum {
    ENCODING_TEXT,
    ENCODING_LITTLE_ENDIAN,
    ENCODING_BIG_ENDIAN,
} Encoding;

typedef struct {
    char type;      /* 'F' a float, 'I' signed, 'U' unsigned */
    uint64_t size;  /* in bytes */
    uint64_t count; /* of such numbers in a row */
    int axis;       /* 0, 1 and 2 for x, y and z; or -1 */
} Field;

typedef struct {
    Field fields[MOST_FIELDS];
    size_t field_count;
    uint64_t count; /* of points */
    Encoding encoding;
    bool by_field; /* the first field of all points comes first, then the second */
} Layout;

/* Binary numbers, where they lie. Zeroed at first, and ended with buffer_free(&records.storage). */
typedef struct {
    struct {
        const char *first;
        size_t stride;
        Field field;
    } axes[3];
    Encoding encoding;
    size_t count;   /* of points, measured or not */
    Buffer storage; /* for those that had to be unpacked, or read from text */
} CloudRecords;

/* The next word of this line, cut to fit and made printable. False, with an empty word, at the line's end. */
bool input_word(Input *input, char word[WORD_SIZE]);

/* False if the next word is not a whole number. */
bool input_whole_number(Input *input, uint64_t *number);

/* False if this line is the last, and has no end. */
bool input_next_line(Input *input);

/* Takes the axis from the name. */
bool layout_add(Layout *layout, const char *name, Field field, ScError *error);

/* Refuses too many points, a missing axis, or numbers of an unknown size. Gives the bytes of one binary record. */
bool layout_check(const Layout *layout, uint64_t *record_size, ScError *error);

/* Binary records are borrowed from the input. */
bool cloud_records_open(const Layout *layout, Input input, CloudRecords *records, ScError *error);

/* For a reader of text: room for so many points, and adding one of them. */
bool cloud_records_reserve(CloudRecords *records, size_t count, ScError *error);
void cloud_records_add(CloudRecords *records, const double point[3]);

/* At most CLOUD_READ_POINTS: in the file's units, measured or not. */
void cloud_records_get(const CloudRecords *records, size_t first, size_t count, Vector *points);

bool ply_read(Input input, CloudRecords *records, ScError *error);
bool pcd_read(Input input, CloudRecords *records, ScError *error);
bool ply_recognises(Input input);
bool pcd_recognises(Input input);

#endif
