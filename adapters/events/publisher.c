#include "adapters/events/publisher.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zmq.h>

#include "adapters/sources/wire/message.h"
#include "adapters/sources/zmq/socket.h"
#include "core/base/error.h"
#include "scancut.pb-c.h"

enum {
    LINGER_MS = 200,             /* lets the last events out; the default is for ever */
    LARGEST_SUBSCRIPTION = 1024, /* bytes; nothing else comes in */
    TOPIC_SIZE = 32,
};

struct Publisher {
    void *context, *socket;
};

static bool bind_socket(Publisher *publisher, const char *endpoint, ScError *error)
{
    const int64_t largest = LARGEST_SUBSCRIPTION;
    publisher->context = zmq_ctx_new();
    publisher->socket = publisher->context ? zmq_socket(publisher->context, ZMQ_PUB) : NULL;
    if (!publisher->socket)
        return socket_failed("make a socket", error);
    return socket_set_number(publisher->socket, ZMQ_LINGER, LINGER_MS, error) &&
           socket_set_number(publisher->socket, ZMQ_TCP_KEEPALIVE, 1, error) &&
           socket_set_bytes(publisher->socket, ZMQ_MAXMSGSIZE, &largest, sizeof largest, error) &&
           socket_listen(publisher->socket, endpoint, IPC_EVERYONE, error);
}

Publisher *publisher_open(const char *endpoint, ScError *error)
{
    Publisher *publisher = calloc(1, sizeof *publisher);
    if (!publisher) {
        error_no_memory(error);
        return NULL;
    }
    if (bind_socket(publisher, endpoint, error))
        return publisher;
    publisher_close(publisher);
    return NULL;
}

void publisher_close(Publisher *publisher)
{
    if (!publisher)
        return;
    if (publisher->socket)
        zmq_close(publisher->socket);
    while (publisher->context && zmq_ctx_term(publisher->context) != 0 && errno == EINTR)
        continue;
    free(publisher);
}

void publisher_send(Publisher *publisher, const Job *job)
{
    Scancut__V1__JobEvent event = SCANCUT__V1__JOB_EVENT__INIT;
    event.job = (uint64_t)job->id;
    event.scanner = (char *)job->scanner;
    event.id = (char *)job->scan_id;
    event.state = (Scancut__V1__JobEvent__State)job->state;
    event.hold = (Scancut__V1__JobEvent__Hold)job->hold;
    event.reason = (char *)job->reason;
    event.time_us = job->changed_at;
    event.revision = (uint32_t)job->revision;
    event.points = (uint32_t)job->summary.points;
    event.lines = (uint32_t)job->summary.lines;
    event.arcs = (uint32_t)job->summary.arcs;
    event.corners = (uint32_t)job->summary.corners;
    event.max_deviation = job->summary.max_deviation;

    char topic[TOPIC_SIZE];
    (void)snprintf(topic, sizeof topic, "job.%s", job_just_resent(job) ? "resent" : job_state_name(job->state));
    Buffer body = {0};
    message_append(&body, &event.base);
    if (!body.failed && zmq_send(publisher->socket, topic, strlen(topic), ZMQ_SNDMORE | ZMQ_DONTWAIT) >= 0)
        (void)zmq_send(publisher->socket, body.items, body.count, ZMQ_DONTWAIT);
    buffer_free(&body);
}
