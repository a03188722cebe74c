/* The inlet for watched folders: claim a file, store it, and move it aside once its job is fitted or refused. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "adapters/sources/folder/claim.h"
#include "adapters/sources/sources.h"
#include "core/base/array.h"
#include "core/base/error.h"
#include "daemon/inlets/folder_repeats.h"
#include "daemon/inlets/inlet.h"
#include "daemon/settings/scanners.h"
#include "daemon/workers/crash_point.h"
#include "daemon/workers/intake.h"

#define LOOK_SECONDS 0.5    /* between looks, unless scanner.settle_time is shorter */
#define SILENT_SECONDS 60.0 /* after which a folder that blocks a call counts as down, until the call returns */

/* A claimed file. Without a job or a refusal it is yet to be stored. */
typedef struct {
    Claim claim;
    bool fresh; /* claimed since the daemon started, so it cannot have been stored before */
    JobId job;
    char refusal[2 * SC_MESSAGE_SIZE];
} Entry;

typedef struct {
    WatchedFolder place;
    Watch watch;
    struct {
        Entry *items; /* oldest first */
        size_t count, capacity;
    } entries;
    FollowedFiles followed;
    bool settings_say_check_end; /* either way */
    double retry_at;             /* after `busy` */
    char stuck[FILE_NAME_SIZE];  /* the file that the link's warning is about */
    ScannerLink link;
} Folder;

typedef struct {
    Intake intake;
    const Settings *settings; /* those of the start, from which the folders borrow their names */
    struct {
        Folder *items;
        size_t count, capacity;
    } folders;
    uint64_t last_claimed;
} FolderInlet;

static void close_inlet(void *context)
{
    FolderInlet *inlet = context;
    for (size_t i = 0; i < inlet->folders.count; i++) {
        watch_close(&inlet->folders.items[i].watch);
        free(inlet->folders.items[i].entries.items);
    }
    free(inlet->folders.items);
    daemon_return_settings(inlet->intake.daemon, inlet->settings);
    free(inlet);
}

/* No folder is touched here: a share that is away must not stop the start. */
static void *open_inlet(DaemonContext *daemon, ScError *error)
{
    FolderInlet *inlet = calloc(1, sizeof *inlet);
    if (!inlet) {
        error_no_memory(error);
        return NULL;
    }
    inlet->intake.daemon = daemon;
    inlet->settings = daemon_borrow_settings(daemon);
    for (WatchedFolder place; settings_watched_folder(inlet->settings, inlet->folders.count, &place);) {
        if (!LIST_RESERVE(&inlet->folders, inlet->folders.count + 1)) {
            close_inlet(inlet);
            error_no_memory(error);
            return NULL;
        }
        Folder *folder = &inlet->folders.items[inlet->folders.count++];
        *folder = (Folder){.place = place,
                           .watch = watch_open(place.directory),
                           .link = {.kind = "directory",
                                    .detail = "not looked at yet",
                                    .stale_at = monotonic_seconds() + SILENT_SECONDS}};
        (void)snprintf(folder->link.address, sizeof folder->link.address, "%s", place.directory);
        daemon_set_scanner_link(daemon, &folder->link);
    }
    return inlet;
}

static const Entry *find_entry(const Folder *folder, const Claim *claim, size_t hint)
{
    for (size_t i = 0; i < folder->entries.count; i++) {
        const Entry *entry = &folder->entries.items[(hint + i) % folder->entries.count];
        if (entry->claim.claimed == claim->claimed && strcmp(entry->claim.name, claim->name) == 0)
            return entry;
    }
    return NULL;
}

/* The folder is the record of what is claimed: on a share, a rename that was reported as failed may have happened. */
static bool list_entries(const FolderInlet *inlet, Folder *folder, size_t *foreign, ScError *error)
{
    Claims claims = {0};
    const bool listed = claims_list(folder->place.directory, store_identity(daemon_store(inlet->intake.daemon)),
                                    &claims, foreign, error);
    Entry *entries = listed ? calloc(claims.count + 1, sizeof *entries) : NULL;
    if (entries) {
        for (size_t i = 0; i < claims.count; i++) {
            const Entry *known = find_entry(folder, &claims.items[i], i);
            entries[i] = known ? *known : (Entry){.claim = claims.items[i]};
        }
        free(folder->entries.items);
        folder->entries.items = entries;
        folder->entries.count = folder->entries.capacity = claims.count;
    }
    free(claims.items);
    return listed && (entries || error_no_memory(error));
}

