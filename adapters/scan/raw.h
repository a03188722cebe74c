/* A scan as its instrument saved or streamed it, before any edge is traced. */
#ifndef ADAPTERS_SCAN_RAW_H
#define ADAPTERS_SCAN_RAW_H

#include <stdint.h>

#include "adapters/text/buffer.h"

#define RAW_MOST_FILE_BYTES ((size_t)4 << 30) /* a cloud with the most points, as text or with normals and colours */

enum {
    RAW_SAMPLE_BYTES = 2,
    RAW_MOST_WHOLE_BYTES = 256 << 20, /* of a file that is stored in one step: room for the most samples of a raster */
    RAW_OPTION_SIZE = 320,            /* a name, '=', a value and a NUL */
    RAW_NAME_SIZE = 256,
};

typedef enum {
    RAW_NONE, /* the scan came as contours */
    RAW_FILE,
    RAW_RASTER,
} RawKind;

/* Zeroed at first. */
typedef struct {
    RawKind kind;
    Buffer bytes;   /* the file; or whole rows of little-endian uint16, the first at y = 0 */
    Buffer name;    /* of the file */
    Buffer options; /* how to read it: lines of "name=value" */
    uint32_t columns;
    double pitch_x, pitch_y, z_scale; /* mm; 0: from the options */
    int raster_kind;                  /* as on the wire */
} RawInput;

/* Takes the bytes over. The name is made printable. False when memory runs out; free the result either way. */
bool raw_input_of_file(const char *name, Buffer *bytes, RawInput *raw);

void raw_input_free(RawInput *raw);

#endif
