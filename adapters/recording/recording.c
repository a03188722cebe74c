#include "adapters/recording/recording.h"

#include <endian.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "adapters/sources/wire/message.h"
#include "adapters/text/utf8.h"
#include "core/base/array.h"
#include "core/base/error.h"
#include "recording.pb-c.h"

typedef Scancut__Recording__V1__Record Record;
typedef Scancut__Recording__V1__Job JobMessage;
typedef Scancut__Recording__V1__Step StepMessage;
typedef Scancut__Recording__V1__Summary SummaryMessage;

enum {
    FORMAT_VERSION = 1,
    LARGEST_RECORD = 1 << 30, /* far above the largest scan with its program, and within protobuf's own limit */
    READ_STEP = 1 << 16,      /* a damaged length then costs no more memory than the file has bytes */
};

/* The line end shows a file that was copied as text. */
static const char magic[] = "scancut recording\n";

/* Little-endian. */
typedef struct {
    uint32_t size, checksum;
} RecordHead;

void recorded_job_free(RecordedJob *job)
{
    buffer_free(&job->scan);
    buffer_free(&job->settings);
    buffer_free(&job->program);
    buffer_free(&job->report);
    buffer_free(&job->edits);
    free(job->history.items);
    *job = (RecordedJob){0};
}

static uint32_t checksum_of(const Buffer *bytes)
{
    return (uint32_t)crc32_z(0, (const Bytef *)bytes->items, bytes->count);
}

static bool put(Recording *recording, const void *bytes, size_t size, ScError *error)
{
    return fwrite(bytes, 1, size, recording->file) == size ||
           error_set(error, SC_SYSTEM, "cannot write the recording: %s", strerror(errno));
}

static bool put_record(Recording *recording, const Record *record, ScError *error)
{
    if (protobuf_c_message_get_packed_size(&record->base) > LARGEST_RECORD)
        return error_set(error, SC_REFUSED, "a job is too large for a recording");
    Buffer bytes = {0};
    message_append(&bytes, &record->base);
    const RecordHead head = {htole32((uint32_t)bytes.count), htole32(checksum_of(&bytes))};
    const bool written = (!bytes.failed || error_no_memory(error)) && put(recording, &head, sizeof head, error) &&
                         put(recording, bytes.items, bytes.count, error);
    buffer_free(&bytes);
    return written;
}

bool recording_begin(Recording *recording, FILE *file, ScError *error)
{
    *recording = (Recording){.file = file, .release = SC_VERSION};
    const uint32_t version = htole32(FORMAT_VERSION);
    Scancut__Recording__V1__Start start = SCANCUT__RECORDING__V1__START__INIT;
    start.release = recording->release;
    Record record = SCANCUT__RECORDING__V1__RECORD__INIT;
    record.kind_case = SCANCUT__RECORDING__V1__RECORD__KIND_START;
    record.start = &start;
    return put(recording, magic, strlen(magic), error) && put(recording, &version, sizeof version, error) &&
           put_record(recording, &record, error);
}

bool recording_end(Recording *recording, ScError *error)
{
    Scancut__Recording__V1__End end = SCANCUT__RECORDING__V1__END__INIT;
    end.jobs = recording->jobs;
    Record record = SCANCUT__RECORDING__V1__RECORD__INIT;
    record.kind_case = SCANCUT__RECORDING__V1__RECORD__KIND_END;
    record.end = &end;
    return put_record(recording, &record, error);
}

static ProtobufCBinaryData bytes_of(const Buffer *buffer)
{
    return (ProtobufCBinaryData){buffer->count, (uint8_t *)buffer->items};
}

