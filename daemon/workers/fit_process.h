/* Fits in a child process. A thread cannot be ended alone, but a process can: so a fit can be cancelled or timed out,
 * and one that crashes or runs out of memory does not take the daemon with it. The child is this same program. */
#ifndef DAEMON_WORKERS_FIT_PROCESS_H
#define DAEMON_WORKERS_FIT_PROCESS_H

#include <sys/types.h>

#include "adapters/store/fitting.h"
#include "daemon/settings/settings.h"

/* `scancut serve` with this one argument is the child. */
#define FIT_PROCESS_ARGUMENT "--fit-process"

typedef struct {
    Store *store;
    JobId job;           /* whose scan is fitted */
    const Buffer *edits; /* the operator's; may be empty */
    const Settings *settings;
} FitRequest;

/* A child that is kept for one fit after another. Zeroed at first; for use by one thread, with which it ends. */
typedef struct {
    pid_t pid; /* 0: there is none */
    int socket;
} FitProcess;

/* Hands the request over, after starting a child if there is none. SC_REFUSED if there is no such job. */
bool fit_process_begin(FitProcess *process, const FitRequest *request, ScError *error);

/* True once there is something to collect. False if `descriptor` is readable first (-1: none), or the time is up. */
bool fit_process_wait(const FitProcess *process, int descriptor, double seconds);

/* False if the child died instead of answering; a scan that is refused is an outcome. On success the caller frees the
 * outcome. */
bool fit_process_collect(FitProcess *process, FitOutcome *outcome, ScError *error);

/* Kills the child, if there is one. */
void fit_process_end(FitProcess *process);

/* The child's main function. False if it was not started by the daemon. */
bool fit_process_serve(void);

#endif
