#include "adapters/sources/wire/frames.h"

#include <zstd.h>

#include "adapters/scan/raw.h"
#include "adapters/sources/wire/message.h"
#include "core/base/error.h"
#include "scancut.pb-c.h"

enum {
    COMPRESSION_LEVEL = 1, /* the fastest: the scanner waits for its receipt */
    FRAME_BYTES = 8 << 20, /* of raw input: a frame is handled whole, and is read with the store locked */
};

bool frames_compress(const Buffer *raw, Buffer *frames, ScError *error)
{
    for (size_t start = 0; start < raw->count; start += FRAME_BYTES) {
        const size_t count = raw->count - start < FRAME_BYTES ? raw->count - start : FRAME_BYTES;
        const size_t room = ZSTD_compressBound(count);
        if (!buffer_reserve(frames, room, error))
            return false;
        const size_t size =
            ZSTD_compress(frames->items + frames->count, room, raw->items + start, count, COMPRESSION_LEVEL);
        if (ZSTD_isError(size))
            return error_no_memory(error);
        frames->count += size;
    }
    return true;
}

bool frames_next(WireBytes *rest, WireBytes *frame)
{
    if (rest->size == 0)
        return false;
    *frame = (WireBytes){rest->bytes, ZSTD_findFrameCompressedSize(rest->bytes, rest->size)};
    *rest = (WireBytes){rest->bytes + frame->size, rest->size - frame->size};
    return true;
}

uint64_t frame_raw_size(WireBytes frame)
{
    return ZSTD_getFrameContentSize(frame.bytes, frame.size);
}

bool frame_unpack(WireBytes frame, Buffer *raw, ScError *error)
{
    const uint64_t size = frame_raw_size(frame);
    if (size <= FRAME_BYTES && size <= RAW_MOST_FILE_BYTES - raw->count) {
        if (!buffer_reserve(raw, size, error))
            return false;
        if (ZSTD_decompress(raw->items + raw->count, size, frame.bytes, frame.size) == size) {
            raw->count += size;
            raw->items[raw->count] = '\0';
            return true;
        }
    }
    return error_set(error, SC_REFUSED, "the stored raw input is damaged");
}

bool frame_append(Buffer *message, WireBytes frame)
{
    Scancut__V1__Scan field = SCANCUT__V1__SCAN__INIT;
    field.n_compressed = 1;
    field.compressed = &(ProtobufCBinaryData){frame.size, (uint8_t *)frame.bytes};
    return message_append(message, &field.base);
}
