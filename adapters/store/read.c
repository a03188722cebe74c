/* Looking at jobs. */
#include "adapters/store/raw_input.h"
#include "adapters/store/rows.h"
#include "core/base/array.h"

bool store_job(Store *store, JobId id, Job *job, ScError *error)
{
    Transaction transaction = transaction_read(store, error);
    row_load(&transaction, id, job);
    return transaction_end(&transaction);
}

#define LIST_SQL(condition, order)                                                                                     \
    "SELECT id FROM jobs WHERE " condition " AND id > ?2 AND id < ?3 AND received_at >= ?4 AND received_at < ?5"       \
    " AND (?7 OR scanner = ?8) AND instr(CAST(scan_id AS BLOB), CAST(?9 AS BLOB)) = 1 ORDER BY id " order " LIMIT ?6"

/* One statement for each index, so that a page never costs a pass over the whole store. */
static const char *list_sql(const JobQuery *query)
{
    if (query->state != JOB_ANY)
        return query->oldest_first ? LIST_SQL("state = ?1", "ASC") : LIST_SQL("state = ?1", "DESC");
    if (query->queued)
        return query->oldest_first ? LIST_SQL(IS_QUEUED, "ASC") : LIST_SQL(IS_QUEUED, "DESC");
    return query->oldest_first ? LIST_SQL("true", "ASC") : LIST_SQL("true", "DESC");
}

static SqlValue upper_bound(int64_t value)
{
    return INTEGER(value ? value : INT64_MAX);
}

bool store_list(Store *store, const JobQuery *query, Jobs *jobs, ScError *error)
{
    if (query->queued && query->state != JOB_ANY && !job_is_queued(query->state))
        return true;
    Transaction transaction = transaction_read(store, error);
    sqlite3_stmt *ids =
        sql_query(&transaction, list_sql(query),
                  WITH(INTEGER(query->state), INTEGER(query->after), upper_bound(query->before), INTEGER(query->since),
                       upper_bound(query->until), upper_bound((int64_t)query->limit), INTEGER(!query->scanner),
                       TEXT(query->scanner ? query->scanner : ""), TEXT(query->id_start ? query->id_start : "")));
    while (sql_next_row(&transaction, ids)) {
        if (!LIST_RESERVE(jobs, jobs->count + 1))
            transaction_no_memory(&transaction);
        else if (row_load(&transaction, sqlite3_column_int64(ids, 0), &jobs->items[jobs->count]))
            jobs->count++;
    }
    return transaction_end(&transaction);
}

static void read_history(Transaction *transaction, JobId id, JobHistory *history)
{
    sqlite3_stmt *steps = sql_query(transaction, "SELECT at, state, reason FROM steps WHERE job = ? ORDER BY revision",
                                    WITH(INTEGER(id)));
    while (sql_next_row(transaction, steps)) {
        JobStep step = {.at = sqlite3_column_int64(steps, 0), .state = (JobState)sqlite3_column_int(steps, 1)};
        sql_column_text(steps, 2, step.reason, sizeof step.reason);
        if (!LIST_PUSH(history, step))
            transaction_no_memory(transaction);
    }
}

bool store_snapshot(Store *store, JobId id, Job *job, JobHistory *history, Buffer *const attachments[ATTACHMENT_END],
                    ScError *error)
{
    Transaction transaction = transaction_read(store, error);
    row_load(&transaction, id, job);
    if (history)
        read_history(&transaction, id, history);
    for (JobAttachment which = 0; which < ATTACHMENT_END; which++) {
        if (attachments[which])
            row_read_attachment(&transaction, id, which, attachments[which]);
    }
    if (transaction.ok && attachments[ATTACHMENT_SCAN])
        raw_input_append(&transaction, job, attachments[ATTACHMENT_SCAN]);
    return transaction_end(&transaction);
}

bool store_counts(Store *store, JobCounts *counts, ScError *error)
{
    *counts = (JobCounts){0};
    Transaction transaction = transaction_read(store, error);
    for (JobState state = JOB_RECEIVED; state < JOB_STATE_END; state++) {
        counts->in_state[state] =
            sql_integer(&transaction, "SELECT count(*) FROM jobs WHERE state = ?", WITH(INTEGER(state)));
        counts->queued += job_is_queued(state) ? counts->in_state[state] : 0;
    }
    counts->oldest_queued =
        sql_integer(&transaction, "SELECT received_at FROM jobs WHERE " IS_QUEUED " ORDER BY id LIMIT 1", NULL);
    counts->bytes = rows_bytes_in_use(&transaction);
    return transaction_end(&transaction);
}

bool store_attachment(Store *store, JobId id, JobAttachment which, Buffer *bytes, ScError *error)
{
    Job job;
    Buffer *wanted[ATTACHMENT_END] = {0};
    wanted[which] = bytes;
    return store_snapshot(store, id, &job, NULL, wanted, error);
}
