#include "daemon/workers/fitter.h"

#include <inttypes.h>
#include <string.h>

#include "core/base/error.h"
#include "daemon/job/outcome.h"
#include "daemon/log/log.h"
#include "daemon/workers/crash_point.h"
#include "daemon/workers/fit_process.h"

#define RETRY_SECONDS 2.0 /* nothing announces that a full disk has room again */

typedef struct {
    DaemonContext *daemon;
    Store *store;
    FitProcess process;
    JobId timed_job;                    /* all attempts at it share one jobs.fit_timeout */
    double seconds_spent;               /* on them so far */
    char logged_error[SC_MESSAGE_SIZE]; /* the last error that was logged */
} Fitter;

/* False if trying again is no use: the job was cancelled, or the daemon is stopping. */
static bool wait_to_retry(Fitter *fitter, const ScError *error)
{
    if (error->status == SC_REFUSED)
        return false;
    if (strcmp(error->message, fitter->logged_error) != 0)
        log_message(LOG_ERR, "the fitter waits: %s", error->message);
    memcpy(fitter->logged_error, error->message, sizeof fitter->logged_error);
    const bool running = daemon_wait(fitter->daemon, WORKER_FITTER, RETRY_SECONDS);
    daemon_heartbeat(fitter->daemon, WORKER_FITTER, DAEMON_STORE_SECONDS);
    return running;
}

/* The outcome is kept while the disk is full, so that waiting uses up no attempts. */
static void record(Fitter *fitter, JobId id, const FitOutcome *outcome)
{
    ScError error;
    while (!store_record_fit(fitter->store, id, outcome, &error)) {
        if (!wait_to_retry(fitter, &error))
            return;
    }
    fitter->logged_error[0] = '\0';
    fitter->timed_job = 0;
    crash_point("fit-stored");
}

/* The job is stored without settings, so that a replay skips it unless it is given some. */
static void set_aside(Fitter *fitter, const Job *job, const ScError *why)
{
    FitOutcome outcome = {.state = JOB_REFUSED};
    ScError reason = *why;
    error_within(&reason, "set aside");
    memcpy(outcome.reason, reason.message, sizeof outcome.reason);
    record(fitter, job->id, &outcome);
}

/* SC_REFUSED if the job no longer awaits a fit. */
static bool begin_fit(Fitter *fitter, const Job *job, const Settings *settings, ScError *error)
{
    Buffer edits = {0};
    const bool ok = store_edits_to_fit(fitter->store, job, &edits, error) &&
                    fit_process_begin(&fitter->process, &(FitRequest){fitter->store, job->id, &edits, settings}, error);
    buffer_free(&edits);
    return ok;
}

typedef enum {
    FIT_ENDED, /* with an answer or a crash */
    FIT_TIMED_OUT,
    FIT_UNWANTED, /* the job was cancelled or changed, or the daemon is stopping */
} FitWait;

static bool has_changed(Fitter *fitter, const Job *job)
{
    Job now;
    ScError error;
    return store_job(fitter->store, job->id, &now, &error) ? now.revision != job->revision : error.status == SC_REFUSED;
}

static FitWait wait_for_fit(Fitter *fitter, const Job *job, double deadline)
{
    const int wake = daemon_wake_descriptor(fitter->daemon, WORKER_FITTER);
    for (;;) {
        const double left = deadline - monotonic_seconds();
        daemon_heartbeat(fitter->daemon, WORKER_FITTER, left + DAEMON_STORE_SECONDS);
        if (fit_process_wait(&fitter->process, wake, left))
            return FIT_ENDED;
        if (!daemon_wait(fitter->daemon, WORKER_FITTER, 0) || has_changed(fitter, job))
            return FIT_UNWANTED;
        if (monotonic_seconds() >= deadline)
            return FIT_TIMED_OUT;
    }
}

static void collect(Fitter *fitter, const Job *job)
{
    FitOutcome outcome;
    ScError error;
    if (!fit_process_collect(&fitter->process, &outcome, &error)) {
        log_job(LOG_ERR, job, "%s", error.message);
        return;
    }
    crash_point("fit-done");
    record(fitter, job->id, &outcome);
    outcome_free(&outcome);
}

/* The scan is not to blame, so the attempt is taken back. */
static void give_up(Fitter *fitter, const Job *job)
{
    ScError error;
    fitter->timed_job = 0;
    log_job(LOG_INFO, job, "its fit is stopped");
    if (!store_count_attempt(fitter->store, job->id, -1, &error) && error.status != SC_REFUSED)
        log_job(LOG_WARNING, job, "the interrupted fit counts as an attempt: %s", error.message);
}

static void attempt(Fitter *fitter, const Job *job, const Settings *settings)
{
    ScError error;
    const double start = monotonic_seconds(), timeout = settings->jobs.fit_timeout;
    /* Counted first, so that neither a scan that cannot be read nor one that ends the daemon blocks the queue. */
    if (!store_count_attempt(fitter->store, job->id, 1, &error) || !begin_fit(fitter, job, settings, &error)) {
        wait_to_retry(fitter, &error);
        return;
    }
    crash_point_of_child("fit-started", fitter->process.pid);
    const FitWait waited = wait_for_fit(fitter, job, start + timeout - fitter->seconds_spent);
    daemon_heartbeat(fitter->daemon, WORKER_FITTER, DAEMON_STORE_SECONDS);
    fitter->seconds_spent += monotonic_seconds() - start;
    if (waited == FIT_ENDED) {
        collect(fitter, job);
        return;
    }
    fit_process_end(&fitter->process);
    if (waited == FIT_UNWANTED) {
        give_up(fitter, job);
        return;
    }
    error_set(&error, SC_REFUSED, "fitting it took longer than %g s (jobs.fit_timeout)", timeout);
    set_aside(fitter, job, &error);
}

static void take_job(Fitter *fitter, const Job *job)
{
    if (job->id != fitter->timed_job)
        fitter->seconds_spent = 0;
    fitter->timed_job = job->id;
    const Settings *settings = daemon_borrow_settings(fitter->daemon);
    if (job->attempts < settings->jobs.fit_attempts) {
        attempt(fitter, job, settings);
    } else {
        ScError error;
        error_set(&error, SC_REFUSED, "fitting it crashed or was killed %" PRId64 " times (jobs.fit_attempts)",
                  job->attempts);
        set_aside(fitter, job, &error);
    }
    daemon_return_settings(fitter->daemon, settings);
}

void fitter_run(DaemonContext *daemon)
{
    Fitter fitter = {.daemon = daemon, .store = daemon_store(daemon)};
    for (bool idle = false; daemon_wait(daemon, WORKER_FITTER, idle ? DAEMON_FOREVER : 0);) {
        daemon_heartbeat(daemon, WORKER_FITTER, DAEMON_STORE_SECONDS);
        Job job;
        ScError error;
        const bool read = store_next_unfitted(fitter.store, &job, &error);
        idle = read && job.id == 0;
        if (!read)
            wait_to_retry(&fitter, &error);
        else if (!idle)
            take_job(&fitter, &job);
    }
    fit_process_end(&fitter.process);
}
