#include "adapters/store/intake.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/statvfs.h>

#include "adapters/store/raw_input.h"
#include "adapters/store/rows.h"
#include "core/base/error.h"

enum {
    /* Unfinished scans do not count towards max_queue: on PULL, their last parts may be behind a scan that waits. */
    MOST_OPEN_SCANS = 1000,
    DISK_COPIES = 2, /* a scan is written to the log, and from there to the file */
};

typedef struct {
    const ScanPart *part;
    PackedScan packed;
    Digest name;
    Origin origin;
    bool contradicts; /* a part that is stored already */
} Arrival;

/* Of the parts stored so far. */
typedef struct {
    int64_t parts, points, contours;
    int64_t bytes; /* of contours, or of raw input before compression */
} Totals;

/* Whether the column, a run of digests, has this one at that index. */
static bool column_has(sqlite3_stmt *query, int column, size_t index, const Digest *digest)
{
    const WireBytes digests = sql_column_bytes(query, column);
    return index < digests.size / DIGEST_SIZE &&
           memcmp(digests.bytes + index * DIGEST_SIZE, digest->bytes, DIGEST_SIZE) == 0;
}

static bool is_known(Transaction *transaction, const Arrival *arrival, Admission *admission)
{
    sqlite3_stmt *known = sql_query(transaction, "SELECT job, content, parts FROM known_scans WHERE name = ?",
                                    WITH(DIGEST(arrival->name)));
    if (!sql_next_row(transaction, known))
        return false;
    *admission = (Admission){.duplicate = true, .job = sqlite3_column_int64(known, 0)};
    if (!column_has(known, 1, 0, &arrival->packed.digest) &&
        !column_has(known, 2, arrival->part->number, &arrival->packed.digest))
        transaction_refuse(transaction, "this id belongs to job %" PRId64 ", which has other content%s: use a new id",
                           admission->job, scan_part_is_whole(arrival->part) ? "" : " or was divided into other parts");
    return true;
}

static void require_place_in_queue(Transaction *transaction)
{
    const int64_t limit = transaction->store->limits.max_queue;
    if (limit > 0 && sql_integer(transaction, "SELECT count(*) FROM jobs WHERE " IS_QUEUED, NULL) >= limit)
        transaction->ok = error_set(transaction->error, SC_SYSTEM,
                                    "the queue is full: its limit is %" PRId64 " (jobs.max_queue)", limit);
}

static void require_disk_space(Transaction *transaction, int64_t bytes)
{
    const int64_t reserve = transaction->store->limits.min_free_bytes;
    struct statvfs disk;
    if (!transaction->ok || reserve <= 0 || fstatvfs(transaction->store->folder, &disk) != 0)
        return;
    const double available = (double)disk.f_bavail * (double)disk.f_frsize;
    if (available < (double)(reserve + DISK_COPIES * bytes))
        transaction->ok = error_set(transaction->error, SC_SYSTEM,
                                    "the disk is full: %.1f MB are free, and %g MB must stay so (jobs.min_free_mb)",
                                    available / MEGABYTE, (double)reserve / MEGABYTE);
}

/* A scan that no settings can fit is refused in the receipt, where the scanner sees it. */
static void require_usable(Transaction *transaction, const Scan *scan, size_t raw_size)
{
    if (scan->raw.kind != RAW_NONE && raw_size == 0)
        transaction_refuse(transaction, scan->raw.kind == RAW_FILE ? "the file is empty" : "the raster has no samples");
    if (scan->raw.kind == RAW_NONE && scan_point_count(scan) == 0)
        transaction_refuse(transaction, "the scan has no points");
    if (scan->raw.kind == RAW_NONE && scan->raw.options.count > 0)
        transaction_refuse(transaction, "options go with a raster or a file, not with contours");
    for (size_t i = 0; i < scan->contours.count; i++) {
        if (scan->contours.items[i].count < 2)
            transaction_refuse(transaction, "contour %zu has fewer than 2 points", i + 1);
    }
    if (scan->tolerance != 0 && (scan->tolerance < SC_MIN_TOLERANCE || scan->tolerance > SC_MAX_COORDINATE))
        transaction_refuse(transaction, "the tolerance is %.10g; it must be from %.5f to %.0f mm", scan->tolerance,
                           SC_MIN_TOLERANCE, SC_MAX_COORDINATE);
}

static void describe(const Scan *scan, size_t raw_size, char text[SC_MESSAGE_SIZE])
{
    const RawInput *raw = &scan->raw;
    if (raw->kind == RAW_FILE)
        (void)snprintf(text, SC_MESSAGE_SIZE, "a file of %zu bytes", raw_size);
    else if (raw->columns > 0)
        (void)snprintf(text, SC_MESSAGE_SIZE, "a raster of %" PRIu32 " x %zu samples", raw->columns,
                       raw_size / RAW_SAMPLE_BYTES / raw->columns);
    else
        (void)snprintf(text, SC_MESSAGE_SIZE, "%zu points in %zu contour%s", scan_point_count(scan),
                       scan->contours.count, scan->contours.count == 1 ? "" : "s");
}

