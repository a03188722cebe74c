/* A message as it is stored, with the digest by which its content is known again. The digest does not depend on how raw
 * input was compressed, or on the parts that it came in. */
#ifndef ADAPTERS_SOURCES_WIRE_PACKED_H
#define ADAPTERS_SOURCES_WIRE_PACKED_H

#include <sodium.h>

#include "adapters/sources/wire/frames.h"
#include "adapters/sources/wire/join.h"

enum {
    DIGEST_SIZE = 16 /* of BLAKE2b: no two scans will share one by chance */
};

typedef struct {
    unsigned char bytes[DIGEST_SIZE];
} Digest;

/* Zeroed at first. */
typedef struct {
    Buffer bytes;  /* the message without its raw input */
    Buffer frames; /* that input: see frames.h */
    Digest digest;
    size_t raw_size; /* bytes of raw input before compression */
} PackedScan;

/* Call it before any of the rest. */
bool digests_start(ScError *error);
Digest digest_of(const void *bytes, size_t size);

bool scan_part_pack(const ScanPart *part, PackedScan *packed, ScError *error);
void packed_scan_free(PackedScan *packed);

/* The digest that packing would give. */
bool scan_part_digest(const ScanPart *part, Digest *digest, ScError *error);

enum {
    ID_DIGEST_BYTES = 8 /* enough among the scans of one name */
};

/* Makes an id of a file's name, cut short if need be, and a digest. */
void scan_id_from_name(char id[SCAN_NAME_SIZE], const char *name, const Digest *digest);

/* Joins the messages of stored parts. Their frames stay where they are. */
typedef struct {
    crypto_generichash_state hash;
    bool reads_raw_input;
    ScanJoin join;
    PackedScan whole; /* after packer_finish() */
} Packer;

/* `size` is that of the raw input, or of the contours. A scan's digest serves to know it when it comes again in one
 * message. One that is too large for that is not read again to make it, and gets a digest that no message has. */
void packer_start(Packer *packer, size_t size);

/* The part has so many bytes of raw input in frames of its own. Frames inside its message, as version 2 of the store
 * kept them, are taken into the whole one. */
bool packer_add(Packer *packer, WireBytes part, size_t raw_size, ScError *error);

/* If it `reads_raw_input`: each frame of the part that was added last. */
bool packer_read_frame(Packer *packer, WireBytes frame, ScError *error);
bool packer_finish(Packer *packer, ScError *error);
void packer_free(Packer *packer);

#endif
