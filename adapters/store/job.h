/* What is known about a job, apart from its bulky attachments. */
#ifndef ADAPTERS_STORE_JOB_H
#define ADAPTERS_STORE_JOB_H

#include <stdint.h>

#include "adapters/scan/scan.h"

typedef int64_t JobId;     /* from 1, in order of receipt, never reused within a store */
typedef int64_t Timestamp; /* microseconds since 1970, UTC */

enum {
    MICROSECONDS = 1000000, /* in a second */
    JOB_NOTE_SIZE = 8192,   /* room for a folder's path and two file names */
    JOB_FORMAT_SIZE = 16,
    JOB_MOST_EDITS = 500,   /* far more than anyone makes by hand; each costs a pass over the scan */
    JOB_EDITS_SIZE = 32768, /* their text and a NUL */
    TIMESTAMP_TEXT_SIZE = 40,
};

/* The numbers are stored, and are those of JobEvent in proto/scancut.proto. */
typedef enum {
    JOB_ANY = 0, /* in a query */
    JOB_RECEIVED = 1,
    JOB_FITTED = 2,
    JOB_HELD = 3,
    JOB_DELIVERING = 4,
    JOB_DELIVERED = 5,
    JOB_FINISHED = 6,
    JOB_REFUSED = 7,
    JOB_CANCELLED = 8,
    JOB_ABORTED = 9, /* the cutter stopped before the end of the cut */
    JOB_STATE_END,
} JobState;

typedef enum {
    HOLD_NONE = 0,
    HOLD_AGE = 1,
    HOLD_APPROVAL = 2,
    HOLD_UNKNOWN = 3, /* the cutter may or may not have the job */
    HOLD_DOUBT = 4,   /* another reading of the scan would give another part */
    HOLD_EDIT = 5,    /* the operator has edited it, and must see the result */
    HOLD_ABORT = 6,   /* the cut before it was aborted */
    HOLD_UPLOAD = 7,  /* it came from the operator page, not from a scanner */
    HOLD_REPEAT = 8,  /* its file repeats or continues that of an earlier job, which may have been cut */
    HOLD_END,
} JobHold;

typedef enum {
    ACTION_RELEASE, /* a held job goes back to fitted, its age counted afresh and its note kept */
    ACTION_CANCEL,  /* a job that is received, fitted or held */
    ACTION_RESEND,  /* a job that has left the queue: its scan becomes a new job, fitted with the settings in force */
    ACTION_REFIT,   /* a held job is fitted again with other edits; one that has left the queue gives a new, held one */
    ACTION_END,
} JobAction;

/* The numbers are stored. */
typedef enum {
    ATTACHMENT_SCAN = 0,       /* for scan_decode() */
    ATTACHMENT_SETTINGS = 1,   /* canonical text of the settings with which it was fitted or refused */
    ATTACHMENT_PROGRAM = 2,    /* the verified program, as the cutter gets it */
    ATTACHMENT_REPORT = 3,     /* the fit and its warnings, for showing */
    ATTACHMENT_EDITS = 4,      /* the operator's, as text: see daemon/job/edits.h */
    ATTACHMENT_NEXT_EDITS = 5, /* while it is refitting: those that replace them if the fit succeeds */
    ATTACHMENT_END,
} JobAttachment;

/* Points and contours are known from receipt, the rest once the job is fitted. */
typedef struct {
    int64_t points, contours;
    int64_t lines, arcs, corners, dropped, warnings;
    double tolerance, max_deviation; /* mm */
    double fit_seconds;
    /* These are 0 for a job that release 0.1.0 fitted. */
    int64_t doubts, pierces;
    double stand_off;                /* farthest that the path gets from the scan, mm */
    double width, height;            /* of the part, mm; known of a refused job too */
    double cut_length;               /* with the torch on, mm */
    double cut_seconds;              /* estimated */
    double feed, kerf;               /* mm/min and mm */
    char extension[JOB_FORMAT_SIZE]; /* of the program's file name, without the dot */
} JobSummary;

typedef struct {
    JobId id;
    char scanner[SCAN_NAME_SIZE], scan_id[SCAN_NAME_SIZE], material[SCAN_NAME_SIZE];
    JobState state;
    JobHold hold;
    JobHold hold_once_fitted;      /* HOLD_NONE: only the settings and its doubts can hold it */
    bool refitting;                /* it is held, and the fitter has yet to apply its next edits */
    char reason[SC_MESSAGE_SIZE];  /* for its last step; valid UTF-8 */
    char waiting[SC_MESSAGE_SIZE]; /* why it does not move on; emptied by each change of state */
    char note[JOB_NOTE_SIZE];      /* the route's record of its last delivery attempt; empty: there was none */
    int64_t revision;              /* the number of steps in its history */
    int64_t attempts;              /* at fitting */
    JobId resend_of;               /* 0: it came from a scanner */
    JobId resent_as;               /* the job that was made of it in its last step; else 0 */
    Timestamp received_at, changed_at;
    Timestamp fitted_at, delivered_at, finished_at; /* 0: not yet */
    Timestamp fresh_at; /* its age counts from here: receipt, the saving of its file, or the last release */
    JobSummary summary;
} Job;

typedef struct {
    Timestamp at;
    JobState state;
    char reason[SC_MESSAGE_SIZE];
} JobStep;

typedef struct {
    Job *items;
    size_t count, capacity;
} Jobs;

typedef struct {
    JobStep *items;
    size_t count, capacity;
} JobHistory;

const char *job_state_name(JobState state);    /* "received", ... */
const char *job_hold_name(JobHold hold);       /* "", "age", ... */
const char *job_action_name(JobAction action); /* "release", ... */
bool job_state_from_name(const char *name, JobState *state);
bool job_action_from_name(const char *name, JobAction *action);

/* Received, fitted, held or delivering. */
bool job_is_queued(JobState state);

/* NULL if the action is allowed; else the rule that forbids it. */
const char *job_forbids(const Job *job, JobAction action);

/* What the operator is told when a job gets this hold as it leaves the fitter. */
const char *job_hold_advice(JobHold hold);

/* Whether its last step was a re-send, which leaves its own state as it was. */
bool job_just_resent(const Job *job);

Timestamp timestamp_now(void);

/* As 2026-01-31T12:00:00.000Z. */
void timestamp_text(Timestamp time, char text[TIMESTAMP_TEXT_SIZE]);

#endif
