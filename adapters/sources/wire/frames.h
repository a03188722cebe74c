/* Raw input as it is stored: Zstandard frames, one after another. */
#ifndef ADAPTERS_SOURCES_WIRE_FRAMES_H
#define ADAPTERS_SOURCES_WIRE_FRAMES_H

#include "adapters/sources/wire/fields.h"
#include "adapters/text/buffer.h"

bool frames_compress(const Buffer *raw, Buffer *frames, ScError *error);

/* Takes the first frame off what frames_compress() made. False after the last. */
bool frames_next(WireBytes *rest, WireBytes *frame);

/* The bytes that it unpacks to; more than any scan has, if it is damaged. */
uint64_t frame_raw_size(WireBytes frame);

/* Appends its raw input. Refuses a damaged frame. */
bool frame_unpack(WireBytes frame, Buffer *raw, ScError *error);

/* Appends it to a stored Scan message, as a `compressed` field. False when memory runs out. */
bool frame_append(Buffer *message, WireBytes frame);

#endif
