#include "daemon/web/web.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>

#include "adapters/web/page.h"
#include "core/base/array.h"
#include "core/base/error.h"
#include "daemon/settings/settings.h"
#include "daemon/web/routes.h"

struct Web {
    DaemonContext *daemon;
    HttpServer *server;
    Metrics *metrics;
    Guard guard;
    pthread_mutex_t bulky;   /* loading a scan takes up to 100 MB, so only one request at a time does it */
    pthread_mutex_t fitting; /* likewise for previews, which must not keep pictures waiting */
};

typedef enum {
    ROUTE_MONITOR, /* tells nothing of any job, so it answers under any host name, and without the store */
    ROUTE_CELL,
    ROUTE_JOB, /* its path follows job_prefix and a job's number */
    ROUTE_BULKY_JOB,
    ROUTE_FITTING_JOB,
} RouteKind;

/* Every POST needs a token. */
typedef struct {
    const char *method, *path;
    RouteKind kind;
    void (*handle)(Call *call);
    size_t most_body; /* bytes; 0: a body is ignored */
} Route;

enum {
    EDITS_BODY = 4 * JOB_EDITS_SIZE /* room for JSON's quotes, escapes and spaces */
};

static const char job_prefix[] = "/api/v1/jobs/";

static const Route routes[] = {
    {"GET", "/healthz", ROUTE_MONITOR, route_health, 0},
    {"GET", "/metrics", ROUTE_MONITOR, route_metrics, 0},
    {"GET", "/api/v1/status", ROUTE_CELL, route_status, 0},
    {"GET", "/api/v1/jobs", ROUTE_CELL, route_jobs, 0},
    {"POST", "/api/v1/upload", ROUTE_CELL, route_upload, RAW_MOST_WHOLE_BYTES},
    {"GET", "", ROUTE_JOB, route_job, 0},
    {"GET", "/settings", ROUTE_JOB, route_settings, 0},
    {"GET", "/picture", ROUTE_BULKY_JOB, route_picture, 0},
    {"GET", "/backdrop", ROUTE_BULKY_JOB, route_backdrop, 0},
    {"GET", "/points", ROUTE_BULKY_JOB, route_points, 0},
    {"GET", "/program", ROUTE_BULKY_JOB, route_program, 0},
    {"GET", "/scan", ROUTE_BULKY_JOB, route_scan, 0},
    {"GET", "/recording", ROUTE_BULKY_JOB, route_recording, 0},
    {"POST", "/release", ROUTE_JOB, route_action, 0},
    {"POST", "/cancel", ROUTE_JOB, route_action, 0},
    {"POST", "/resend", ROUTE_JOB, route_action, 0},
    {"POST", "/refit", ROUTE_JOB, route_refit, EDITS_BODY},
    {"POST", "/preview", ROUTE_FITTING_JOB, route_preview, EDITS_BODY},
};

/* *job is 0 on a route that names none. */
static const Route *find_route(const char *path, JobId *job)
{
    char *rest = NULL;
    *job = strncmp(path, job_prefix, strlen(job_prefix)) == 0 ? strtoll(path + strlen(job_prefix), &rest, 10) : 0;
    for (size_t i = 0; i < COUNT_OF(routes); i++) {
        const bool names_job = routes[i].kind >= ROUTE_JOB;
        if (names_job == (*job > 0) && strcmp(names_job ? rest : path, routes[i].path) == 0)
            return &routes[i];
    }
    return NULL;
}

static void run(const Route *route, JobId job, Call *call)
{
    ScError error;
    call->store = store_open(call->settings->state_dir, STORE_READ, &error);
    if (!call->store && route->kind != ROUTE_MONITOR)
        call_fail(call, HTTP_FAILED, &error);
    else if (job && !store_job(call->store, job, &call->job, &error))
        call_fail(call, HTTP_NOT_FOUND, &error);
    else
        route->handle(call);
    store_close(call->store);
}

static void run_exclusively(pthread_mutex_t *lock, const Route *route, JobId job, Call *call)
{
    pthread_mutex_lock(lock);
    if (daemon_is_stopping(call->daemon))
        http_fail(call->reply, HTTP_UNAVAILABLE, "scancut is stopping.");
    else
        run(route, job, call);
    malloc_trim(0);
    pthread_mutex_unlock(lock);
}

static bool has_method(const Call *call, const char *method)
{
    if (strcmp(call->request->method, method) == 0)
        return true;
    http_fail(call->reply, HTTP_WRONG_METHOD, "This address takes only %s.", method);
    call->reply->allow = method;
    return false;
}

/* Gives the route if the request may take it. Otherwise it has answered: with a file of the page, or a refusal. */
static const Route *admit(Call *call, JobId *job)
{
    const Route *route = find_route(call->request->path, job);
    const bool any_host = route && route->kind == ROUTE_MONITOR;
    if (!any_host && !guard_host(call->request, &call->settings->web.hosts, call->reply))
        return NULL;
    if (!route && !page_serve(call->request->path, call->reply)) {
        http_fail(call->reply, HTTP_NOT_FOUND, "There is nothing at this address.");
        return NULL;
    }
    if (!has_method(call, route ? route->method : "GET") || !route)
        return NULL;
    return strcmp(route->method, "POST") != 0 || call_authorize(call) ? route : NULL;
}

static Call begin_call(Web *web, const HttpRequest *request, HttpReply *reply)
{
    return (Call){
        request, reply, web->daemon, daemon_borrow_settings(web->daemon), &web->guard, .metrics = web->metrics};
}

/* No body is kept for a stranger. */
static size_t on_headers(void *context, const HttpRequest *request, HttpReply *reply)
{
    Call call = begin_call(context, request, reply);
    JobId job;
    const Route *route = admit(&call, &job);
    daemon_return_settings(call.daemon, call.settings);
    return route ? route->most_body : 0;
}

static void on_request(void *context, const HttpRequest *request, HttpReply *reply)
{
    Web *web = context;
    Call call = begin_call(web, request, reply);
    JobId job;
    const Route *route = admit(&call, &job);
    if (route && route->kind >= ROUTE_BULKY_JOB)
        run_exclusively(route->kind == ROUTE_BULKY_JOB ? &web->bulky : &web->fitting, route, job, &call);
    else if (route)
        run(route, job, &call);
    daemon_return_settings(web->daemon, call.settings);
}

static Web *open_web(DaemonContext *daemon, const char *listen, ScError *error)
{
    Web *web = malloc(sizeof *web);
    if (!web) {
        error_no_memory(error);
        return NULL;
    }
    *web = (Web){.daemon = daemon,
                 .guard = GUARD_INITIALIZER,
                 .bulky = PTHREAD_MUTEX_INITIALIZER,
                 .fitting = PTHREAD_MUTEX_INITIALIZER};
    web->metrics = metrics_start(daemon, error);
    web->server = web->metrics ? http_start(listen, on_headers, on_request, web, error) : NULL;
    if (web->server)
        return web;
    web_stop(web);
    return NULL;
}

bool web_start(DaemonContext *daemon, Web **web, ScError *error)
{
    const Settings *settings = daemon_borrow_settings(daemon);
    const bool wanted = settings->web.listen[0] != '\0';
    *web = wanted ? open_web(daemon, settings->web.listen, error) : NULL;
    daemon_return_settings(daemon, settings);
    return !wanted || *web || error_within(error, "web.listen");
}

void web_stop(Web *web)
{
    if (!web)
        return;
    http_stop(web->server);
    metrics_stop(web->metrics);
    free(web);
}
