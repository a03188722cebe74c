#include "adapters/store/fitting.h"

#include <inttypes.h>
#include <stdio.h>

#include "adapters/store/rows.h"

bool store_next_unfitted(Store *store, Job *job, ScError *error)
{
    *job = (Job){0};
    Transaction transaction = transaction_read(store, error);
    const JobId id = sql_integer(
        &transaction, "SELECT id FROM jobs WHERE " IS_QUEUED " AND (state = ? OR refitting) ORDER BY id LIMIT 1",
        WITH(INTEGER(JOB_RECEIVED)));
    if (id)
        row_load(&transaction, id, job);
    return transaction_end(&transaction);
}

static bool load_unfitted(Transaction *transaction, JobId id, Job *job)
{
    return row_load(transaction, id, job) &&
           (job->state == JOB_RECEIVED || job->refitting ||
            transaction_refuse(transaction, "job %" PRId64 " is %s", id, job_state_name(job->state)));
}

bool store_count_attempt(Store *store, JobId id, int change, ScError *error)
{
    Transaction transaction = transaction_write(store, error);
    Job job;
    load_unfitted(&transaction, id, &job);
    sql_run(&transaction, "UPDATE jobs SET attempts = attempts + ? WHERE id = ?", WITH(INTEGER(change), INTEGER(id)));
    return transaction_end(&transaction);
}

bool store_edits_to_fit(Store *store, const Job *job, Buffer *edits, ScError *error)
{
    return store_attachment(store, job->id, job->refitting ? ATTACHMENT_NEXT_EDITS : ATTACHMENT_EDITS, edits, error);
}

static void write_summary(Transaction *transaction, JobId id, const JobSummary *summary, Timestamp fitted_at)
{
    sql_run(transaction,
            "UPDATE jobs SET fitted_at = ?, lines = ?, arcs = ?, corners = ?, dropped = ?, warnings = ?, doubts = ?,"
            " pierces = ?, tolerance = ?, max_deviation = ?, fit_seconds = ?, stand_off = ?, width = ?, height = ?,"
            " cut_length = ?, cut_seconds = ?, feed = ?, kerf = ?, extension = ? WHERE id = ?",
            WITH(INTEGER(fitted_at), INTEGER(summary->lines), INTEGER(summary->arcs), INTEGER(summary->corners),
                 INTEGER(summary->dropped), INTEGER(summary->warnings), INTEGER(summary->doubts),
                 INTEGER(summary->pierces), REAL(summary->tolerance), REAL(summary->max_deviation),
                 REAL(summary->fit_seconds), REAL(summary->stand_off), REAL(summary->width), REAL(summary->height),
                 REAL(summary->cut_length), REAL(summary->cut_seconds), REAL(summary->feed), REAL(summary->kerf),
                 TEXT(summary->extension), INTEGER(id)));
    /* A picture has no points until its edges are traced. */
    if (summary->points > 0)
        sql_run(transaction, "UPDATE jobs SET points = ?, contours = ? WHERE id = ?",
                WITH(INTEGER(summary->points), INTEGER(summary->contours), INTEGER(id)));
}

static void write_result(Transaction *transaction, JobId id, const FitOutcome *outcome)
{
    write_summary(transaction, id, &outcome->summary, outcome->state == JOB_REFUSED ? 0 : transaction->now);
    if (outcome->attachments[ATTACHMENT_SETTINGS].count > 0)
        sql_run(transaction, "UPDATE jobs SET material = ? WHERE id = ?", WITH(TEXT(outcome->material), INTEGER(id)));
    for (JobAttachment which = ATTACHMENT_SETTINGS; which <= ATTACHMENT_REPORT; which++)
        row_attach(transaction, id, which, &outcome->attachments[which]);
}

/* Of two reasons to hold a job, the operator is told the one that asks for more care. */
static JobHold hold_after_fit(const Job *job, const FitOutcome *outcome)
{
    if (job->hold == HOLD_AGE || job->hold == HOLD_ABORT)
        return job->hold;
    if (job->hold_once_fitted == HOLD_REPEAT)
        return HOLD_REPEAT;
    if (outcome->hold == HOLD_DOUBT)
        return HOLD_DOUBT;
    if (job->refitting)
        return HOLD_EDIT;
    if (job->hold_once_fitted)
        return job->hold_once_fitted;
    return outcome->state == JOB_HELD ? HOLD_APPROVAL : HOLD_NONE;
}

static void record_first_fit(Transaction *transaction, const Job *job, const FitOutcome *outcome)
{
    const bool refused = outcome->state == JOB_REFUSED;
    const JobHold hold = refused ? HOLD_NONE : hold_after_fit(job, outcome);
    write_result(transaction, job->id, outcome);
    row_step(transaction, job->id, refused ? JOB_REFUSED : JOB_FITTED, HOLD_NONE, outcome->reason);
    if (hold)
        row_step(transaction, job->id, JOB_HELD, hold, job_hold_advice(hold));
}

static void record_refit(Transaction *transaction, const Job *job, const FitOutcome *outcome)
{
    const bool refused = outcome->state == JOB_REFUSED;
    if (!refused) {
        write_result(transaction, job->id, outcome);
        row_detach(transaction, job->id, ATTACHMENT_EDITS);
        sql_run(transaction, "UPDATE attachments SET kind = ? WHERE job = ? AND kind = ?",
                WITH(INTEGER(ATTACHMENT_EDITS), INTEGER(job->id), INTEGER(ATTACHMENT_NEXT_EDITS)));
    }
    row_end_refit(transaction, job->id);
    char reason[2 * SC_MESSAGE_SIZE];
    (void)snprintf(reason, sizeof reason, "%s: %s", refused ? "the edit was not applied" : "fitted again",
                   outcome->reason);
    row_step(transaction, job->id, JOB_HELD, refused ? job->hold : hold_after_fit(job, outcome), reason);
}

bool store_record_fit(Store *store, JobId id, const FitOutcome *outcome, ScError *error)
{
    Transaction transaction = transaction_write(store, error);
    Job job;
    if (load_unfitted(&transaction, id, &job))
        (job.refitting ? record_refit : record_first_fit)(&transaction, &job, outcome);
    return transaction_end(&transaction);
}
