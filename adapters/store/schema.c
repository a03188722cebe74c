#include "adapters/store/schema.h"

#include <inttypes.h>
#include <stdio.h>

#include "core/base/array.h"
#include "core/base/error.h"

enum {
    APPLICATION_ID = 0x53634374 /* "ScCt" */
};

/* A released script never changes: append another. */
static const char *const migrations[] = {
    "CREATE TABLE store (identity INTEGER NOT NULL);"
    "INSERT INTO store VALUES (random() | 1);"

    /* AUTOINCREMENT, so that the number of a pruned job is never given out again. */
    "CREATE TABLE jobs ("
    " id INTEGER PRIMARY KEY AUTOINCREMENT, scanner TEXT NOT NULL, scan_id TEXT NOT NULL, material TEXT NOT NULL,"
    " state INTEGER NOT NULL, hold INTEGER, reason TEXT, waiting TEXT, note TEXT,"
    " revision INTEGER NOT NULL DEFAULT 0, attempts INTEGER NOT NULL DEFAULT 0, resend_of INTEGER,"
    " resent_as INTEGER, received_at INTEGER NOT NULL, changed_at INTEGER, fitted_at INTEGER, delivered_at INTEGER, "
    "finished_at INTEGER,"
    " fresh_at INTEGER NOT NULL, points INTEGER, contours INTEGER, lines INTEGER, arcs INTEGER, corners INTEGER,"
    " dropped INTEGER, warnings INTEGER, tolerance REAL, max_deviation REAL, fit_seconds REAL, extension TEXT);"
    "CREATE INDEX jobs_by_state ON jobs (state);"
    "CREATE INDEX queue ON jobs (id) WHERE state <= 4;"

    "CREATE TABLE steps ("
    " job INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE, revision INTEGER NOT NULL, at INTEGER NOT NULL,"
    " state INTEGER NOT NULL, reason TEXT NOT NULL, PRIMARY KEY (job, revision)) WITHOUT ROWID;"

    "CREATE TABLE attachments ("
    " job INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE, kind INTEGER NOT NULL, bytes BLOB NOT NULL,"
    " PRIMARY KEY (job, kind));"

    /* Digests of every scan ever accepted. Never pruned, or a scan sent again would be cut again. */
    "CREATE TABLE known_scans ("
    " name BLOB PRIMARY KEY, job INTEGER NOT NULL, content BLOB NOT NULL, parts BLOB NOT NULL) WITHOUT ROWID;"

    /* Scans of which further parts are awaited. */
    "CREATE TABLE open_scans ("
    " name BLOB PRIMARY KEY, scanner TEXT NOT NULL, scan_id TEXT NOT NULL, changed_at INTEGER NOT NULL,"
    " parts INTEGER NOT NULL, points INTEGER NOT NULL, contours INTEGER NOT NULL, bytes INTEGER NOT NULL);"
    "CREATE TABLE parts ("
    " name BLOB NOT NULL REFERENCES open_scans ON DELETE CASCADE, number INTEGER NOT NULL, digest BLOB NOT NULL,"
    " bytes BLOB NOT NULL, PRIMARY KEY (name, number));",

    /* Version 2: doubts, edits, aborted cuts, and what the operator needs to know before a release. */
    "ALTER TABLE jobs ADD COLUMN hold_once_fitted INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE jobs ADD COLUMN refitting INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE jobs ADD COLUMN doubts INTEGER;"
    "ALTER TABLE jobs ADD COLUMN pierces INTEGER;"
    "ALTER TABLE jobs ADD COLUMN stand_off REAL;"
    "ALTER TABLE jobs ADD COLUMN width REAL;"
    "ALTER TABLE jobs ADD COLUMN height REAL;"
    "ALTER TABLE jobs ADD COLUMN cut_length REAL;"
    "ALTER TABLE jobs ADD COLUMN cut_seconds REAL;"
    "ALTER TABLE jobs ADD COLUMN feed REAL;"
    "ALTER TABLE jobs ADD COLUMN kerf REAL;"
    /* The number of the aborted job that holds the queue; 0: none. */
    "ALTER TABLE store ADD COLUMN holding_abort INTEGER NOT NULL DEFAULT 0;",

    /* Version 3: raw input stays in the rows in which it arrived, in the order of part and id; see raw_input.h. */
    "CREATE TABLE frames ("
    " id INTEGER PRIMARY KEY, name BLOB NOT NULL, part INTEGER NOT NULL, raw_size INTEGER NOT NULL,"
    " bytes BLOB NOT NULL);"
    "CREATE INDEX frames_by_name ON frames (name, part);",
};

const Schema current_schema = {migrations, COUNT_OF(migrations)};

bool schema_check(Store *store, const Schema *schema, int64_t *version, ScError *error)
{
    Transaction transaction = transaction_read(store, error);
    *version = sql_integer(&transaction, "PRAGMA user_version", NULL);
    const bool ours = sql_integer(&transaction, "PRAGMA application_id", NULL) == APPLICATION_ID && *version > 0;
    const bool empty = sql_integer(&transaction, "SELECT count(*) FROM sqlite_schema", NULL) == 0 && *version == 0;
    if (!transaction_end(&transaction))
        return false;
    if (!ours && !empty)
        return error_set(error, SC_SYSTEM, "this database is not a scancut job store");
    if (*version > schema->version)
        return error_set(error, SC_SYSTEM,
                         "the job store has version %" PRId64 ", from a newer scancut; this one knows up to %" PRId64,
                         *version, schema->version);
    return true;
}

bool schema_prepare_reader(Store *store, int64_t version, ScError *error)
{
    if (version == current_schema.version)
        return true;
    if (version == 0)
        return error_set(error, SC_SYSTEM, "the job store is not up to date; start the daemon once to migrate it");
    /* A temporary view hides the table of the same name, and lasts only as long as this connection. */
    Transaction transaction = transaction_read(store, error);
    if (version < 2)
        sql_script(&transaction,
                   "CREATE TEMP VIEW jobs AS SELECT *, 0 AS hold_once_fitted, 0 AS refitting, 0 AS doubts,"
                   " 0 AS pierces, 0 AS stand_off, 0 AS width, 0 AS height, 0 AS cut_length,"
                   " 0 AS cut_seconds, 0 AS feed, 0 AS kerf FROM main.jobs");
    sql_script(
        &transaction,
        "CREATE TEMP VIEW frames AS SELECT 0 AS id, 0 AS name, 0 AS part, 0 AS raw_size, 0 AS bytes WHERE false");
    return transaction_end(&transaction);
}

bool schema_migrate(Store *store, const Schema *schema, int64_t from, ScError *error)
{
    if (from == schema->version)
        return true;
    char stamp[SC_MESSAGE_SIZE];
    (void)snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %" PRId64, APPLICATION_ID,
                   schema->version);
    Transaction transaction = transaction_write(store, error);
    for (int64_t version = from; version < schema->version; version++)
        sql_script(&transaction, schema->migrations[version]);
    sql_script(&transaction, stamp);
    return transaction_end(&transaction);
}
