/* The job store: one SQLite file in the state folder. Any thread may call any function. Each change is one synced
 * transaction that adds a step, with its time and reason, to the job's history.
 *
 * A call that fails has changed nothing. Its status is SC_REFUSED when there is no such job or the job's state does not
 * allow the change (someone else came first), and SC_SYSTEM when the disk failed or is full (try again later).
 *
 * This header opens, reads and serves the operator; intake.h, fitting.h, queue.h and upkeep.h have the other writes. */
#ifndef ADAPTERS_STORE_STORE_H
#define ADAPTERS_STORE_STORE_H

#include "adapters/store/job.h"
#include "adapters/text/buffer.h"

typedef struct Store Store;

#define MEGABYTE 1.0e6

typedef enum {
    STORE_CREATE, /* the one writer; makes the folder and the store if need be, and migrates an older one */
    STORE_WRITE,  /* likewise, but the store must exist */
    STORE_READ,   /* works beside a writer or without one */
} StoreAccess;

/* NULL on failure, with SC_REFUSED only if another process is the writer. */
Store *store_open(const char *state_dir, StoreAccess access, ScError *error);
void store_close(Store *store);

/* Random, never 0, and made with the store: with a job's number it tells the job from those of a replaced store. */
uint64_t store_identity(const Store *store);

/* Called after each committed step, in order, with the store locked: it must be quick and must not call the store. */
typedef void StoreObserver(void *context, const Job *job);
void store_observe(Store *store, StoreObserver *observer, void *context);

/* Zero means no condition. */
typedef struct {
    JobState state;
    bool queued;            /* only jobs that are job_is_queued() */
    JobId after, before;    /* exclusive: page with the id of the last job seen */
    Timestamp since, until; /* of receipt; since <= t < until */
    const char *scanner;    /* only its jobs */
    const char *id_start;   /* only jobs whose scan id starts with these bytes */
    bool oldest_first;
    size_t limit; /* a Job takes 10 kB, so ask for pages */
} JobQuery;

typedef struct {
    int64_t in_state[JOB_STATE_END];
    int64_t queued;
    Timestamp oldest_queued; /* when it was received; 0: the queue is empty */
    int64_t bytes;           /* in use in the file */
} JobCounts;

/* Lists and buffers start zeroed, and are the caller's to free even after a failure. */
bool store_job(Store *store, JobId id, Job *job, ScError *error);
bool store_list(Store *store, const JobQuery *query, Jobs *jobs, ScError *error);
bool store_counts(Store *store, JobCounts *counts, ScError *error);
bool store_scan(Store *store, JobId id, Scan *scan, ScError *error);

/* Appends to `bytes`; nothing if the job has no such attachment. */
bool store_attachment(Store *store, JobId id, JobAttachment which, Buffer *bytes, ScError *error);

/* The job, its history and attachments, all as of one instant. `history`, and each entry of `attachments`, may be NULL.
 */
bool store_snapshot(Store *store, JobId id, Job *job, JobHistory *history, Buffer *const attachments[ATTACHMENT_END],
                    ScError *error);

typedef struct {
    JobAction action;
    JobId job;
    int64_t revision;  /* as the operator saw it, so that a repeated or outdated request is refused; 0: any */
    const char *by;    /* for the history: "the operator page" */
    const char *edits; /* of a refit: all that the job is to have, one on each line; NULL: none */
} JobRequest;

/* *result is the job acted on, or the new job that was made of one that had left the queue. */
bool store_act(Store *store, const JobRequest *request, JobId *result, ScError *error);

#endif
