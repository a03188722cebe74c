#include "daemon/workers/intake.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "adapters/sources/wire/split.h"
#include "core/base/error.h"
#include "daemon/log/log.h"
#include "daemon/settings/source.h"
#include "daemon/workers/crash_point.h"

#define REPEAT_SECONDS 60.0 /* between equal warnings, so that a peer that keeps trying cannot fill the log */

static bool should_log(Intake *intake, const char *warning)
{
    const double now = monotonic_seconds();
    for (size_t i = 0; i < INTAKE_WARNINGS_KEPT; i++) {
        if (strcmp(warning, intake->logged[i].text) == 0 && now < intake->logged[i].at + REPEAT_SECONDS)
            return false;
    }
    const size_t slot = intake->logged_count++ % INTAKE_WARNINGS_KEPT;
    (void)snprintf(intake->logged[slot].text, sizeof intake->logged[slot].text, "%s", warning);
    intake->logged[slot].at = now;
    return true;
}

void intake_warn(Intake *intake, const ScError *error)
{
    if (should_log(intake, error->message))
        log_message(LOG_WARNING, "%s", error->message);
}

static Receipt answer(Intake *intake, const ScanPart *part, Answer given, JobId job, const char *reason)
{
    const Scan *scan = &part->scan;
    Receipt receipt = {.part = part->number, .answer = given, .job = job};
    memcpy(receipt.id, scan->id, sizeof receipt.id);
    (void)snprintf(receipt.reason, sizeof receipt.reason, "%s", reason);
    daemon_count_answer(intake->daemon, scan->scanner, given, reason);
    if (given == ANSWER_REFUSED || (given == ANSWER_BUSY && should_log(intake, reason)))
        log_scan(LOG_WARNING, scan, "%s: %s", receipt_answer_name(given), reason);
    else if (given == ANSWER_DUPLICATE && job && part->number == 0)
        log_scan(LOG_INFO, scan, "duplicate of job %" PRId64, job);
    return receipt;
}

Receipt intake_decline(Intake *intake, const ScanPart *part, const ScError *error)
{
    return answer(intake, part, error->status == SC_REFUSED ? ANSWER_REFUSED : ANSWER_BUSY, 0, error->message);
}

/* A misspelt option is refused in the receipt, where the scanner sees it. */
static bool check_options(const RawInput *raw, ScError *error)
{
    SourceOptions options = {0};
    if (source_options_add(&options, NULL, raw, error))
        return true;
    error->status = SC_REFUSED;
    return false;
}

/* In one step it would keep the store locked for long. After a crash, the parts that were stored are duplicates. Only a
 * watched folder can bring so much at once. */
static bool receive_in_parts(DaemonContext *daemon, const Scan *scan, Origin origin, Admission *admission,
                             ScError *error)
{
    const Buffer *file = &scan->raw.bytes;
    ScanPart part = {.scan = *scan, .more = true};
    for (size_t start = 0; part.more; start += SPLIT_RAW_BYTES, part.number++) {
        part.more = file->count - start > SPLIT_RAW_BYTES;
        part.scan.raw.bytes =
            (Buffer){.items = file->items + start, .count = part.more ? SPLIT_RAW_BYTES : file->count - start};
        daemon_heartbeat(daemon, WORKER_FOLDER, DAEMON_STORE_SECONDS);
        if (daemon_is_stopping(daemon))
            return error_set(error, SC_SYSTEM, "scancut is stopping");
        if (!store_receive(daemon_store(daemon), &part, origin, admission, error))
            return false;
        if (part.more)
            crash_point("part-stored");
    }
    return true;
}

static bool receive(DaemonContext *daemon, const ScanPart *part, Origin origin, Admission *admission, ScError *error)
{
    return part->scan.raw.bytes.count > RAW_MOST_WHOLE_BYTES
               ? receive_in_parts(daemon, &part->scan, origin, admission, error)
               : store_receive(daemon_store(daemon), part, origin, admission, error);
}

Receipt intake_store(Intake *intake, const ScanPart *part, Origin origin)
{
    Admission admission = {0};
    ScError error;
    if (!check_options(&part->scan.raw, &error) || !receive(intake->daemon, part, origin, &admission, &error))
        return intake_decline(intake, part, &error);
    crash_point(admission.job ? "intake-stored" : "part-stored");
    return answer(intake, part, admission.duplicate ? ANSWER_DUPLICATE : ANSWER_ACCEPTED, admission.job, "");
}
