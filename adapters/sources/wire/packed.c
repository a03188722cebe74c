#include "adapters/sources/wire/packed.h"

#include <stdio.h>

#include "adapters/sources/wire/schema.h"
#include "adapters/text/utf8.h"
#include "core/base/error.h"

bool digests_start(ScError *error)
{
    return sodium_init() >= 0 || error_set(error, SC_SYSTEM, "libsodium cannot start");
}

Digest digest_of(const void *bytes, size_t size)
{
    Digest digest;
    (void)crypto_generichash(digest.bytes, DIGEST_SIZE, bytes, size, NULL, 0);
    return digest;
}

void scan_id_from_name(char id[SCAN_NAME_SIZE], const char *name, const Digest *digest)
{
    char suffix[2 * ID_DIGEST_BYTES + 1], start[SCAN_NAME_SIZE - sizeof suffix];
    utf8_copy_printable(start, sizeof start, name);
    (void)snprintf(id, SCAN_NAME_SIZE, "%s-%s", start,
                   sodium_bin2hex(suffix, sizeof suffix, digest->bytes, ID_DIGEST_BYTES));
}

static void hash_raw_input(crypto_generichash_state *hash, const Buffer *raw)
{
    if (raw->count > 0)
        (void)crypto_generichash_update(hash, (const unsigned char *)raw->items, raw->count);
}

/* A digest is of the raw input, and then of the message without it. */
static bool append_rest(crypto_generichash_state *hash, const ScanPart *part, PackedScan *packed, ScError *error)
{
    ScanPart rest = *part;
    rest.scan.raw.bytes = (Buffer){0};
    const size_t start = packed->bytes.count;
    if (!scan_part_encode(&rest, &packed->bytes, error))
        return false;
    (void)crypto_generichash_update(hash, (const unsigned char *)packed->bytes.items + start,
                                    packed->bytes.count - start);
    (void)crypto_generichash_final(hash, packed->digest.bytes, DIGEST_SIZE);
    return true;
}

static bool pack_message(const ScanPart *part, PackedScan *packed, ScError *error)
{
    crypto_generichash_state hash;
    (void)crypto_generichash_init(&hash, NULL, 0, DIGEST_SIZE);
    hash_raw_input(&hash, &part->scan.raw.bytes);
    packed->raw_size = part->scan.raw.bytes.count;
    return append_rest(&hash, part, packed, error);
}

bool scan_part_pack(const ScanPart *part, PackedScan *packed, ScError *error)
{
    return pack_message(part, packed, error) && frames_compress(&part->scan.raw.bytes, &packed->frames, error);
}

void packed_scan_free(PackedScan *packed)
{
    buffer_free(&packed->bytes);
    buffer_free(&packed->frames);
}

bool scan_part_digest(const ScanPart *part, Digest *digest, ScError *error)
{
    PackedScan packed = {0};
    const bool ok = pack_message(part, &packed, error);
    *digest = packed.digest;
    packed_scan_free(&packed);
    return ok;
}

void packer_start(Packer *packer, size_t size)
{
    static const unsigned char unread_key[crypto_generichash_KEYBYTES_MIN] = {1};
    *packer = (Packer){.reads_raw_input = size <= SCAN_MAX_BYTES};
    (void)crypto_generichash_init(&packer->hash, packer->reads_raw_input ? NULL : unread_key,
                                  packer->reads_raw_input ? 0 : sizeof unread_key, DIGEST_SIZE);
}

bool packer_add(Packer *packer, WireBytes stored, size_t raw_size, ScError *error)
{
    ScanPart part;
    if (!scan_part_decode_stored(stored.bytes, stored.size, &part, error))
        return false;
    if (packer->reads_raw_input)
        hash_raw_input(&packer->hash, &part.scan.raw.bytes);
    ScanPart counted = part;
    counted.scan.raw.bytes = (Buffer){.count = part.scan.raw.bytes.count + raw_size};
    packer->whole.raw_size += counted.scan.raw.bytes.count;
    bool ok = scan_join(&packer->join, &counted, error);
    scan_free(&part.scan);
    WireReader reader = {.rest = stored};
    for (WireField field; ok && wire_next_field(&reader, &field);)
        ok = field.tag != TAG_COMPRESSED || frame_append(&packer->whole.bytes, field.content) || error_no_memory(error);
    return ok;
}

bool packer_read_frame(Packer *packer, WireBytes frame, ScError *error)
{
    Buffer raw = {0};
    const bool ok = frame_unpack(frame, &raw, error);
    hash_raw_input(&packer->hash, &raw);
    buffer_free(&raw);
    return ok;
}

bool packer_finish(Packer *packer, ScError *error)
{
    return append_rest(&packer->hash, &packer->join.whole, &packer->whole, error);
}

void packer_free(Packer *packer)
{
    scan_free(&packer->join.whole.scan);
    packed_scan_free(&packer->whole);
}
