/* Over a socket on the child's standard input go the settings as text, the edits, the scan's message, the size of its
 * further raw input, and that input's frames, which the child unpacks while the next are read. Back come a FitOutcome
 * and its attachments. Both ends are the same program, so plain structs can be sent as they are. */
#include "daemon/workers/fit_process.h"

#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "adapters/store/stored_scan.h"
#include "core/base/array.h"
#include "core/base/error.h"
#include "daemon/job/outcome.h"
#include "daemon/workers/context.h"

enum {
    TRANSFER_SECONDS = 30, /* of silence within a request or an answer, which are only being copied */
    IDLE_MS = 500,         /* after which the child gives its memory back; within a burst it is reused */
};

static bool send_bytes(int socket, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count = send(socket, (const char *)bytes + done, size - done, MSG_NOSIGNAL);
        if (count < 0 && errno != EINTR)
            return false;
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

static bool receive_bytes(int socket, void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count = recv(socket, (char *)bytes + done, size - done, 0);
        if (count == 0 || (count < 0 && errno != EINTR))
            return false;
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

static bool send_buffer(int socket, const Buffer *buffer)
{
    return send_bytes(socket, &buffer->count, sizeof buffer->count) && send_bytes(socket, buffer->items, buffer->count);
}

/* Replaces what the buffer holds. The caller frees it whatever happens. */
static bool receive_buffer(int socket, Buffer *buffer)
{
    size_t size;
    buffer->count = 0;
    if (!receive_bytes(socket, &size, sizeof size))
        return false;
    if (size == 0)
        return true;
    if (!buffer_reserve(buffer, size, NULL))
        return false;
    buffer->count = size;
    buffer->items[size] = '\0';
    return receive_bytes(socket, buffer->items, size);
}

/* Gives 0 or an errno. The child inherits the daemon's blocked signals, so a stop is the daemon's to carry out. */
static int spawn_on(int socket, pid_t *pid)
{
    static char *const arguments[] = {"scancut", "serve", FIT_PROCESS_ARGUMENT, NULL};
    posix_spawn_file_actions_t actions;
    int failure = posix_spawn_file_actions_init(&actions);
    if (failure)
        return failure;
    failure = posix_spawn_file_actions_adddup2(&actions, socket, STDIN_FILENO);
    if (!failure)
        failure = posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
    /* That path is the running program even after an upgrade has replaced its file. */
    if (!failure)
        failure = posix_spawn(pid, "/proc/self/exe", &actions, NULL, arguments, environ);
    (void)posix_spawn_file_actions_destroy(&actions);
    return failure;
}

static bool start(FitProcess *process, ScError *error)
{
    int ends[2];
    int failure = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0 ? 0 : errno;
    if (!failure) {
        const struct timeval limit = {.tv_sec = TRANSFER_SECONDS};
        (void)setsockopt(ends[0], SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit);
        (void)setsockopt(ends[0], SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit);
        process->socket = ends[0];
        failure = spawn_on(ends[1], &process->pid);
        (void)close(ends[1]);
        if (failure)
            (void)close(ends[0]);
    }
    if (failure)
        *process = (FitProcess){0};
    return !failure || error_set(error, SC_SYSTEM, "cannot start the fitting process: %s", strerror(failure));
}

/* Gives the status of waitpid(). That of a child which is already dying stays its own. */
static int reap(FitProcess *process)
{
    int status = 0;
    (void)kill(process->pid, SIGKILL);
    while (waitpid(process->pid, &status, 0) < 0 && errno == EINTR)
        continue;
    (void)close(process->socket);
    *process = (FitProcess){0};
    return status;
}

void fit_process_end(FitProcess *process)
{
    if (process->pid)
        (void)reap(process);
}

static bool report_death(FitProcess *process, ScError *error)
{
    const int status = reap(process);
    if (!WIFSIGNALED(status))
        return error_set(error, SC_SYSTEM, "the fitting process exited with status %d", WEXITSTATUS(status));
    if (WTERMSIG(status) == SIGKILL)
        return error_set(error, SC_SYSTEM, "the fitting process was killed, perhaps for lack of memory");
    return error_set(error, SC_SYSTEM, "the fitting process crashed: %s", sigdescr_np(WTERMSIG(status)));
}

/* From its greeting on, the child is sure to die with the daemon. */
static bool await_greeting(FitProcess *process, ScError *error)
{
    char greeting;
    return receive_bytes(process->socket, &greeting, sizeof greeting) || report_death(process, error);
}

static bool send_scan(FitProcess *process, StoredScan *scan, ScError *error)
{
    bool sent = send_buffer(process->socket, &scan->message) &&
                send_bytes(process->socket, &scan->raw_left, sizeof scan->raw_left);
    while (sent && scan->raw_left > 0) {
        if (!stored_scan_next_frame(scan, error)) {
            fit_process_end(process);
            return false;
        }
        sent = send_buffer(process->socket, &scan->frame);
    }
    return (sent && send_buffer(process->socket, &(Buffer){0})) || report_death(process, error);
}

bool fit_process_begin(FitProcess *process, const FitRequest *request, ScError *error)
{
    if (process->pid && fit_process_wait(process, -1, 0)) /* it died while idle */
        fit_process_end(process);
    Buffer text = {0};
    StoredScan scan;
    const bool ok = stored_scan_open(request->store, request->job, &scan, error) &&
                    settings_write(request->settings, &text, error) &&
                    (process->pid || (start(process, error) && await_greeting(process, error))) &&
                    ((send_buffer(process->socket, &text) && send_buffer(process->socket, request->edits)) ||
                     report_death(process, error)) &&
                    send_scan(process, &scan, error);
    stored_scan_close(&scan);
    buffer_free(&text);
    return ok;
}

bool fit_process_wait(const FitProcess *process, int descriptor, double seconds)
{
    struct pollfd events[] = {{process->socket, POLLIN, 0}, {descriptor, POLLIN, 0}};
    return poll(events, COUNT_OF(events), daemon_poll_timeout(seconds > 0 ? seconds : 0)) > 0 && events[0].revents;
}

bool fit_process_collect(FitProcess *process, FitOutcome *outcome, ScError *error)
{
    bool whole = receive_bytes(process->socket, outcome, sizeof *outcome);
    memset(outcome->attachments, 0, sizeof outcome->attachments);
    for (size_t i = 0; whole && i < COUNT_OF(outcome->attachments); i++)
        whole = receive_buffer(process->socket, &outcome->attachments[i]);
    if (!whole)
        outcome_free(outcome);
    return whole || report_death(process, error);
}

/* The child's side of a request. */
typedef struct {
    Buffer settings, edits;
    Scan scan;
    bool is_sound; /* else the scan cannot be read, for this reason: */
    ScError error;
} Received;

/* False if the daemon has gone. A scan that cannot be read is still received to its end. */
static bool receive_scan(int socket, Received *request)
{
    Buffer bytes = {0}, *raw = &request->scan.raw.bytes;
    ScError *error = &request->error;
    size_t raw_size;
    bool going = receive_buffer(socket, &bytes) && receive_bytes(socket, &raw_size, sizeof raw_size);
    bool sound = going && scan_decode(bytes.items, bytes.count, &request->scan, error) &&
                 (raw_size == 0 || buffer_reserve(raw, raw_size, error));
    while ((going = going && receive_buffer(socket, &bytes)) && bytes.count > 0)
        sound = sound && frame_unpack(wire_bytes_of(&bytes), raw, error);
    buffer_free(&bytes);
    request->is_sound = sound || error_within(error, "its scan cannot be read");
    return going;
}

static void fit(Received *request, FitOutcome *outcome)
{
    Settings settings;
    if (request->is_sound &&
        settings_parse(request->settings.items, request->settings.count, "the settings", &settings, &request->error)) {
        const double start = monotonic_seconds();
        outcome_of_scan(&request->scan, &request->edits, &settings, outcome);
        outcome->summary.fit_seconds = monotonic_seconds() - start;
        settings_free(&settings);
    } else {
        *outcome = (FitOutcome){.state = JOB_REFUSED};
        memcpy(outcome->reason, request->error.message, sizeof outcome->reason);
    }
}

static bool serve_request(int socket)
{
    Received request = {0};
    FitOutcome outcome = {0};
    bool ok = receive_buffer(socket, &request.settings) && receive_buffer(socket, &request.edits) &&
              receive_scan(socket, &request);
    if (ok)
        fit(&request, &outcome);
    ok = ok && send_bytes(socket, &outcome, sizeof outcome);
    for (size_t i = 0; ok && i < COUNT_OF(outcome.attachments); i++)
        ok = send_buffer(socket, &outcome.attachments[i]);
    outcome_free(&outcome);
    buffer_free(&request.settings);
    buffer_free(&request.edits);
    scan_free(&request.scan);
    return ok;
}

/* When the unit runs out of memory, the kernel is to kill this process and not the daemon. */
static void volunteer_for_oom_kill(void)
{
    const int file = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);
    if (file >= 0) {
        (void)dprintf(file, "1000");
        (void)close(file);
    }
}

bool fit_process_serve(void)
{
    struct stat input;
    if (fstat(STDIN_FILENO, &input) != 0 || !S_ISSOCK(input.st_mode))
        return false;
    (void)prctl(PR_SET_PDEATHSIG, SIGKILL);
    (void)prctl(PR_SET_NAME, "scancut-fit");
    (void)mallopt(M_ARENA_MAX, 1); /* malloc_trim() cannot return all that the arenas of fitting threads would keep */
    volunteer_for_oom_kill();
    const bool greeted = send_bytes(STDIN_FILENO, "", 1);
    while (greeted && serve_request(STDIN_FILENO)) {
        if (poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, IDLE_MS) == 0)
            (void)malloc_trim(0);
    }
    return true;
}
