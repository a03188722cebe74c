/* A DXF file, text or binary, as a row of records. A record is a type, such as LINE, and the groups after it; a group
 * is a code and a value. */
#ifndef ADAPTERS_SOURCES_DXF_GROUPS_H
#define ADAPTERS_SOURCES_DXF_GROUPS_H

#include "adapters/sources/source/source.h"

enum {
    DXF_NAME_SHOWN = 64,

    CODE_TYPE = 0,
    CODE_NAME = 2,
    CODE_LINE_TYPE = 6,
    CODE_LAYER = 8,
    CODE_X = 10, /* of the first point; y and z are 10 and 20 higher */
    CODE_SECOND_X = 11,
    CODE_FLAGS = 70,
    CODE_TO_Y = 10,
    CODE_TO_Z = 20,
};

/* Part of the file. */
typedef struct {
    const char *text;
    size_t length;
} DxfName;

typedef struct {
    int code;
    DxfName name;  /* if the code is for text */
    double number; /* if it is for a number; always finite */
} DxfGroup;

/* A place in the file. It can be copied, to come back later. */
typedef struct {
    const char *start, *at, *end;
    size_t code_size; /* bytes in a binary file; 0 in text */
} DxfCursor;

/* Zeroed at first, and used again for each record. The caller frees `items`. */
typedef struct {
    DxfName type;
    DxfCursor place;
    DxfGroup *items;
    size_t count, capacity;
} DxfRecord;

bool dxf_is_binary(const SourceFile *file);
DxfCursor dxf_start(const SourceFile *file);

/* Refuses a file that ends here. */
bool dxf_read_record(DxfCursor *cursor, DxfRecord *record, ScError *error);

/* Whether no group is left. */
bool dxf_at_end(const DxfCursor *cursor);

/* Refuses the file as ending too early. */
bool dxf_cut_short(ScError *error);

/* Refuses the file, and names the record with its line. */
bool dxf_refuse(const DxfRecord *record, ScError *error, const char *format, ...) __attribute__((format(printf, 3, 4)));

/* The first group with that code. */
double dxf_number(const DxfRecord *record, int code, double fallback);
int dxf_integer(const DxfRecord *record, int code, int fallback);
DxfName dxf_name(const DxfRecord *record, int code);
ScPoint dxf_point(const DxfRecord *record, int x_code);

/* Case is ignored, as CAD programs do. */
int dxf_name_compare(DxfName a, DxfName b);
bool dxf_name_is(DxfName name, const char *text);

/* For a message. Returns `shown`. */
const char *dxf_name_show(DxfName name, char shown[DXF_NAME_SHOWN]);

#endif