static SummaryMessage summary_message(const JobSummary *summary)
{
    SummaryMessage message = SCANCUT__RECORDING__V1__SUMMARY__INIT;
    message.lines = summary->lines;
    message.arcs = summary->arcs;
    message.corners = summary->corners;
    message.set_aside = summary->dropped;
    message.tolerance = summary->tolerance;
    message.max_deviation = summary->max_deviation;
    message.doubts = summary->doubts;
    message.stand_off = summary->stand_off;
    message.fit_seconds = summary->fit_seconds;
    message.extension = (char *)summary->extension;
    return message;
}

static bool put_job(Recording *recording, const RecordedJob *job, StepMessage **history, ScError *error)
{
    SummaryMessage summary = summary_message(&job->summary);
    JobMessage message = SCANCUT__RECORDING__V1__JOB__INIT;
    message.number = job->id;
    message.resend_of = job->resend_of;
    message.scan = bytes_of(&job->scan);
    message.settings = job->settings.items;
    message.edits = job->edits.items;
    message.program = bytes_of(&job->program);
    message.report = bytes_of(&job->report);
    message.refusal = (char *)job->refusal;
    message.summary = &summary;
    message.history = history;
    message.n_history = job->history.count;
    Record record = SCANCUT__RECORDING__V1__RECORD__INIT;
    record.kind_case = SCANCUT__RECORDING__V1__RECORD__KIND_JOB;
    record.job = &message;
    return put_record(recording, &record, error);
}

bool recording_write(Recording *recording, const RecordedJob *job, ScError *error)
{
    StepMessage *steps = calloc(job->history.count + 1, sizeof *steps);
    StepMessage **history = calloc(job->history.count + 1, sizeof(StepMessage *));
    for (size_t i = 0; steps && history && i < job->history.count; i++) {
        history[i] = &steps[i];
        scancut__recording__v1__step__init(&steps[i]);
        steps[i].time_us = job->history.items[i].at;
        steps[i].state = job->history.items[i].state;
        steps[i].reason = job->history.items[i].reason;
    }
    const bool written = steps && history ? put_job(recording, job, history, error) : error_no_memory(error);
    free(steps);
    free(history);
    recording->jobs += written;
    return written;
}

static bool broken(const Recording *recording, const char *how, ScError *error)
{
    if (ferror(recording->file))
        return error_set(error, SC_SYSTEM, "cannot read the recording: %s", strerror(errno));
    return error_set(error, SC_REFUSED, "the recording is %s after %" PRIu64 " whole job%s", how, recording->jobs,
                     recording->jobs == 1 ? "" : "s");
}

static bool get(Recording *recording, void *bytes, size_t size, ScError *error)
{
    return fread(bytes, 1, size, recording->file) == size || broken(recording, "truncated", error);
}

static bool get_checked_bytes(Recording *recording, Buffer *bytes, ScError *error)
{
    RecordHead head;
    if (!get(recording, &head, sizeof head, error))
        return false;
    const size_t size = le32toh(head.size);
    /* No record is empty; zeros are what a power cut leaves at the end of a file. */
    if (size == 0 || size > LARGEST_RECORD)
        return broken(recording, "damaged", error);
    while (bytes->count < size) {
        const size_t step = size - bytes->count < READ_STEP ? size - bytes->count : READ_STEP;
        if (!buffer_reserve(bytes, step, error) || !get(recording, bytes->items + bytes->count, step, error))
            return false;
        bytes->count += step;
    }
    return checksum_of(bytes) == le32toh(head.checksum) || broken(recording, "damaged", error);
}

static Record *get_record(Recording *recording, ScError *error)
{
    Buffer bytes = {0};
    Record *record = NULL;
    if (get_checked_bytes(recording, &bytes, error)) {
        record = scancut__recording__v1__record__unpack(NULL, bytes.count, (const uint8_t *)bytes.items);
        if (!record)
            broken(recording, "damaged", error);
    }
    buffer_free(&bytes);
    return record;
}

