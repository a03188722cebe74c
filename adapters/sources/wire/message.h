/* Packing a protobuf message into a Buffer. */
#ifndef ADAPTERS_SOURCES_WIRE_MESSAGE_H
#define ADAPTERS_SOURCES_WIRE_MESSAGE_H

#include <protobuf-c/protobuf-c.h>

#include "adapters/text/buffer.h"

/* Appends. Messages of one type, one after another, read back as one message with all their repeated fields.
 * False if the buffer has failed. */
bool message_append(Buffer *bytes, const ProtobufCMessage *message);

#endif