static void take_receipt(Entry *entry, const Receipt *receipt)
{
    if (receipt->answer == ANSWER_REFUSED)
        (void)snprintf(entry->refusal, sizeof entry->refusal, "%s\n", receipt->reason);
    else if (receipt->answer == ANSWER_DUPLICATE && entry->fresh)
        (void)snprintf(entry->refusal, sizeof entry->refusal,
                       "this file, with the same name, time and content, was job %" PRId64 " already\n"
                       "To have it cut again, re-send that job.\n",
                       receipt->job);
    else
        entry->job = receipt->job;
}

/* The job keeps the option, so that a re-send or a replay doubts the file too. */
static bool ask_to_check_end(const Folder *folder, RawInput *raw, ScError *error)
{
    SourceOptions options = {0};
    return folder->settings_say_check_end ||
           (sources_set_option(&options, "check-end", NULL, error) && source_options_attach(&options, raw, error));
}

static Receipt store_file(FolderInlet *inlet, const Folder *folder, Claim *claim)
{
    DaemonContext *daemon = inlet->intake.daemon;
    ScanPart part = {0};
    Origin origin = {.waits_since = (Timestamp)claim->saved_at};
    ScError error;
    (void)snprintf(part.scan.scanner, sizeof part.scan.scanner, "%s", folder->place.scanner);
    const bool read = claim_read(folder->place.directory, claim, &part.scan, &error) &&
                      ask_to_check_end(folder, &part.scan.raw, &error);
    daemon_heartbeat(daemon, WORKER_FOLDER, DAEMON_STORE_SECONDS);
    const Receipt receipt = read && repeats_settle(daemon_store(daemon), &part.scan, &origin.repeats, &error)
                                ? intake_store(&inlet->intake, &part, origin)
                                : intake_decline(&inlet->intake, &part, &error);
    daemon_heartbeat(daemon, WORKER_FOLDER, DAEMON_FOREVER);
    scan_free(&part.scan);
    return receipt;
}

/* False if it must be tried again later. */
static bool store_entry(FolderInlet *inlet, Folder *folder, Entry *entry)
{
    if (entry->job || entry->refusal[0])
        return true;
    if (monotonic_seconds() < folder->retry_at)
        return false;
    followed_note_claim(&folder->followed, &entry->claim);
    const Receipt receipt = store_file(inlet, folder, &entry->claim);
    take_receipt(entry, &receipt);
    if (receipt.answer != ANSWER_BUSY)
        return true;
    folder->retry_at = monotonic_seconds() + INTAKE_RETRY_SECONDS;
    memcpy(folder->link.warning, receipt.reason, sizeof folder->link.warning);
    memcpy(folder->stuck, entry->claim.name, sizeof folder->stuck);
    return false;
}

/* Whether a file can be read at all shows only when its job is fitted. A job that has been pruned is long done. */
static bool is_decided(const FolderInlet *inlet, Entry *entry)
{
    if (entry->refusal[0] || !entry->job)
        return entry->refusal[0];
    Job job;
    ScError error;
    if (!store_job(daemon_store(inlet->intake.daemon), entry->job, &job, &error))
        return error.status == SC_REFUSED;
    if (job.state == JOB_REFUSED)
        (void)snprintf(entry->refusal, sizeof entry->refusal,
                       "%s\nThis is job %" PRId64 ". To try it with other settings, re-send that job.\n", job.reason,
                       job.id);
    return job.state != JOB_RECEIVED;
}

static void warn_of_file(FolderInlet *inlet, Folder *folder, const char *name, const ScError *error)
{
    memcpy(folder->link.warning, error->message, sizeof folder->link.warning);
    memcpy(folder->stuck, name, sizeof folder->stuck);
    ScError placed = *error;
    error_within(&placed, "directory %s", folder->place.directory);
    intake_warn(&inlet->intake, &placed);
}

/* Jobs are fitted in order, so none is decided after the first that is not. */
static void move_decided_files(FolderInlet *inlet, Folder *folder, double follow_time)
{
    for (size_t i = 0; i < folder->entries.count && is_decided(inlet, &folder->entries.items[i]); i++) {
        const Entry *entry = &folder->entries.items[i];
        FollowedFile moved = {.claim = entry->claim, .job = entry->job, .until = monotonic_seconds() + follow_time};
        const char *reason = entry->refusal[0] ? entry->refusal : NULL;
        ScError error;
        for (size_t later = i + 1; later < folder->entries.count; later++)
            moved.replaced |= strcmp(folder->entries.items[later].claim.name, entry->claim.name) == 0;
        crash_point("folder-decided");
        if (!claim_finish(folder->place.directory, &entry->claim, reason, moved.path, &error)) {
            warn_of_file(inlet, folder, entry->claim.name, &error);
            continue;
        }
        crash_point("folder-moved");
        followed_add(&folder->followed, &moved);
    }
}

