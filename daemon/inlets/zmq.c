/* The inlet for Scan messages on ZeroMQ sockets: receive, store, acknowledge. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "adapters/sources/zmq/receiver.h"
#include "adapters/store/intake.h"
#include "core/base/error.h"
#include "daemon/inlets/inlet.h"
#include "daemon/log/log.h"
#include "daemon/settings/settings.h"
#include "daemon/workers/crash_point.h"
#include "daemon/workers/intake.h"

#define MESSAGE_SECONDS 20.0 /* to store one; the largest takes a second or two */
#define DRAIN_SECONDS 2.0    /* at a stop, for scans whose senders will not send them again */
#define DRAIN_QUIET_SECONDS 0.05

typedef struct {
    Intake intake;
    Receiver *receiver;
    /* A sender on PULL or SUB cannot be told `busy`, so its message waits here, and those behind it in ZeroMQ. */
    ReceiverMessage blocked[RECEIVER_END];
    Timestamp unblocked_at; /* no part is late before this, as intake was busy */
    bool has_open_scans;
} ZmqInlet;

static bool admits(void *context, const char *key, const char *address)
{
    ZmqInlet *inlet = context;
    const Settings *settings = daemon_borrow_settings(inlet->intake.daemon);
    const TextList *allowed = &settings->scanner.allowed_keys;
    bool listed = false;
    for (size_t i = 0; i < allowed->count; i++)
        listed = listed || strcmp(key, allowed->items[i]) == 0;
    daemon_return_settings(inlet->intake.daemon, settings);
    if (!listed) {
        ScError error;
        error_set(&error, SC_REFUSED, "a peer at %s is turned away: its key %s is not in scanner.allowed_keys", address,
                  key);
        intake_warn(&inlet->intake, &error);
    }
    return listed;
}

static void describe(const Connection *connection, char detail[SC_MESSAGE_SIZE])
{
    if (connection->state == CONNECTION_UP && !connection->dials)
        (void)snprintf(detail, SC_MESSAGE_SIZE, "listening, %zu connected", connection->peers);
    else if (connection->state == CONNECTION_DOWN)
        (void)snprintf(detail, SC_MESSAGE_SIZE, "%s",
                       connection->failure[0] ? connection->failure : "not connected; dialling again");
    else
        (void)snprintf(detail, SC_MESSAGE_SIZE, "%s", connection->state == CONNECTION_UP ? "connected" : "dialling");
}

static void report(void *context, ReceiverSocket kind, const Connection *connection, bool new_failure)
{
    static const char *const kinds[RECEIVER_END] = {"listen", "pull", "sub"};
    static const LinkState states[] = {
        [CONNECTION_STARTING] = LINK_UNKNOWN, [CONNECTION_UP] = LINK_UP, [CONNECTION_DOWN] = LINK_DOWN};
    ZmqInlet *inlet = context;
    ScannerLink link = {.kind = connection->dials ? "publisher" : kinds[kind],
                        .state = states[connection->state],
                        .peers = connection->peers,
                        .failures = connection->failures};
    (void)snprintf(link.address, sizeof link.address, "%s", connection->endpoint);
    describe(connection, link.detail);
    if (connection->state == CONNECTION_UP)
        memcpy(link.warning, connection->failure, sizeof link.warning);
    daemon_set_scanner_link(inlet->intake.daemon, &link);
    if (new_failure && connection->failure[0]) {
        ScError error;
        error_set(&error, SC_SYSTEM, "%s %s: %s", link.kind, link.address, connection->failure);
        intake_warn(&inlet->intake, &error);
    }
}

static Receiver *open_receiver(ZmqInlet *inlet, const ScannerSettings *scanner, ScError *error)
{
    KeyPair keys;
    const bool curve = scanner->secret_key_file[0];
    if (curve && !key_pair_read(scanner->secret_key_file, &keys, error))
        return NULL;
    const ReceiverOptions options = {
        .bind = {[RECEIVER_ROUTER] = scanner->listen, [RECEIVER_PULL] = scanner->pull, [RECEIVER_SUB] = scanner->sub},
        .publishers = scanner->publishers.items,
        .publisher_count = scanner->publishers.count,
        .secret_key = curve ? &keys.secret_key : NULL,
        .access = scanner->ipc_access,
        .admits = admits,
        .report = report,
        .context = inlet,
    };
    return receiver_open(&options, monotonic_seconds(), error);
}

static void *open_inlet(DaemonContext *daemon, ScError *error)
{
    ZmqInlet *inlet = calloc(1, sizeof *inlet);
    if (!inlet) {
        error_no_memory(error);
        return NULL;
    }
    *inlet = (ZmqInlet){.intake.daemon = daemon, .unblocked_at = timestamp_now(), .has_open_scans = true};
    const Settings *settings = daemon_borrow_settings(daemon);
    inlet->receiver = open_receiver(inlet, &settings->scanner, error);
    daemon_return_settings(daemon, settings);
    if (inlet->receiver)
        return inlet;
    free(inlet);
    return NULL;
}

static void close_inlet(void *context)
{
    ZmqInlet *inlet = context;
    for (ReceiverSocket socket = RECEIVER_ROUTER; socket < RECEIVER_END; socket++) {
        if (inlet->blocked[socket].count > 0)
            log_message(LOG_WARNING, "scans that came by PULL or SUB while there was no room are not stored");
        receiver_message_free(&inlet->blocked[socket]);
    }
    receiver_close(inlet->receiver);
    free(inlet);
}

