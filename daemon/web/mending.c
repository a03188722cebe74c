/* Previewing a job's edits, and storing them. */
#include <inttypes.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "adapters/store/job_json.h"
#include "adapters/web/picture.h"
#include "core/base/error.h"
#include "daemon/job/edits.h"
#include "daemon/job/outcome.h"
#include "daemon/job/outcome_json.h"
#include "daemon/web/routes.h"
#include "daemon/workers/crash_point.h"
#include "daemon/workers/fit_process.h"

#define STOP_CHECK_SECONDS 0.2 /* a stop waits this long for a preview */

static bool edits_from_json(const json_t *list, Edits *edits, ScError *error)
{
    bool all_text = json_is_array(list);
    for (size_t i = 0; all_text && i < json_array_size(list); i++) {
        const char *line = json_string_value(json_array_get(list, i));
        all_text = line != NULL;
        if (line && !edits_add_line(edits, line, error))
            return false;
    }
    return all_text ||
           error_set(error, SC_BAD_OPTION, "the body must be JSON such as {\"edits\": [\"drop-contour 2\"]}");
}

/* Gives the body's edits in their stored form. False after answering. */
static bool read_edits(const Call *call, Buffer *text)
{
    const Buffer *body = call->request->body;
    json_t *json = body->count ? json_loadb(body->items, body->count, JSON_REJECT_DUPLICATES, NULL) : NULL;
    Edits edits = {0};
    ScError error;
    const bool read =
        edits_from_json(json_object_get(json, "edits"), &edits, &error) && edits_write(&edits, text, &error);
    json_decref(json);
    free(edits.items);
    return read ||
           http_fail(call->reply, error.status == SC_BAD_OPTION ? HTTP_BAD_REQUEST : HTTP_FAILED, "%s", error.message);
}

void route_refit(Call *call)
{
    Buffer edits = {0};
    if (read_edits(call, &edits)) {
        answer_action(call, ACTION_REFIT, edits.items);
        crash_point("edit-stored");
    }
    buffer_free(&edits);
}

static json_t *base64_json(const Buffer *bytes)
{
    const size_t size = sodium_base64_encoded_len(bytes->count, sodium_base64_VARIANT_ORIGINAL);
    char *text = bytes->failed ? NULL : malloc(size);
    if (!text)
        return NULL;
    sodium_bin2base64(text, size, (const unsigned char *)bytes->items, bytes->count, sodium_base64_VARIANT_ORIGINAL);
    json_t *json = json_string_nocheck(text);
    free(text);
    return json;
}

static json_t *preview_json(const FitOutcome *outcome, const Scan *scan, const Report *report, const Buffer *edits)
{
    const JobSummary *summary = &outcome->summary;
    const bool fitted = outcome->state != JOB_REFUSED;
    Buffer picture = {0};
    picture_write(scan, report, fitted ? summary->tolerance : 0, &picture);
    picture_write_layers(scan, report, &picture);
    json_t *json = json_pack("{so so sI so so so so}", "refusal", fitted ? json_null() : message_json(outcome->reason),
                             "material", message_json(outcome->material), "points", (json_int_t)summary->points, "size",
                             job_size_json(summary), "fit", fitted ? job_summary_json(summary) : json_null(), "cut",
                             job_cut_json(summary), "picture", base64_json(&picture));
    buffer_free(&picture);
    if (json_object_update_new(json, findings_json(report, edits)) == 0)
        return json;
    json_decref(json);
    return NULL;
}

static void answer_preview(const Call *call, const FitOutcome *outcome, const Buffer *edits)
{
    const size_t points = (size_t)outcome->summary.points;
    Report report;
    Scan scan = {0};
    ScError error;
    if (report_decode(&outcome->attachments[ATTACHMENT_REPORT], points, &report, &error) &&
        load_reported_scan(call, points, &report, &scan, &error))
        call_answer(call, preview_json(outcome, &scan, &report, edits));
    else
        call_fail(call, HTTP_FAILED, &error);
    scan_free(&scan);
    report_free(&report);
}

static bool await_outcome(const Call *call, FitProcess *process, FitOutcome *outcome, ScError *error)
{
    const double timeout = call->settings->jobs.fit_timeout, deadline = monotonic_seconds() + timeout;
    while (!fit_process_wait(process, -1, STOP_CHECK_SECONDS)) {
        if (daemon_is_stopping(call->daemon))
            return error_set(error, SC_SYSTEM, "scancut is stopping");
        if (monotonic_seconds() >= deadline)
            return error_set(error, SC_SYSTEM, "the fit took longer than %g s (jobs.fit_timeout)", timeout);
    }
    return fit_process_collect(process, outcome, error);
}

/* In a process of its own, as the fitter does it, so that no preview can stall or end the daemon. */
static bool fit_with(const Call *call, const Buffer *edits, FitOutcome *outcome)
{
    FitProcess process = {0};
    ScError error;
    const bool fitted =
        fit_process_begin(&process, &(FitRequest){call->store, call->job.id, edits, call->settings}, &error) &&
        await_outcome(call, &process, outcome, &error);
    fit_process_end(&process);
    return fitted || call_fail(call, HTTP_NOT_FOUND, &error);
}

void route_preview(Call *call)
{
    const char *rule = job_forbids(&call->job, ACTION_REFIT);
    Buffer edits = {0};
    FitOutcome outcome = {0};
    if (rule)
        http_fail(call->reply, HTTP_CONFLICT, "job %" PRId64 " is %s: %s", call->job.id,
                  job_state_name(call->job.state), rule);
    else if (read_edits(call, &edits) && fit_with(call, &edits, &outcome))
        answer_preview(call, &outcome, &edits);
    outcome_free(&outcome);
    buffer_free(&edits);
}