/* A warning about a file lasts until that file has gone or is stored. */
static void review_warning(Folder *folder, size_t foreign)
{
    bool stuck = false;
    for (size_t i = 0; i < folder->watch.files.count; i++)
        stuck = stuck || strcmp(folder->watch.files.items[i].name, folder->stuck) == 0;
    for (size_t i = 0; i < folder->entries.count; i++) {
        const Entry *entry = &folder->entries.items[i];
        stuck = stuck || (!entry->job && strcmp(entry->claim.name, folder->stuck) == 0);
    }
    if (stuck)
        return;
    folder->stuck[0] = folder->link.warning[0] = '\0';
    if (foreign > 0)
        (void)snprintf(folder->link.warning, sizeof folder->link.warning,
                       "taken/ has files of another daemon, or of a job store that was replaced: %zu", foreign);
}

/* False if there is no file to take, or no room for it. */
static bool take_next_file(FolderInlet *inlet, Folder *folder, double settled_since)
{
    Sighting file;
    if (!LIST_RESERVE(&folder->entries, folder->entries.count + 1) ||
        !watch_next(&folder->watch, settled_since, monotonic_seconds(), &file))
        return false;
    const uint64_t now = (uint64_t)timestamp_now();
    inlet->last_claimed = now > inlet->last_claimed ? now : inlet->last_claimed + 1;
    Entry entry = {
        .claim = {.owner = store_identity(daemon_store(inlet->intake.daemon)), .claimed = inlet->last_claimed},
        .fresh = true};
    ScError error;
    if (!claim_make(folder->place.directory, &file, &entry.claim, &error)) {
        if (error.status != SC_REFUSED)
            warn_of_file(inlet, folder, file.name, &error);
        return true;
    }
    crash_point("folder-claimed");
    folder->entries.items[folder->entries.count++] = entry;
    return store_entry(inlet, folder, &folder->entries.items[folder->entries.count - 1]);
}

static void report(const FolderInlet *inlet, Folder *folder, const ScError *failure)
{
    ScannerLink *link = &folder->link;
    link->failures += failure && link->state != LINK_DOWN;
    link->state = failure ? LINK_DOWN : LINK_UP;
    link->stale_at = monotonic_seconds() + SILENT_SECONDS;
    if (failure)
        memcpy(link->detail, failure->message, sizeof link->detail);
    else
        (void)snprintf(link->detail, sizeof link->detail, "watching, %zu waiting", folder->watch.files.count);
    daemon_set_scanner_link(inlet->intake.daemon, link);
}

/* True if it stopped only to give the other folders their turn. */
static bool serve_folder(FolderInlet *inlet, Folder *folder, const char *pattern, const ScannerSettings *scanner)
{
    const double start = monotonic_seconds();
    size_t foreign = 0;
    ScError error;
    if (!watch_look(&folder->watch, pattern, start, &error) || !list_entries(inlet, folder, &foreign, &error)) {
        report(inlet, folder, &error);
        return false;
    }
    review_warning(folder, foreign);
    followed_review(&folder->followed, daemon_store(inlet->intake.daemon), folder->place.directory);
    folder->settings_say_check_end = source_settings_have(&scanner->source, "check-end");
    bool go_on = true;
    for (size_t i = 0; go_on && i < folder->entries.count; i++)
        go_on = !daemon_is_stopping(inlet->intake.daemon) && store_entry(inlet, folder, &folder->entries.items[i]);
    const double turn_ends = monotonic_seconds() + LOOK_SECONDS;
    while (go_on && monotonic_seconds() < turn_ends)
        go_on = take_next_file(inlet, folder, start - scanner->settle_time);
    move_decided_files(inlet, folder, scanner->part_timeout);
    report(inlet, folder, NULL);
    return go_on;
}

static void run(void *context)
{
    FolderInlet *inlet = context;
    DaemonContext *daemon = inlet->intake.daemon;
    for (double pause = 0; daemon_wait(daemon, WORKER_FOLDER, inlet->folders.count ? pause : DAEMON_FOREVER);) {
        const Settings *settings = daemon_borrow_settings(daemon);
        pause = fmin(LOOK_SECONDS, settings->scanner.settle_time);
        WatchedFolder place; /* a reload may change its pattern, but not the list of folders */
        for (size_t i = 0; settings_watched_folder(settings, i, &place); i++) {
            const Settings own = settings_for_scanner(settings, place.scanner);
            pause = serve_folder(inlet, &inlet->folders.items[i], place.pattern, &own.scanner) ? 0 : pause;
        }
        daemon_return_settings(daemon, settings);
    }
}

const InletType folder_inlet = {WORKER_FOLDER, open_inlet, run, close_inlet};
