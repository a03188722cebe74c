#include "adapters/store/stored_scan.h"

#include "adapters/store/raw_input.h"
#include "adapters/store/rows.h"

bool stored_scan_open(Store *store, JobId id, StoredScan *scan, ScError *error)
{
    *scan = (StoredScan){.store = store};
    Transaction transaction = transaction_read(store, error);
    Job job;
    if (row_load(&transaction, id, &job)) {
        scan->name = scan_name_of(job.scanner, job.scan_id);
        scan->raw_left = (size_t)sql_integer(&transaction, "SELECT sum(raw_size) FROM frames WHERE name = ?",
                                             WITH(DIGEST(scan->name)));
        row_read_attachment(&transaction, id, ATTACHMENT_SCAN, &scan->message);
    }
    return transaction_end(&transaction);
}

bool stored_scan_next_frame(StoredScan *scan, ScError *error)
{
    Transaction transaction = transaction_read(scan->store, error);
    sqlite3_stmt *next = sql_query(
        &transaction, "SELECT part, id, raw_size FROM frames WHERE name = ? AND (part, id) > (?, ?) ORDER BY part, id",
        WITH(DIGEST(scan->name), INTEGER(scan->part), INTEGER(scan->row)));
    if (sql_next_row(&transaction, next)) {
        scan->part = sqlite3_column_int64(next, 0);
        scan->row = sqlite3_column_int64(next, 1);
        scan->raw_left -= (size_t)sqlite3_column_int64(next, 2);
        scan->frame.count = 0;
        sql_read_blob(&transaction, "frames", "bytes", scan->row, &scan->frame);
    } else {
        transaction_refuse(&transaction, "the job has been pruned");
    }
    return transaction_end(&transaction);
}

void stored_scan_close(StoredScan *scan)
{
    buffer_free(&scan->message);
    buffer_free(&scan->frame);
}

bool store_scan(Store *store, JobId id, Scan *scan, ScError *error)
{
    StoredScan stored;
    *scan = (Scan){0};
    bool ok = stored_scan_open(store, id, &stored, error) &&
              scan_decode(stored.message.items, stored.message.count, scan, error) &&
              (stored.raw_left == 0 || buffer_reserve(&scan->raw.bytes, stored.raw_left, error));
    while (ok && stored.raw_left > 0)
        ok = stored_scan_next_frame(&stored, error) &&
             frame_unpack(wire_bytes_of(&stored.frame), &scan->raw.bytes, error);
    stored_scan_close(&stored);
    if (!ok)
        scan_free(scan);
    return ok;
}