static Receipt store_message(ZmqInlet *inlet, ReceiverMessage *message, bool keep_body)
{
    crash_point("intake-received");
    zmq_msg_t *body = &message->frames[message->count - 1];
    ScanPart part;
    ScError error;
    const bool decoded = scan_part_decode(zmq_msg_data(body), zmq_msg_size(body), &part, &error);
    if (!keep_body)
        receiver_drop_body(message);
    const Receipt receipt =
        decoded ? intake_store(&inlet->intake, &part, (Origin){0}) : intake_decline(&inlet->intake, &part, &error);
    inlet->has_open_scans |= receipt.answer <= ANSWER_DUPLICATE && receipt.job == 0;
    if (receipt.answer == ANSWER_BUSY)
        inlet->unblocked_at = timestamp_now() + (Timestamp)(INTAKE_RETRY_SECONDS * MICROSECONDS);
    scan_free(&part.scan);
    return receipt;
}

static bool receive(ZmqInlet *inlet, ReceiverSocket socket, ReceiverMessage *message)
{
    ScError error;
    if (receiver_receive(inlet->receiver, socket, message, &error))
        return true;
    if (error.status != SC_OK)
        intake_warn(&inlet->intake, &error);
    return false;
}

static void serve_request(ZmqInlet *inlet)
{
    ReceiverMessage message;
    if (!receive(inlet, RECEIVER_ROUTER, &message))
        return;
    const Receipt receipt = store_message(inlet, &message, false);
    uint8_t bytes[RECEIPT_MAX_BYTES];
    ScError error;
    if (!receiver_reply(inlet->receiver, &message, bytes, receipt_encode(&receipt, bytes), &error)) {
        error_within(&error, "a receipt is lost");
        intake_warn(&inlet->intake, &error);
    }
    receiver_message_free(&message);
    crash_point("intake-acknowledged");
}

/* True if a message was dealt with. */
static bool serve_one_way(ZmqInlet *inlet, ReceiverSocket socket)
{
    ReceiverMessage *message = &inlet->blocked[socket];
    if (message->count == 0 && !receive(inlet, socket, message))
        return false;
    if (store_message(inlet, message, true).answer == ANSWER_BUSY)
        return false;
    receiver_message_free(message);
    return true;
}

static void abandon(ZmqInlet *inlet, const OpenScan *scan, double timeout)
{
    ScError error;
    error_set(&error, SC_REFUSED,
              "abandoned, as part %" PRId64 " did not come within %g s (scanner.part_timeout): send it anew",
              scan->parts, timeout);
    intake_decline(&inlet->intake, &(ScanPart){.scan = scan->names}, &error);
}

/* Gives the seconds until it must be called again. */
static double abandon_stale_scan(ZmqInlet *inlet)
{
    const Settings *settings = daemon_borrow_settings(inlet->intake.daemon);
    const double timeout = settings->scanner.part_timeout;
    daemon_return_settings(inlet->intake.daemon, settings);
    OpenScan scan;
    ScError error;
    if (store_oldest_open_scan(daemon_store(inlet->intake.daemon), &scan, &error)) {
        inlet->has_open_scans = scan.parts > 0;
        const Timestamp since = scan.changed_at > inlet->unblocked_at ? scan.changed_at : inlet->unblocked_at;
        const double left = timeout - (double)(timestamp_now() - since) / MICROSECONDS;
        if (scan.parts == 0 || left > 0)
            return scan.parts ? left : INFINITY;
        if (store_abandon_scan(daemon_store(inlet->intake.daemon), &scan.names, &error)) {
            abandon(inlet, &scan, timeout);
            return 0;
        }
    }
    intake_warn(&inlet->intake, &error);
    return INTAKE_RETRY_SECONDS;
}

static void wait_for_messages(ZmqInlet *inlet, bool requests, int descriptor, double seconds)
{
    const bool wanted[RECEIVER_END] = {
        [RECEIVER_ROUTER] = requests,
        [RECEIVER_PULL] = inlet->blocked[RECEIVER_PULL].count == 0,
        [RECEIVER_SUB] = inlet->blocked[RECEIVER_SUB].count == 0,
    };
    if (!wanted[RECEIVER_PULL] || !wanted[RECEIVER_SUB])
        seconds = fmin(seconds, INTAKE_RETRY_SECONDS);
    receiver_wait(inlet->receiver, wanted, descriptor, daemon_poll_timeout(isinf(seconds) ? DAEMON_FOREVER : seconds));
}

static void drain(ZmqInlet *inlet)
{
    const double end = monotonic_seconds() + DRAIN_SECONDS;
    for (bool busy = true; busy && monotonic_seconds() < end;) {
        wait_for_messages(inlet, false, -1, DRAIN_QUIET_SECONDS);
        busy = serve_one_way(inlet, RECEIVER_PULL);
        busy |= serve_one_way(inlet, RECEIVER_SUB);
    }
}

static void run(void *context)
{
    ZmqInlet *inlet = context;
    DaemonContext *daemon = inlet->intake.daemon;
    /* One message from each socket in turn, so that none can starve the others. */
    while (daemon_wait(daemon, WORKER_INTAKE, 0)) {
        daemon_heartbeat(daemon, WORKER_INTAKE, MESSAGE_SECONDS);
        serve_request(inlet);
        serve_one_way(inlet, RECEIVER_PULL);
        serve_one_way(inlet, RECEIVER_SUB);
        const double seconds = fmin(inlet->has_open_scans ? abandon_stale_scan(inlet) : INFINITY,
                                    receiver_tend(inlet->receiver, monotonic_seconds()));
        daemon_heartbeat(daemon, WORKER_INTAKE, DAEMON_FOREVER);
        wait_for_messages(inlet, true, daemon_wake_descriptor(daemon, WORKER_INTAKE), seconds);
    }
    drain(inlet);
}

const InletType zmq_inlet = {WORKER_INTAKE, open_inlet, run, close_inlet};
