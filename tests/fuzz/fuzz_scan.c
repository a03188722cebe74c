/* Any bytes as a Scan message. What is accepted must be within the limits, and be stored and read back unchanged. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "adapters/sources/wire/join.h"
#include "adapters/sources/wire/packed.h"
#include "adapters/text/utf8.h"
#include "tests/fuzz/fuzz.h"

static void check_contours(const Scan *scan)
{
    for (size_t i = 0; i < scan->contours.count; i++) {
        const ScContour *contour = &scan->contours.items[i];
        for (size_t k = 0; k < contour->count; k++)
            require(fabs(contour->points[k].x) <= SC_MAX_COORDINATE && fabs(contour->points[k].y) <= SC_MAX_COORDINATE);
        for (size_t k = 0; k < contour->marked_count; k++)
            require(contour->marked[k] < contour->count);
        const PointIndices *declined = &scan_facts(scan, i)->no_corner;
        for (size_t k = 0; k < declined->count; k++)
            require(declined->items[k] < contour->count);
    }
}

static void check_round_trip(const ScanPart *part)
{
    Buffer first = {0}, second = {0};
    PackedScan stored = {0};
    ScanPart copy;
    ScError error;
    require(scan_part_encode(part, &first, &error) && digests_start(&error) && scan_part_pack(part, &stored, &error));
    for (WireBytes rest = wire_bytes_of(&stored.frames), frame; frames_next(&rest, &frame);)
        require(frame_append(&stored.bytes, frame));
    require(scan_part_decode_stored(stored.bytes.items, stored.bytes.count, &copy, &error) &&
            scan_part_encode(&copy, &second, &error));
    require(first.count == second.count && memcmp(first.items, second.items, first.count) == 0);
    scan_free(&copy.scan);
    buffer_free(&second);
    packed_scan_free(&stored);
    buffer_free(&first);
}

static void check_join_with_itself(const ScanPart *part)
{
    ScanPart opening = *part;
    opening.continues = false;
    ScanJoin join = {0};
    ScError error;
    if (scan_join(&join, &opening, &error) && scan_join(&join, part, &error))
        require(scan_point_count(&join.whole.scan) == 2 * scan_point_count(&part->scan));
    check_contours(&join.whole.scan);
    scan_free(&join.whole.scan);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    ScanPart part;
    ScError error;
    if (scan_part_decode(data, size, &part, &error)) {
        check_contours(&part.scan);
        check_round_trip(&part);
        check_join_with_itself(&part);
        scan_free(&part.scan);
    } else {
        require(error.status == SC_REFUSED && utf8_is_printable(part.scan.id, strlen(part.scan.id)));
    }
    if (scan_part_decode_stored(data, size, &part, &error))
        scan_free(&part.scan);
    return 0;
}
