/* Scans as `Scan` messages of proto/scancut.proto, on the wire and in the job store. In the stored
 * form, any raw input is compressed. */
#ifndef ADAPTERS_SOURCES_WIRE_CODEC_H
#define ADAPTERS_SOURCES_WIRE_CODEC_H

#include <stdint.h>

#include "adapters/scan/scan.h"
#include "adapters/text/buffer.h"

enum {
    SCAN_MAX_BYTES = 40 << 20, /* of a message, or of all contours: the most points, each a corner, take 39 MB */
    SCAN_MAX_PARTS = 10000,
};

/* One message: a whole scan if `number` is 0 and `more` is false. */
typedef struct {
    Scan scan;
    uint32_t number;
    bool more;
    bool continues; /* its first contour carries on the last one of the previous part */
} ScanPart;

bool scan_part_is_whole(const ScanPart *part);

/* Refuses, naming the limit, a scan or the sum of its parts. */
bool scan_check_size(size_t points, size_t contours, size_t bytes, ScError *error);
bool raw_check_size(RawKind kind, size_t bytes, ScError *error);

/* Checks every field and limit, in at most about twice SCAN_MAX_BYTES of memory whatever the bytes are. On
 * failure there is nothing to free, and the names and number are those that could be read. */
bool scan_part_decode(const void *bytes, size_t size, ScanPart *part, ScError *error);
bool scan_part_decode_stored(const void *bytes, size_t size, ScanPart *part, ScError *error);

/* Appends to `bytes`; equal content gives equal bytes. packed.h makes the stored form. */
bool scan_part_encode(const ScanPart *part, Buffer *bytes, ScError *error);

/* A whole scan in the stored form. It refuses a message that is only a part. */
bool scan_decode(const void *bytes, size_t size, Scan *scan, ScError *error);

/* Copies a scanner, id or material name if it is short enough, UTF-8 and free of control characters. `what` is for the
 * message. */
bool scan_name_set(char name[SCAN_NAME_SIZE], const void *text, size_t size, const char *what, ScError *error);

#endif
