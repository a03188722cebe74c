#include "daemon/inlets/folder_repeats.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "adapters/sources/wire/packed.h"
#include "adapters/text/file.h"
#include "core/base/error.h"
#include "daemon/log/log.h"
#include "daemon/workers/context.h"

#define REPEAT_SECONDS (24 * 3600) /* a file of another day is another order */

typedef enum {
    RELATION_NONE,
    RELATION_REPEATS, /* all of the earlier file, or its start */
    RELATION_GROWN,   /* all of it, and more */
    RELATION_MAY_BE_REST,
} Relation;

/* A copy may first give the file its whole size, which reads as zeros where nothing is written yet. */
static size_t written_size(const Buffer *file)
{
    size_t size = file->count;
    while (size > 0 && file->items[size - 1] == '\0')
        size--;
    return size;
}

static Relation relation_of(const Buffer *earlier, const Buffer *later)
{
    const size_t before = written_size(earlier), after = written_size(later), both = before < after ? before : after;
    if (!earlier->items || !later->items || memcmp(earlier->items, later->items, both) == 0)
        return after > before ? RELATION_GROWN : RELATION_REPEATS;
    const bool is_text = strlen(earlier->items) == earlier->count;
    return is_text && !strchr("\r\n", earlier->items[before - 1]) ? RELATION_MAY_BE_REST : RELATION_NONE;
}

static bool relate_to_job(Store *store, JobId job, const Buffer *later, Relation *relation, ScError *error)
{
    Scan earlier = {0};
    const bool read = !job || store_scan(store, job, &earlier, error);
    *relation = read ? relation_of(&earlier.raw.bytes, later) : RELATION_NONE;
    scan_free(&earlier);
    return read;
}

/* A job of which an attempt at delivery is on record is left to the operator. *job is then as the store has it. */
static bool withdraw(Store *store, Job *job, ScError *error)
{
    const JobRequest cancel = {
        .action = ACTION_CANCEL, .job = job->id, .by = "the watched folder, as its file was not yet whole"};
    JobId cancelled;
    if (job->note[0] || job_forbids(job, ACTION_CANCEL))
        return true;
    return (store_act(store, &cancel, &cancelled, error) || error->status == SC_REFUSED) &&
           store_job(store, job->id, job, error);
}

/* Neither it, nor a job that it copies or repeats. */
static bool is_never_cut(const Job *job)
{
    return (job->state == JOB_REFUSED || job->state == JOB_CANCELLED) && !job->note[0] && !job->delivered_at &&
           !job->resend_of && job->hold_once_fitted != HOLD_REPEAT;
}

static bool judge(Store *store, Job *earlier, const Buffer *later, JobId *repeats, ScError *error)
{
    Relation relation;
    if (!relate_to_job(store, earlier->id, later, &relation, error) ||
        (relation == RELATION_GROWN && !withdraw(store, earlier, error)))
        return false;
    /* Some software never ends its last line. Its sound files are no sign of a pause. */
    const bool is_suspect = relation == RELATION_MAY_BE_REST
                                ? earlier->state == JOB_REFUSED || earlier->summary.doubts > 0
                                : relation != RELATION_NONE && !is_never_cut(earlier);
    *repeats = is_suspect ? earlier->id : 0;
    return true;
}

bool repeats_settle(Store *store, const Scan *file, JobId *repeats, ScError *error)
{
    char id_start[SCAN_NAME_SIZE];
    memcpy(id_start, file->id, sizeof id_start);
    id_start[strlen(id_start) - 2 * (size_t)ID_DIGEST_BYTES] = '\0';
    const JobQuery last = {.scanner = file->scanner,
                           .id_start = id_start,
                           .since = timestamp_now() - (Timestamp)REPEAT_SECONDS * MICROSECONDS,
                           .limit = 1};
    Jobs jobs = {0};
    *repeats = 0;
    const bool settled = store_list(store, &last, &jobs, error) &&
                         (jobs.count == 0 || judge(store, jobs.items, &file->raw.bytes, repeats, error));
    /* A job that is pruned meanwhile, or whose scan is damaged, must not have this file refused. */
    const bool unknown = !settled && error->status == SC_REFUSED && jobs.count > 0;
    if (unknown)
        *repeats = jobs.items[0].id;
    free(jobs.items);
    return settled || unknown;
}

void followed_add(FollowedFiles *files, const FollowedFile *file)
{
    files->items[files->count++ % MOST_FOLLOWED] = *file;
}

void followed_note_claim(FollowedFiles *files, const Claim *claim)
{
    for (size_t i = 0; i < MOST_FOLLOWED; i++)
        files->items[i].replaced |= strcmp(files->items[i].claim.name, claim->name) == 0;
}

static bool take_back(const FollowedFile *file, Store *store, const char *folder, ScError *error)
{
    Job job;
    if (file->job && !(store_job(store, file->job, &job, error) && withdraw(store, &job, error)))
        return false;
    if (file->replaced)
        return error_set(error, SC_REFUSED, "a newer file has its name");
    return claim_take_back(folder, &file->claim, file->path, error);
}

/* Only growth is the writer's doing. Any other change may be a person's, who does not expect a cut. */
static bool review_changed(FollowedFile *file, Store *store, const char *folder, ScError *error)
{
    Buffer bytes = {0};
    Relation relation;
    const bool compared = file_read(file->path, RAW_MOST_FILE_BYTES, &bytes, error) &&
                          relate_to_job(store, file->job, &bytes, &relation, error);
    buffer_free(&bytes);
    if (!compared || relation == RELATION_REPEATS)
        return compared;
    if (relation != RELATION_GROWN)
        return error_set(error, SC_REFUSED, "it has not only grown");
    if (!take_back(file, store, folder, error))
        return false;
    log_message(LOG_WARNING, "%s grew after it was taken, and is taken again: raise scanner.settle_time", file->path);
    file->path[0] = '\0';
    return true;
}

void followed_review(FollowedFiles *files, Store *store, const char *folder)
{
    const double now = monotonic_seconds();
    for (FollowedFile *file = files->items; file < files->items + MOST_FOLLOWED; file++) {
        ScError error;
        if (!file->path[0] || now > file->until || !claim_has_changed(&file->claim, file->path) ||
            review_changed(file, store, folder, &error))
            continue;
        log_message(LOG_WARNING, "%s changed after it was taken, and stays there: %s", file->path, error.message);
        file->path[0] = '\0';
    }
}
