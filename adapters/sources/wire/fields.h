/* The fields of a protobuf message, one at a time and in place. Scans are not read with protobuf-c, which copies all
 * bytes, takes 32 more for each field (so for each number of an unpacked list), and cuts a text at its first NUL. */
#ifndef ADAPTERS_SOURCES_WIRE_FIELDS_H
#define ADAPTERS_SOURCES_WIRE_FIELDS_H

#include <protobuf-c/protobuf-c.h>

#include "adapters/text/buffer.h"

typedef struct {
    const uint8_t *bytes;
    size_t size;
} WireBytes;

static inline WireBytes wire_bytes_of(const Buffer *buffer)
{
    return (WireBytes){(const uint8_t *)buffer->items, buffer->count};
}

typedef struct {
    uint32_t tag;
    ProtobufCWireType type;
    uint64_t number;   /* of a varint */
    WireBytes content; /* the bytes of the value, without any length */
} WireField;

/* Set `rest` to the message, and zero the other. */
typedef struct {
    WireBytes rest;
    bool malformed; /* then no more fields are given */
} WireReader;

/* False at the end. */
bool wire_next_field(WireReader *reader, WireField *field);

/* The value of the field just read. If it has another type, the message is malformed and the result is zero. */
uint64_t wire_varint(WireReader *reader, const WireField *field);
double wire_double(WireReader *reader, const WireField *field);
WireBytes wire_bytes(WireReader *reader, const WireField *field);

/* For a field of a repeated number, packed or not. These give how many it holds, and write them unless `to` is null. */
size_t wire_doubles(WireReader *reader, const WireField *field, double *to);
size_t wire_indices(WireReader *reader, const WireField *field, size_t *to);

#endif
