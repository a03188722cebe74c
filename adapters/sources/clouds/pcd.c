/* The Point Cloud Library's format: text, binary, or binary compressed with Lehmann's LZF. */
#include <lzf.h>
#include <string.h>

#include "adapters/sources/clouds/records.h"
#include "core/base/error.h"

enum {
    SIZES_BYTES = 8,   /* before compressed data: its size, and the size that it unpacks to */
    MOST_PACKING = 88, /* LZF copies at most 264 bytes for 3 */
};

typedef struct {
    Layout layout;
    uint64_t width, height;
    bool has_count;
} Header;

static bool read_fields(Input *input, Layout *layout, ScError *error)
{
    for (char name[WORD_SIZE]; input_word(input, name);)
        if (!layout_add(layout, name, (Field){'F', sizeof(float), 1, -1}, error))
            return false;
    return true;
}

/* A line with a word for each field. */
static bool read_list(Input *input, const char *key, Layout *layout)
{
    char word[WORD_SIZE];
    for (Field *field = layout->fields; field < layout->fields + layout->field_count; field++) {
        if (strcmp(key, "TYPE") == 0) {
            input_word(input, word);
            field->type = word[0];
        } else if (!input_whole_number(input, strcmp(key, "SIZE") == 0 ? &field->size : &field->count)) {
            return false;
        }
    }
    return !input_word(input, word);
}

static bool read_entry(Input *input, const char *key, Header *header, ScError *error)
{
    bool sound = true;
    if (strcmp(key, "FIELDS") == 0)
        return read_fields(input, &header->layout, error);
    if (strcmp(key, "SIZE") == 0 || strcmp(key, "TYPE") == 0 || strcmp(key, "COUNT") == 0)
        sound = read_list(input, key, &header->layout);
    else if (strcmp(key, "WIDTH") == 0)
        sound = input_whole_number(input, &header->width);
    else if (strcmp(key, "HEIGHT") == 0)
        sound = input_whole_number(input, &header->height);
    else if (strcmp(key, "POINTS") == 0)
        sound = header->has_count = input_whole_number(input, &header->layout.count);
    return sound || error_set(error, SC_REFUSED, "the header is damaged at %s", key);
}

static uint32_t size_at(const char *at)
{
    const unsigned char *bytes = (const unsigned char *)at;
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static bool read_compressed(Layout *layout, Input input, CloudRecords *records, ScError *error)
{
    uint64_t record_size;
    if (!layout_check(layout, &record_size, error))
        return false;
    if (input.end - input.at < SIZES_BYTES || size_at(input.at) > input.end - input.at - SIZES_BYTES)
        return error_set(error, SC_REFUSED, "the file is truncated: it ends in its compressed points");
    const uint32_t packed = size_at(input.at), size = size_at(input.at + SIZES_BYTES / 2);
    if (size != record_size * layout->count || size == 0 || size > (uint64_t)packed * MOST_PACKING)
        return error_set(error, SC_REFUSED,
                         "the file is damaged: its compressed points are not as many as the header says");
    Buffer *bytes = &records->storage;
    if (!buffer_reserve(bytes, size, error))
        return false;
    if (lzf_decompress(input.at + SIZES_BYTES, packed, bytes->items, size) != size)
        return error_set(error, SC_REFUSED, "the file is damaged: its compressed points do not unpack");
    bytes->count = size;
    layout->by_field = true;
    return cloud_records_open(layout, (Input){bytes->items, bytes->items + size}, records, error);
}

bool pcd_read(Input input, CloudRecords *records, ScError *error)
{
    Header header = {.height = 1};
    char key[WORD_SIZE], data[WORD_SIZE];
    do {
        input_word(&input, key);
        if (!read_entry(&input, key, &header, error))
            return false;
        input_word(&input, data);
        if (!input_next_line(&input))
            return error_set(error, SC_REFUSED, "the file is truncated: it ends in its header");
    } while (strcmp(key, "DATA") != 0);
    if (!header.has_count && __builtin_mul_overflow(header.width, header.height, &header.layout.count))
        header.layout.count = UINT64_MAX;
    header.layout.encoding = strcmp(data, "ascii") == 0 ? ENCODING_TEXT : ENCODING_LITTLE_ENDIAN;
    if (strcmp(data, "binary_compressed") == 0)
        return read_compressed(&header.layout, input, records, error);
    if (strcmp(data, "ascii") != 0 && strcmp(data, "binary") != 0)
        return error_set(error, SC_REFUSED, "the header is damaged: there is no DATA '%s'", data);
    return cloud_records_open(&header.layout, input, records, error);
}

/* After any comments, and a VERSION. */
bool pcd_recognises(Input input)
{
    char word[WORD_SIZE];
    while (input_word(&input, word) && (word[0] == '#' || strcmp(word, "VERSION") == 0))
        input_next_line(&input);
    return strcmp(word, "FIELDS") == 0;
}
