/* A file in a watched folder may be one that was taken before: saved again, or taken while its writer only paused. */
#ifndef DAEMON_INLETS_FOLDER_REPEATS_H
#define DAEMON_INLETS_FOLDER_REPEATS_H

#include "adapters/sources/folder/claim.h"
#include "adapters/store/store.h"

enum {
    MOST_FOLLOWED = 16 /* files of one folder; each costs a call to the share at every look */
};

/* A file that has been moved aside. A writer that still has it open goes on writing there. */
typedef struct {
    Claim claim;
    char path[PATH_MAX]; /* empty: none */
    JobId job;           /* 0: it was refused without one */
    double until;        /* on monotonic_seconds() */
    bool replaced;       /* another file of its name has been taken since */
} FollowedFile;

/* Zeroed at first. */
typedef struct {
    FollowedFile items[MOST_FOLLOWED];
    size_t count; /* in all; the oldest item is reused */
} FollowedFiles;

/* Compares a claimed file with the last one of its name. If it is the rest of that one, whose job has not left yet,
 * that job is cancelled. *repeats is that job if it may have been cut or may still be, and else 0. */
bool repeats_settle(Store *store, const Scan *file, JobId *repeats, ScError *error);

void followed_add(FollowedFiles *files, const FollowedFile *file);
void followed_note_claim(FollowedFiles *files, const Claim *claim);

/* Puts each file that has grown back into the watched folder, and cancels its job if that has not left yet. */
void followed_review(FollowedFiles *files, Store *store, const char *folder);

#endif
