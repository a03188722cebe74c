/* Private to this folder: the field numbers of proto/scancut.proto, and what the codec's files share. */
#ifndef ADAPTERS_SOURCES_WIRE_SCHEMA_H
#define ADAPTERS_SOURCES_WIRE_SCHEMA_H

#include "adapters/sources/wire/codec.h"
#include "adapters/sources/wire/fields.h"

enum {
    TAG_SCANNER = 1,
    TAG_ID = 2,
    TAG_CONTOURS = 3,
    TAG_TOLERANCE = 4,
    TAG_PART = 5,
    TAG_MORE = 6,
    TAG_MATERIAL = 7,
    TAG_RASTER = 8,
    TAG_FILE = 9,
    TAG_OPTIONS = 10,
    TAG_COMPRESSED = 15,
};

typedef enum {
    FORM_WIRE,
    FORM_STORED,
} MessageForm;

/* These refuse, and return false. */
bool not_a_scan(ScError *error);
bool refuse_mixed_input(ScError *error);

/* Whether so many bytes of samples are whole rows. */
bool raw_check_rows(uint32_t columns, size_t bytes, ScError *error);

/* Adds a Contour message to the part. */
bool contour_decode(WireBytes message, ScanPart *part, ScError *error);

/* Reads the raw input of a Scan message. Only a stored one may have it compressed. */
bool raw_decode(WireBytes scan, MessageForm form, RawInput *raw, ScError *error);

#endif
