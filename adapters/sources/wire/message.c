#include "adapters/sources/wire/message.h"

bool message_append(Buffer *bytes, const ProtobufCMessage *message)
{
    if (!buffer_reserve(bytes, protobuf_c_message_get_packed_size(message), NULL))
        return false;
    bytes->count += protobuf_c_message_pack(message, (uint8_t *)bytes->items + bytes->count);
    bytes->items[bytes->count] = '\0';
    return true;
}
