/* Intake: what every inlet does with a scan. An inlet is one way in which scans reach the daemon; daemon/inlets/ has
 * them and their table. */
#ifndef DAEMON_WORKERS_INTAKE_H
#define DAEMON_WORKERS_INTAKE_H

#include "adapters/store/intake.h"
#include "daemon/workers/context.h"

#define INTAKE_RETRY_SECONDS 2.0 /* after `busy`: nothing announces that a full disk has room again */

enum {
    INTAKE_WARNINGS_KEPT = 16 /* several peers may fail in turn, each with its own warning */
};

/* One inlet's side of intake. Set the daemon and zero the rest; for use by one thread. */
typedef struct {
    DaemonContext *daemon;
    struct {
        char text[SC_MESSAGE_SIZE];
        double at; /* on monotonic_seconds() */
    } logged[INTAKE_WARNINGS_KEPT];
    size_t logged_count; /* in all; the oldest entry is reused */
} Intake;

/* Stores a scan or a part of one, then counts and logs the answer. After `accepted` or `duplicate` it is on disk. */
Receipt intake_store(Intake *intake, const ScanPart *part, Origin origin);

/* Counts and logs the answer to what cannot be stored: `refused` if the error is SC_REFUSED, and else `busy`. */
Receipt intake_decline(Intake *intake, const ScanPart *part, const ScError *error);

/* Logs a warning, unless it did so within the last minute. */
void intake_warn(Intake *intake, const ScError *error);

#endif
