#include "adapters/store/job.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

const char *job_state_name(JobState state)
{
    static const char *const names[JOB_STATE_END] = {"any",       "received", "fitted",  "held",      "delivering",
                                                     "delivered", "finished", "refused", "cancelled", "aborted"};
    return names[state];
}

const char *job_hold_name(JobHold hold)
{
    static const char *const names[HOLD_END] = {"",     "age",   "approval", "unknown", "doubt",
                                                "edit", "abort", "upload",   "repeat"};
    return names[hold];
}

const char *job_action_name(JobAction action)
{
    static const char *const names[ACTION_END] = {"release", "cancel", "resend", "refit"};
    return names[action];
}

bool job_state_from_name(const char *name, JobState *state)
{
    for (*state = JOB_RECEIVED; *state < JOB_STATE_END; ++*state) {
        if (strcmp(name, job_state_name(*state)) == 0)
            return true;
    }
    return false;
}

bool job_action_from_name(const char *name, JobAction *action)
{
    for (*action = ACTION_RELEASE; *action < ACTION_END; ++*action) {
        if (strcmp(name, job_action_name(*action)) == 0)
            return true;
    }
    return false;
}

bool job_is_queued(JobState state)
{
    return state >= JOB_RECEIVED && state <= JOB_DELIVERING;
}

static const char *forbids_refit(const Job *job)
{
    if (!job_is_queued(job->state))
        return NULL;
    if (job->state != JOB_HELD)
        return "only a job that is held or has left the queue can be edited";
    if (job->hold == HOLD_UNKNOWN || job->note[0])
        return "the cutter may have it, so it cannot be edited: check the cutter, and cancel the job first";
    return NULL;
}

const char *job_forbids(const Job *job, JobAction action)
{
    if (job->refitting && action != ACTION_CANCEL)
        return "its last edit is still being fitted";
    switch (action) {
    case ACTION_RELEASE:
        return job->state == JOB_HELD ? NULL : "only a held job can be released";
    case ACTION_CANCEL:
        return job_is_queued(job->state) && job->state != JOB_DELIVERING
                   ? NULL
                   : "only a job that is received, fitted or held can be cancelled";
    case ACTION_RESEND:
        return job_is_queued(job->state) ? "only a job that has left the queue can be re-sent" : NULL;
    default:
        return forbids_refit(job);
    }
}

const char *job_hold_advice(JobHold hold)
{
    switch (hold) {
    case HOLD_DOUBT:
        return "the scan can be read in more than one way: look at its doubts, then edit, release or cancel it";
    case HOLD_EDIT:
        return "it has edits: look at the result, then release or cancel it";
    case HOLD_UPLOAD:
        return "it came from the operator page: look at it, then release or cancel it";
    case HOLD_REPEAT:
        return "its file repeats or continues that of an earlier job: see whether that one was cut, then release or "
               "cancel it";
    case HOLD_APPROVAL:
        return "every job needs approval (jobs.require_approval): release or cancel it";
    default:
        return "check the table, then release or cancel it";
    }
}

bool job_just_resent(const Job *job)
{
    return job->resent_as != 0;
}

Timestamp timestamp_now(void)
{
    struct timespec now;
    (void)clock_gettime(CLOCK_REALTIME, &now);
    return (Timestamp)now.tv_sec * MICROSECONDS + now.tv_nsec / 1000;
}

void timestamp_text(Timestamp time, char text[TIMESTAMP_TEXT_SIZE])
{
    const time_t seconds = (time_t)(time / MICROSECONDS);
    struct tm parts = {0};
    (void)gmtime_r(&seconds, &parts);
    const size_t length = strftime(text, TIMESTAMP_TEXT_SIZE, "%Y-%m-%dT%H:%M:%S", &parts);
    (void)snprintf(text + length, TIMESTAMP_TEXT_SIZE - length, ".%03dZ", (int)(time % MICROSECONDS / 1000));
}
