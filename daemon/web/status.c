/* How the daemon, its scanners, its queue and its cutter are. */
#include <stdio.h>
#include <stdlib.h>

#include "adapters/store/job_json.h"
#include "adapters/text/utf8.h"
#include "adapters/web/prometheus.h"
#include "daemon/job/outcome_json.h"
#include "daemon/settings/settings.h"
#include "daemon/web/routes.h"

/* The test that the watchdog uses, so a cutter that is off is no fault of the daemon's. */
static bool is_healthy(DaemonContext *daemon, char problem[SC_MESSAGE_SIZE])
{
    for (Worker worker = 0; worker < WORKER_END; worker++) {
        if (daemon_is_hung(daemon, worker)) {
            (void)snprintf(problem, SC_MESSAGE_SIZE, "the %s worker makes no progress", daemon_worker_name(worker));
            return false;
        }
    }
    return true;
}

static void add_fault(Buffer *faults, const char *what, const char *address, const char *detail)
{
    char line[3 * SC_MESSAGE_SIZE], printable[sizeof line];
    (void)snprintf(line, sizeof line, "%s%s%s: %s", what, address[0] ? " " : "", address, detail);
    utf8_copy_printable(printable, sizeof printable, line);
    buffer_printf(faults, "%s\n", printable);
}

/* A line for each link that is dead and each guard that is off. */
static void list_faults(DaemonContext *daemon, Buffer *faults)
{
    const CutterLink cutter = daemon_cutter_link(daemon);
    if (cutter.state == LINK_DOWN)
        add_fault(faults, "cutter", "", cutter.detail);
    if (cutter.warning[0])
        add_fault(faults, "cutter", "", cutter.warning);
    const ScannerLinks links = daemon_scanner_links(daemon);
    for (size_t i = 0; i < links.count; i++) {
        const ScannerLink *link = &links.items[i];
        if (link->state == LINK_DOWN)
            add_fault(faults, link->kind, link->address, link->detail);
        if (link->warning[0])
            add_fault(faults, link->kind, link->address, link->warning);
    }
    free(links.items);
}

/* A restart would not mend a link, so only a monitor that asks for it gets a failing status for one. */
static void answer_links(const Call *call)
{
    Buffer faults = {0};
    list_faults(call->daemon, &faults);
    call->reply->body.failed = faults.failed;
    if (faults.count == 0) {
        buffer_printf(&call->reply->body, "ok\n");
    } else {
        buffer_printf(&call->reply->body, "degraded\n%s", faults.items);
        call->reply->status = http_argument(call->request, "strict") ? HTTP_UNAVAILABLE : HTTP_OK;
    }
    buffer_free(&faults);
}

void route_health(Call *call)
{
    char problem[SC_MESSAGE_SIZE];
    if (!is_healthy(call->daemon, problem))
        http_fail(call->reply, HTTP_UNAVAILABLE, "%s", problem);
    else if (!call->store)
        http_fail(call->reply, HTTP_UNAVAILABLE, "the job store cannot be read");
    else
        answer_links(call);
}

void route_metrics(Call *call)
{
    JobCounts counts;
    ScError error;
    const bool counted = call->store && store_counts(call->store, &counts, &error);
    call->reply->type = PROMETHEUS_TYPE;
    metrics_write(call->metrics, counted ? &counts : NULL, &call->reply->body);
}

static json_t *scanner_json(DaemonContext *daemon)
{
    const ScannerActivity activity = daemon_scanner_activity(daemon);
    if (!activity.last_at)
        return json_null();
    return json_pack("{so so ss so}", "at", timestamp_json(activity.last_at), "scanner",
                     message_json(activity.last_scanner), "answer", receipt_answer_name(activity.last_answer), "reason",
                     message_json(activity.last_reason));
}

static const char *const link_names[] = {[LINK_UNKNOWN] = "unknown", [LINK_UP] = "up", [LINK_DOWN] = "down"};

static json_t *warning_json(const char *warning)
{
    return warning[0] ? message_json(warning) : json_null();
}

static json_t *scanner_links_json(DaemonContext *daemon)
{
    const ScannerLinks links = daemon_scanner_links(daemon);
    json_t *array = json_array();
    for (size_t i = 0; i < links.count; i++) {
        const ScannerLink *link = &links.items[i];
        array = json_appended(array, json_pack("{ss so ss so sI sI so so}", "kind", link->kind, "address",
                                               message_json(link->address), "link", link_names[link->state], "since",
                                               timestamp_json(link->since), "peers", (json_int_t)link->peers,
                                               "failures", (json_int_t)link->failures, "detail",
                                               message_json(link->detail), "warning", warning_json(link->warning)));
    }
    free(links.items);
    return array;
}

static json_t *names_json(const NamedList *list)
{
    json_t *array = json_array();
    for (size_t i = 0; i < list->count; i++)
        array = json_appended(array, message_json(list->items[i].name));
    return array;
}

static json_t *cutter_json(const Call *call)
{
    const CutterLink link = daemon_cutter_link(call->daemon);
    return json_pack("{ss ss so so so}", "type", route_name(&call->settings->cutter), "link", link_names[link.state],
                     "since", timestamp_json(link.since), "detail", message_json(link.detail), "warning",
                     warning_json(link.warning));
}

static json_t *queue_json(const Call *call, const JobCounts *counts)
{
    return json_pack("{sI sI sI so}", "depth", (json_int_t)counts->queued, "held",
                     (json_int_t)counts->in_state[JOB_HELD], "limit", (json_int_t)call->settings->jobs.max_queue,
                     "oldest", timestamp_json(counts->oldest_queued));
}

void route_status(Call *call)
{
    JobCounts counts;
    ScError error;
    char problem[SC_MESSAGE_SIZE];
    if (!store_counts(call->store, &counts, &error)) {
        call_fail(call, HTTP_FAILED, &error);
        return;
    }
    const WebSettings *web = &call->settings->web;
    call_answer(call,
                json_pack("{ss so so sb ss? so so so so so so si}", "version", SC_VERSION, "name",
                          message_json(web->name), "now", timestamp_json(timestamp_now()), "actions",
                          tokens_exist(web_tokens(web)), "problem", is_healthy(call->daemon, problem) ? NULL : problem,
                          "last_message", scanner_json(call->daemon), "queue", queue_json(call, &counts), "cutter",
                          cutter_json(call), "scanner_links", scanner_links_json(call->daemon), "materials",
                          names_json(&call->settings->materials), "scanners", names_json(&call->settings->scanners),
                          "upload_limit", RAW_MOST_WHOLE_BYTES));
}