static JobId add_job(Transaction *transaction, const Arrival *whole, const Buffer *part_digests)
{
    const Scan *scan = &whole->part->scan;
    Job job = {.summary = {.points = (int64_t)scan_point_count(scan), .contours = (int64_t)scan->contours.count}};
    require_usable(transaction, scan, whole->packed.raw_size);
    job.hold_once_fitted = whole->origin.repeats ? HOLD_REPEAT : whole->origin.uploader ? HOLD_UPLOAD : HOLD_NONE;
    memcpy(job.scanner, scan->scanner, SCAN_NAME_SIZE);
    memcpy(job.scan_id, scan->id, SCAN_NAME_SIZE);
    memcpy(job.material, scan->material, SCAN_NAME_SIZE);
    const JobId id = row_insert(transaction, &job);
    if (whole->origin.waits_since)
        sql_run(transaction, "UPDATE jobs SET fresh_at = ? WHERE id = ?",
                WITH(INTEGER(whole->origin.waits_since), INTEGER(id)));
    row_attach(transaction, id, ATTACHMENT_SCAN, &whole->packed.bytes);
    sql_run(transaction, "INSERT INTO known_scans VALUES (?, ?, ?, ?)",
            WITH(DIGEST(whole->name), INTEGER(id), DIGEST(whole->packed.digest),
                 BLOB(part_digests->items, part_digests->count)));
    char reason[SC_MESSAGE_SIZE];
    describe(scan, whole->packed.raw_size, reason);
    if (whole->origin.uploader)
        (void)snprintf(reason + strlen(reason), sizeof reason - strlen(reason), ", from %s", whole->origin.uploader);
    if (whole->origin.repeats)
        (void)snprintf(reason + strlen(reason), sizeof reason - strlen(reason),
                       ", which repeats or continues that of job %" PRId64, whole->origin.repeats);
    row_step(transaction, id, JOB_RECEIVED, HOLD_NONE, reason);
    return id;
}

static void close_scan(Transaction *transaction, const Digest *name)
{
    sql_run(transaction, "DELETE FROM open_scans WHERE name = ?", WITH(DIGEST(*name)));
}

/* The frames of a scan that has been finished meanwhile are its job's. */
static void forget_parts(Transaction *transaction, const Digest *name)
{
    sql_run(transaction, "DELETE FROM frames WHERE name = (SELECT name FROM open_scans WHERE name = ?)",
            WITH(DIGEST(*name)));
    close_scan(transaction, name);
}

static JobId add_last_part(Transaction *transaction, const Arrival *last, const Totals *totals)
{
    Packer packer;
    Buffer digests = {0};
    packer_start(&packer, (size_t)totals->bytes);
    sqlite3_stmt *parts = sql_query(transaction, "SELECT digest, bytes FROM parts WHERE name = ? ORDER BY number",
                                    WITH(DIGEST(last->name)));
    for (uint32_t number = 0; sql_next_row(transaction, parts); number++) {
        buffer_append(&digests, sqlite3_column_blob(parts, 0), DIGEST_SIZE);
        raw_input_join_part(transaction, &last->name, number, sql_column_bytes(parts, 1), &packer);
    }
    buffer_append(&digests, last->packed.digest.bytes, DIGEST_SIZE);
    if (digests.failed)
        transaction_no_memory(transaction);
    raw_input_join_part(transaction, &last->name, last->part->number, wire_bytes_of(&last->packed.bytes), &packer);
    transaction->ok = transaction->ok && packer_finish(&packer, transaction->error);
    close_scan(transaction, &last->name);
    const Arrival whole = {
        .part = &packer.join.whole, .packed = packer.whole, .name = last->name, .origin = last->origin};
    const JobId id = transaction->ok ? add_job(transaction, &whole, &digests) : 0;
    buffer_free(&digests);
    packer_free(&packer);
    return id;
}

static void add_part(Transaction *transaction, const Arrival *arrival, const Totals *totals)
{
    const Scan *scan = &arrival->part->scan;
    sql_run(transaction,
            "INSERT INTO open_scans VALUES (?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE"
            " SET changed_at = ?4, parts = ?5, points = ?6, contours = ?7, bytes = ?8",
            WITH(DIGEST(arrival->name), TEXT(scan->scanner), TEXT(scan->id), INTEGER(transaction->now),
                 INTEGER(totals->parts), INTEGER(totals->points), INTEGER(totals->contours), INTEGER(totals->bytes)));
    sql_run(transaction, "INSERT INTO parts VALUES (?, ?, ?, ?)",
            WITH(DIGEST(arrival->name), INTEGER(arrival->part->number), DIGEST(arrival->packed.digest),
                 BLOB(arrival->packed.bytes.items, arrival->packed.bytes.count)));
}

