/* Putting a scan together from its parts. */
#ifndef ADAPTERS_SOURCES_WIRE_JOIN_H
#define ADAPTERS_SOURCES_WIRE_JOIN_H

#include "adapters/sources/wire/codec.h"

/* Zeroed at first, and ended with scan_free(&join.whole.scan). */
typedef struct {
    ScanPart whole;
    size_t point_capacity, mark_capacity; /* of its last contour */
} ScanJoin;

/* Copies the next part in, all but the bytes of its raw input, which may be absent: only their count is looked at. What
 * describes the scan may be given in any part; parts that disagree are refused. */
bool scan_join(ScanJoin *join, const ScanPart *part, ScError *error);

#endif
