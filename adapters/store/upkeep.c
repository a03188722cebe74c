#include "adapters/store/upkeep.h"

#include "adapters/store/raw_input.h"
#include "adapters/store/rows.h"

enum {
    PRUNE_BATCH_JOBS = 32, /* a few milliseconds of the store's time */
    PRUNE_BATCH_BYTES = 4 << 20,
};

void store_set_limits(Store *store, const StoreLimits *limits)
{
    pthread_mutex_lock(&store->mutex);
    store->limits = *limits;
    pthread_mutex_unlock(&store->mutex);
}

bool store_hold_aged(Store *store, Timestamp *next_due, ScError *error)
{
    Transaction transaction = transaction_write(store, error);
    rows_hold_aged(&transaction);
    const Timestamp oldest =
        sql_integer(&transaction, "SELECT min(fresh_at) FROM jobs WHERE state = ?", WITH(INTEGER(JOB_FITTED)));
    *next_due = oldest && store->limits.max_age > 0 ? oldest + (Timestamp)(store->limits.max_age * MICROSECONDS) : 0;
    return transaction_end(&transaction);
}

/* Keeps the job that was delivered last, since the cutter may still report on it. */
static JobId next_to_prune(Transaction *transaction, int64_t bytes_in_use)
{
    const StoreLimits *limits = &transaction->store->limits;
    const bool too_large = limits->keep_bytes > 0 && bytes_in_use > limits->keep_bytes;
    if (!too_large && limits->keep_seconds <= 0)
        return 0;
    const Timestamp before =
        too_large ? INT64_MAX : transaction->now - (Timestamp)(limits->keep_seconds * MICROSECONDS);
    const JobId with_cutter =
        sql_integer(transaction, "SELECT max(id) FROM jobs WHERE state = ?", WITH(INTEGER(JOB_DELIVERED)));
    /* Numbers follow the order of receipt, so the search ends at the first job that was received too late. */
    sqlite3_stmt *jobs = sql_query(
        transaction, "SELECT id, received_at, changed_at FROM jobs WHERE NOT " IS_QUEUED " ORDER BY id", NULL);
    JobId found = 0;
    while (!found && sql_next_row(transaction, jobs) && sqlite3_column_int64(jobs, 1) < before) {
        if (sqlite3_column_int64(jobs, 2) < before && sqlite3_column_int64(jobs, 0) != with_cutter)
            found = sqlite3_column_int64(jobs, 0);
    }
    (void)sqlite3_reset(jobs);
    return found;
}

bool store_prune(Store *store, int64_t *pruned, ScError *error)
{
    Transaction transaction = transaction_write(store, error);
    const int64_t at_first = rows_bytes_in_use(&transaction);
    int64_t in_use = at_first;
    for (*pruned = 0; *pruned < PRUNE_BATCH_JOBS && at_first - in_use < PRUNE_BATCH_BYTES; ++*pruned) {
        const JobId id = next_to_prune(&transaction, in_use);
        Job job;
        if (!id || !row_load(&transaction, id, &job))
            break;
        sql_run(&transaction, "DELETE FROM jobs WHERE id = ?", WITH(INTEGER(id)));
        raw_input_release(&transaction, &job);
        in_use = rows_bytes_in_use(&transaction);
    }
    if (*pruned > 0)
        sql_script(&transaction, "PRAGMA incremental_vacuum");
    return transaction_end(&transaction);
}

void store_release_memory(Store *store)
{
    pthread_mutex_lock(&store->mutex);
    (void)sqlite3_db_release_memory(store->database);
    pthread_mutex_unlock(&store->mutex);
}