static Totals stored_totals(Transaction *transaction, const Digest *name)
{
    sqlite3_stmt *row = sql_query(transaction, "SELECT parts, points, contours, bytes FROM open_scans WHERE name = ?",
                                  WITH(DIGEST(*name)));
    Totals totals = {0};
    if (sql_next_row(transaction, row))
        totals = (Totals){sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1), sqlite3_column_int64(row, 2),
                          sqlite3_column_int64(row, 3)};
    (void)sqlite3_reset(row);
    return totals;
}

static void check_repeated_part(Transaction *transaction, Arrival *arrival)
{
    const uint32_t number = arrival->part->number;
    const bool same = sql_integer(transaction, "SELECT digest = ? FROM parts WHERE name = ? AND number = ?",
                                  WITH(DIGEST(arrival->packed.digest), DIGEST(arrival->name), INTEGER(number)));
    /* Two scans share an id. Were the stored parts kept, the rest of one could be joined to the start of the other. */
    arrival->contradicts = !same && transaction->ok;
    if (arrival->contradicts)
        forget_parts(transaction, &arrival->name);
}

static bool check_totals(const Totals *totals, RawKind kind, ScError *error)
{
    if (totals->contours > 0 && kind == RAW_NONE)
        return scan_check_size((size_t)totals->points, (size_t)totals->contours, (size_t)totals->bytes, error);
    return raw_check_size(kind, (size_t)totals->bytes, error);
}

static void add_next(Transaction *transaction, const Arrival *arrival, Totals totals, Admission *admission)
{
    const ScanPart *part = arrival->part;
    totals.parts++;
    totals.points += (int64_t)scan_point_count(&part->scan);
    totals.contours += (int64_t)part->scan.contours.count - part->continues;
    totals.bytes += (int64_t)(part->scan.contours.count > 0 ? arrival->packed.bytes.count : arrival->packed.raw_size);
    transaction->ok = transaction->ok && check_totals(&totals, part->scan.raw.kind, transaction->error);
    if (part->number == 0 && part->more &&
        sql_integer(transaction, "SELECT count(*) FROM open_scans", NULL) >= MOST_OPEN_SCANS)
        transaction_refuse(transaction, "too many scans are waiting for parts: the limit is %d", MOST_OPEN_SCANS);
    if (part->number == 0 || !part->more)
        require_place_in_queue(transaction);
    const bool joins_contours = !part->more && totals.contours > 0;
    require_disk_space(transaction, joins_contours
                                        ? totals.bytes
                                        : (int64_t)(arrival->packed.bytes.count + arrival->packed.frames.count));
    raw_input_add(transaction, &arrival->name, part->number, &arrival->packed.frames);
    if (part->more)
        add_part(transaction, arrival, &totals);
    else if (part->number > 0)
        admission->job = add_last_part(transaction, arrival, &totals);
    else
        admission->job = add_job(transaction, arrival, &(Buffer){0});
}

static void admit(Transaction *transaction, Arrival *arrival, Admission *admission)
{
    if (is_known(transaction, arrival, admission))
        return;
    const Totals totals = stored_totals(transaction, &arrival->name);
    admission->duplicate = arrival->part->number < totals.parts;
    if (admission->duplicate)
        check_repeated_part(transaction, arrival);
    else if (arrival->part->number > totals.parts)
        transaction_refuse(transaction, "part %" PRId64 " is missing: send the parts in order from there",
                           totals.parts);
    else
        add_next(transaction, arrival, totals, admission);
}

bool store_receive(Store *store, const ScanPart *part, Origin origin, Admission *admission, ScError *error)
{
    *admission = (Admission){0};
    Arrival arrival = {.part = part, .name = scan_name_of(part->scan.scanner, part->scan.id), .origin = origin};
    bool ok = scan_part_pack(part, &arrival.packed, error);
    if (ok) {
        Transaction transaction = transaction_write(store, error);
        admit(&transaction, &arrival, admission);
        ok = transaction_end(&transaction);
    }
    packed_scan_free(&arrival.packed);
    if (ok && arrival.contradicts)
        return error_set(error, SC_REFUSED,
                         "part %" PRIu32 " came before with other content, so all parts are dropped: start from part 0",
                         part->number);
    return ok;
}

bool store_oldest_open_scan(Store *store, OpenScan *scan, ScError *error)
{
    *scan = (OpenScan){0};
    Transaction transaction = transaction_read(store, error);
    sqlite3_stmt *row = sql_query(
        &transaction, "SELECT scanner, scan_id, parts, changed_at FROM open_scans ORDER BY changed_at LIMIT 1", NULL);
    if (sql_next_row(&transaction, row)) {
        sql_column_text(row, 0, scan->names.scanner, SCAN_NAME_SIZE);
        sql_column_text(row, 1, scan->names.id, SCAN_NAME_SIZE);
        scan->parts = sqlite3_column_int64(row, 2);
        scan->changed_at = sqlite3_column_int64(row, 3);
    }
    return transaction_end(&transaction);
}

bool store_abandon_scan(Store *store, const Scan *names, ScError *error)
{
    const Digest name = scan_name_of(names->scanner, names->id);
    Transaction transaction = transaction_write(store, error);
    forget_parts(&transaction, &name);
    return transaction_end(&transaction);
}