bool recording_open(Recording *recording, FILE *file, ScError *error)
{
    *recording = (Recording){.file = file};
    char start[sizeof magic - 1];
    const size_t size = fread(start, 1, sizeof start, file);
    if (memcmp(start, magic, size) != 0)
        return error_set(error, SC_REFUSED, "not a scancut recording; 'scancut export' makes one");
    uint32_t version;
    if (!get(recording, &version, sizeof version, error))
        return false;
    if (le32toh(version) != FORMAT_VERSION)
        return error_set(error, SC_REFUSED,
                         "the recording has format version %" PRIu32 ", and this scancut reads only version %d",
                         le32toh(version), FORMAT_VERSION);
    Record *record = get_record(recording, error);
    if (!record)
        return false;
    const bool starts = record->kind_case == SCANCUT__RECORDING__V1__RECORD__KIND_START;
    if (starts)
        utf8_copy_printable(recording->release, sizeof recording->release, record->start->release);
    scancut__recording__v1__record__free_unpacked(record, NULL);
    return starts || broken(recording, "damaged", error);
}

static JobSummary summary_from(const SummaryMessage *message)
{
    JobSummary summary = {.lines = message->lines,
                          .arcs = message->arcs,
                          .corners = message->corners,
                          .dropped = message->set_aside,
                          .tolerance = message->tolerance,
                          .max_deviation = message->max_deviation,
                          .doubts = message->doubts,
                          .stand_off = message->stand_off,
                          .fit_seconds = message->fit_seconds};
    (void)snprintf(summary.extension, sizeof summary.extension, "%s", message->extension);
    return summary;
}

static void copy_bytes(Buffer *to, const void *bytes, size_t size)
{
    if (size > 0)
        buffer_append(to, bytes, size);
}

static bool job_from(const JobMessage *message, RecordedJob *job, ScError *error)
{
    *job = (RecordedJob){.id = message->number, .resend_of = message->resend_of};
    copy_bytes(&job->scan, message->scan.data, message->scan.len);
    copy_bytes(&job->settings, message->settings, strlen(message->settings));
    copy_bytes(&job->edits, message->edits, strlen(message->edits));
    copy_bytes(&job->program, message->program.data, message->program.len);
    copy_bytes(&job->report, message->report.data, message->report.len);
    (void)snprintf(job->refusal, sizeof job->refusal, "%s", message->refusal);
    if (message->summary)
        job->summary = summary_from(message->summary);
    bool whole =
        !job->scan.failed && !job->settings.failed && !job->program.failed && !job->report.failed && !job->edits.failed;
    for (size_t i = 0; whole && i < message->n_history; i++) {
        JobStep step = {.at = message->history[i]->time_us, .state = (JobState)message->history[i]->state};
        (void)snprintf(step.reason, sizeof step.reason, "%s", message->history[i]->reason);
        whole = LIST_PUSH(&job->history, step);
    }
    if (!whole)
        recorded_job_free(job);
    return whole || error_no_memory(error);
}

static bool ends_well(Recording *recording, uint64_t jobs, ScError *error)
{
    if (jobs != recording->jobs)
        return broken(recording, "damaged", error);
    return fgetc(recording->file) == EOF || broken(recording, "followed by other data", error);
}

RecordingRead recording_read(Recording *recording, RecordedJob *job, ScError *error)
{
    for (Record *record; (record = get_record(recording, error));) {
        const bool is_job = record->kind_case == SCANCUT__RECORDING__V1__RECORD__KIND_JOB;
        const bool is_end = record->kind_case == SCANCUT__RECORDING__V1__RECORD__KIND_END;
        RecordingRead result = RECORDING_BROKEN;
        if (is_job && job_from(record->job, job, error)) {
            recording->jobs++;
            result = RECORDING_JOB;
        } else if (is_end && ends_well(recording, record->end->jobs, error)) {
            result = RECORDING_END;
        }
        scancut__recording__v1__record__free_unpacked(record, NULL);
        if (is_job || is_end)
            return result;
    }
    return RECORDING_BROKEN;
}
