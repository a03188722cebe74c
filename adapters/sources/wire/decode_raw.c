/* Reading a Scan's raw input: a Raster or a File, and its options. */
#include <inttypes.h>
#include <string.h>

#include "adapters/sources/source/options.h"
#include "adapters/sources/wire/frames.h"
#include "adapters/sources/wire/schema.h"
#include "adapters/text/utf8.h"
#include "core/base/error.h"
#include "scancut.pb-c.h"

enum {
    TAG_COLUMNS = 1,
    TAG_SAMPLES = 2,
    TAG_PITCH_X = 3,
    TAG_PITCH_Y = 4,
    TAG_Z_SCALE = 5,
    TAG_KIND = 6,
};

enum {
    TAG_NAME = 1,
    TAG_CONTENT = 2,
};

/* What is still in the message. */
typedef struct {
    WireBytes bytes, name;
    bool has_raster, has_file;
    size_t options;
} Found;

bool raw_check_size(RawKind kind, size_t bytes, ScError *error)
{
    if (kind == RAW_RASTER && bytes / RAW_SAMPLE_BYTES > RASTER_MAX_SAMPLES)
        return error_set(error, SC_REFUSED, "the raster has %zu samples; the limit is %d", bytes / RAW_SAMPLE_BYTES,
                         RASTER_MAX_SAMPLES);
    return bytes <= RAW_MOST_FILE_BYTES ||
           error_set(error, SC_REFUSED, "the file has %zu bytes; the limit is %zu", bytes, RAW_MOST_FILE_BYTES);
}

bool raw_check_rows(uint32_t columns, size_t bytes, ScError *error)
{
    return (columns > 0 ? bytes % ((size_t)columns * RAW_SAMPLE_BYTES) : bytes) == 0 ||
           error_set(error, SC_REFUSED,
                     "the raster's samples have %zu bytes, which is not whole rows of %" PRIu32
                     " columns at 2 bytes each",
                     bytes, columns);
}

static bool read_raster(WireBytes message, RawInput *raw, Found *found)
{
    WireReader reader = {.rest = message};
    for (WireField field; wire_next_field(&reader, &field);) {
        if (field.tag == TAG_COLUMNS)
            raw->columns = (uint32_t)wire_varint(&reader, &field);
        else if (field.tag == TAG_SAMPLES)
            found->bytes = wire_bytes(&reader, &field);
        else if (field.tag == TAG_PITCH_X)
            raw->pitch_x = wire_double(&reader, &field);
        else if (field.tag == TAG_PITCH_Y)
            raw->pitch_y = wire_double(&reader, &field);
        else if (field.tag == TAG_Z_SCALE)
            raw->z_scale = wire_double(&reader, &field);
        else if (field.tag == TAG_KIND)
            raw->raster_kind = (int)wire_varint(&reader, &field);
    }
    found->has_raster = true;
    return !reader.malformed;
}

static bool read_file(WireBytes message, Found *found)
{
    WireReader reader = {.rest = message};
    for (WireField field; wire_next_field(&reader, &field);) {
        if (field.tag == TAG_NAME)
            found->name = wire_bytes(&reader, &field);
        else if (field.tag == TAG_CONTENT)
            found->bytes = wire_bytes(&reader, &field);
    }
    found->has_file = true;
    return !reader.malformed;
}

static bool add_text(Buffer *to, WireBytes text, size_t room, const char *what, ScError *error)
{
    if (text.size >= room || !utf8_is_printable((const char *)text.bytes, text.size))
        return error_set(error, SC_REFUSED, "%s must be at most %zu bytes of UTF-8 without control characters", what,
                         room - 1);
    if (text.size > 0)
        buffer_append(to, text.bytes, text.size);
    return true;
}

static bool add_option(WireBytes text, RawInput *raw, Found *found, ScError *error)
{
    if (++found->options > SOURCE_MOST_OPTIONS)
        return error_set(error, SC_REFUSED, "the scan has more than %d options", SOURCE_MOST_OPTIONS);
    if (!add_text(&raw->options, text, RAW_OPTION_SIZE, "an option", error))
        return false;
    buffer_append(&raw->options, "\n", 1);
    return true;
}

static bool read_fields(WireBytes scan, MessageForm form, RawInput *raw, Found *found, ScError *error)
{
    WireReader reader = {.rest = scan};
    bool ok = true;
    for (WireField field; ok && wire_next_field(&reader, &field);) {
        if (field.tag == TAG_RASTER)
            ok = read_raster(wire_bytes(&reader, &field), raw, found) || not_a_scan(error);
        else if (field.tag == TAG_FILE)
            ok = read_file(wire_bytes(&reader, &field), found) || not_a_scan(error);
        else if (field.tag == TAG_OPTIONS)
            ok = add_option(wire_bytes(&reader, &field), raw, found, error);
        else if (field.tag == TAG_COMPRESSED && field.type == PROTOBUF_C_WIRE_TYPE_LENGTH_PREFIXED)
            ok = form == FORM_STORED ? frame_unpack(field.content, &raw->bytes, error)
                                     : error_set(error, SC_REFUSED,
                                                 "'compressed' is only for the job store: send the bytes as they are");
    }
    return ok && (!reader.malformed || not_a_scan(error));
}

static bool check_length(double length, const char *name, ScError *error)
{
    return (length >= 0 && length <= SC_MAX_COORDINATE) ||
           error_set(error, SC_REFUSED, "the raster's %s is %g; it must be positive, or 0 for that of the settings",
                     name, length);
}

/* A later part may leave its columns out; joining checks its rows. */
static bool check_raster(const RawInput *raw, ScError *error)
{
    if ((unsigned)raw->raster_kind > SCANCUT__V1__RASTER__KIND__LIGHT)
        return error_set(error, SC_REFUSED, "the raster's kind is %d, not 0, 1 or 2", raw->raster_kind);
    if (raw->columns > 0 && !raster_check_size(raw->columns, 1, error))
        return false;
    return check_length(raw->pitch_x, "pitch_x", error) && check_length(raw->pitch_y, "pitch_y", error) &&
           check_length(raw->z_scale, "z_scale", error) &&
           (raw->columns == 0 || raw_check_rows(raw->columns, raw->bytes.count, error));
}

bool raw_decode(WireBytes scan, MessageForm form, RawInput *raw, ScError *error)
{
    Found found = {0};
    if (!read_fields(scan, form, raw, &found, error) ||
        !add_text(&raw->name, found.name, RAW_NAME_SIZE, "the file's name", error))
        return false;
    if (found.has_raster && found.has_file)
        return refuse_mixed_input(error);
    raw->kind = found.has_raster ? RAW_RASTER : found.has_file ? RAW_FILE : RAW_NONE;
    if (found.bytes.size > 0)
        buffer_append(&raw->bytes, found.bytes.bytes, found.bytes.size);
    if (raw->bytes.failed || raw->name.failed || raw->options.failed)
        return error_no_memory(error);
    return raw_check_size(raw->kind, raw->bytes.count, error) && check_raster(raw, error);
}
