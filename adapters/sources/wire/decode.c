/* Reading Scan messages, which may be anything at all. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "adapters/sources/wire/schema.h"
#include "adapters/text/utf8.h"
#include "core/base/error.h"

/* The outer fields, read before anything is allocated: a message that is too large is refused under its own id. */
typedef struct {
    WireBytes scanner, id, material;
    size_t contours;
} Heading;

bool scan_name_set(char name[SCAN_NAME_SIZE], const void *text, size_t size, const char *what, ScError *error)
{
    if (size >= SCAN_NAME_SIZE)
        return error_set(error, SC_REFUSED, "the %s has %zu bytes; the limit is %d", what, size, SCAN_NAME_SIZE - 1);
    if (!utf8_is_printable(text, size))
        return error_set(error, SC_REFUSED, "the %s must be UTF-8 text without control characters", what);
    if (size > 0)
        memcpy(name, text, size);
    name[size] = '\0';
    return true;
}

bool scan_check_size(size_t points, size_t contours, size_t bytes, ScError *error)
{
    if (points > SC_MAX_POINTS)
        return error_set(error, SC_REFUSED, "the scan has %zu points; the limit is %d", points, SC_MAX_POINTS);
    if (contours > SC_MAX_CONTOURS)
        return error_set(error, SC_REFUSED, "the scan has %zu contours; the limit is %d", contours, SC_MAX_CONTOURS);
    if (bytes > SCAN_MAX_BYTES)
        return error_set(error, SC_REFUSED, "the scan is too large: %zu bytes; the limit is %d bytes and %d points",
                         bytes, SCAN_MAX_BYTES, SC_MAX_POINTS);
    return true;
}

bool scan_part_is_whole(const ScanPart *part)
{
    return part->number == 0 && !part->more;
}

bool not_a_scan(ScError *error)
{
    return error_set(error, SC_REFUSED, "the message is not a scancut.v1.Scan");
}

bool refuse_mixed_input(ScError *error)
{
    return error_set(error, SC_REFUSED, "a scan has contours, a raster or a file, but only one of them");
}

static bool read_outer_fields(WireBytes message, Heading *heading, ScanPart *part)
{
    WireReader reader = {.rest = message};
    for (WireField field; wire_next_field(&reader, &field);) {
        if (field.tag == TAG_SCANNER)
            heading->scanner = wire_bytes(&reader, &field);
        else if (field.tag == TAG_ID)
            heading->id = wire_bytes(&reader, &field);
        else if (field.tag == TAG_MATERIAL)
            heading->material = wire_bytes(&reader, &field);
        else if (field.tag == TAG_TOLERANCE)
            part->scan.tolerance = wire_double(&reader, &field);
        else if (field.tag == TAG_PART)
            part->number = (uint32_t)wire_varint(&reader, &field);
        else if (field.tag == TAG_MORE)
            part->more = wire_varint(&reader, &field) != 0;
        else if (field.tag == TAG_CONTOURS)
            heading->contours += wire_bytes(&reader, &field).bytes != NULL;
    }
    return !reader.malformed;
}

static bool read_heading(WireBytes message, MessageForm form, ScanPart *part, ScError *error)
{
    const bool stored = form != FORM_WIRE;
    Heading heading = {0};
    Scan *scan = &part->scan;
    const bool well_formed = read_outer_fields(message, &heading, part);
    const bool named = scan_name_set(scan->id, heading.id.bytes, heading.id.size, "id", error) &&
                       scan_name_set(scan->scanner, heading.scanner.bytes, heading.scanner.size, "scanner", error) &&
                       scan_name_set(scan->material, heading.material.bytes, heading.material.size, "material", error);
    if (!well_formed)
        return not_a_scan(error);
    if (!named || !scan_check_size(0, heading.contours, stored || heading.contours == 0 ? 0 : message.size, error))
        return false;
    if (!stored && message.size > SCAN_MAX_BYTES)
        return error_set(error, SC_REFUSED, "the message is too large: %zu bytes; the limit is %d, so send it in parts",
                         message.size, SCAN_MAX_BYTES);
    if (!scan->id[0])
        return error_set(error, SC_REFUSED, "the scan has no id");
    if (!isfinite(scan->tolerance) || scan->tolerance < 0)
        return error_set(error, SC_REFUSED, "the tolerance is %g; it must be positive, or 0 for that of the settings",
                         scan->tolerance);
    scan->tolerance = fabs(scan->tolerance); /* -0 is 0 */
    return part->number < SCAN_MAX_PARTS ||
           error_set(error, SC_REFUSED, "this is part %" PRIu32 "; the limit is %d parts", part->number,
                     SCAN_MAX_PARTS);
}

static bool read_content(WireBytes message, MessageForm form, ScanPart *part, ScError *error)
{
    Scan *scan = &part->scan;
    WireReader reader = {.rest = message};
    for (WireField field; wire_next_field(&reader, &field);) {
        if (field.tag == TAG_CONTOURS && !contour_decode(field.content, part, error))
            return false;
    }
    if (!scan_check_size(scan_point_count(scan), 0, 0, error) || !raw_decode(message, form, &scan->raw, error))
        return false;
    if (scan->raw.kind != RAW_NONE && scan->contours.count > 0)
        return refuse_mixed_input(error);
    if (scan->raw.kind == RAW_RASTER && scan->raw.columns == 0 && part->number == 0)
        return error_set(error, SC_REFUSED, "the raster has no columns");
    return true;
}

static bool message_decode(WireBytes message, MessageForm form, ScanPart *part, ScError *error)
{
    *part = (ScanPart){0};
    if (!read_heading(message, form, part, error))
        return false;
    if (read_content(message, form, part, error))
        return true;
    Scan content = part->scan;
    part->scan.contours = (Contours){0};
    part->scan.facts = (ScanFacts){0};
    part->scan.raw = (RawInput){0};
    scan_free(&content);
    return false;
}

bool scan_part_decode(const void *bytes, size_t size, ScanPart *part, ScError *error)
{
    return message_decode((WireBytes){bytes, size}, FORM_WIRE, part, error);
}

bool scan_part_decode_stored(const void *bytes, size_t size, ScanPart *part, ScError *error)
{
    return message_decode((WireBytes){bytes, size}, FORM_STORED, part, error);
}

bool scan_decode(const void *bytes, size_t size, Scan *scan, ScError *error)
{
    ScanPart part;
    const bool ok = scan_part_decode_stored(bytes, size, &part, error) &&
                    (scan_part_is_whole(&part) || error_set(error, SC_REFUSED, "the message is only part of a scan"));
    if (!ok)
        scan_free(&part.scan);
    *scan = part.scan;
    return ok;
}
