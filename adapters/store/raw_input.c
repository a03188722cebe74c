#include "adapters/store/raw_input.h"

#include <stdio.h>

enum {
    FIELD_HEAD_BYTES = 8 /* before a frame in a message, at most: a tag and a length */
};

Digest scan_name_of(const char *scanner, const char *id)
{
    char joined[2 * SCAN_NAME_SIZE];
    const int length = snprintf(joined, sizeof joined, "%s\n%s", scanner, id);
    return digest_of(joined, (size_t)length);
}

void raw_input_add(Transaction *transaction, const Digest *name, uint32_t part, const Buffer *frames)
{
    WireBytes rest = wire_bytes_of(frames);
    for (WireBytes frame; frames_next(&rest, &frame);)
        sql_run(transaction, "INSERT INTO frames (name, part, raw_size, bytes) VALUES (?, ?, ?, ?)",
                WITH(DIGEST(*name), INTEGER(part), INTEGER(frame_raw_size(frame)), BLOB(frame.bytes, frame.size)));
}

void raw_input_join_part(Transaction *transaction, const Digest *name, uint32_t part, WireBytes message, Packer *packer)
{
    const SqlValue *which = WITH(DIGEST(*name), INTEGER(part));
    const int64_t size =
        sql_integer(transaction, "SELECT sum(raw_size) FROM frames WHERE name = ? AND part = ?", which);
    transaction->ok = transaction->ok && packer_add(packer, message, (size_t)size, transaction->error);
    if (!packer->reads_raw_input)
        return;
    sqlite3_stmt *frames =
        sql_query(transaction, "SELECT bytes FROM frames WHERE name = ? AND part = ? ORDER BY id", which);
    while (sql_next_row(transaction, frames))
        transaction->ok = packer_read_frame(packer, sql_column_bytes(frames, 0), transaction->error);
}

void raw_input_append(Transaction *transaction, const Job *job, Buffer *message)
{
    const Digest name = scan_name_of(job->scanner, job->scan_id);
    const int64_t size = sql_integer(transaction, "SELECT sum(length(bytes) + ?) FROM frames WHERE name = ?",
                                     WITH(INTEGER(FIELD_HEAD_BYTES), DIGEST(name)));
    transaction->ok = transaction->ok && buffer_reserve(message, (size_t)size, transaction->error);
    sqlite3_stmt *frames =
        sql_query(transaction, "SELECT bytes FROM frames WHERE name = ? ORDER BY part, id", WITH(DIGEST(name)));
    while (sql_next_row(transaction, frames))
        if (!frame_append(message, sql_column_bytes(frames, 0)))
            transaction_no_memory(transaction);
}

void raw_input_release(Transaction *transaction, const Job *deleted)
{
    const Digest name = scan_name_of(deleted->scanner, deleted->scan_id);
    /* Asked first, since no index serves the search among the jobs. */
    if (sql_integer(transaction, "SELECT 1 FROM frames WHERE name = ?", WITH(DIGEST(name))) &&
        !sql_integer(transaction, "SELECT 1 FROM jobs WHERE scanner = ? AND scan_id = ?",
                     WITH(TEXT(deleted->scanner), TEXT(deleted->scan_id))))
        sql_run(transaction, "DELETE FROM frames WHERE name = ?", WITH(DIGEST(name)));
}
