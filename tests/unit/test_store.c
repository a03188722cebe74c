#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include "adapters/store/fitting.h"
#include "adapters/store/intake.h"
#include "adapters/store/queue.h"
#include "adapters/store/schema.h"
#include "core/base/array.h"

#define FOLDER_PATTERN "/tmp/scancut-store-XXXXXX"

static char folder[sizeof FOLDER_PATTERN];
static Store *store;
static ScError error;
static int steps_seen;

static void count_step(void *context, const Job *job)
{
    (void)context;
    (void)job;
    steps_seen++;
}

static int open_store(void **state)
{
    (void)state;
    memcpy(folder, FOLDER_PATTERN, sizeof folder);
    store = mkdtemp(folder) ? store_open(folder, STORE_CREATE, &error) : NULL;
    if (store)
        store_observe(store, count_step, NULL);
    steps_seen = 0;
    return !store;
}

static int remove_store(void **state)
{
    (void)state;
    store_close(store);
    char path[2 * sizeof folder];
    (void)snprintf(path, sizeof path, "%s/jobs.db", folder);
    return unlink(path) || rmdir(folder);
}

static bool receive_part(int id, size_t count, uint32_t number, bool more, Admission *admission)
{
    ScPoint *points = calloc(count, sizeof *points);
    ScContour contour = {.points = points, .count = count};
    ScanPart part = {.scan.contours = {&contour, 1, 1}, .number = number, .more = more};
    (void)snprintf(part.scan.id, sizeof part.scan.id, "%d", id);
    const bool stored = store_receive(store, &part, (Origin){0}, admission, &error);
    free(points);
    return stored;
}

static JobId receive(int id)
{
    Admission admission;
    assert_true(receive_part(id, 1000, 0, false, &admission));
    return admission.job;
}

static JobId fit(JobId id)
{
    assert_true(store_record_fit(store, id, &(FitOutcome){.state = JOB_FITTED}, &error));
    return id;
}

static bool act(JobAction action, JobId id)
{
    JobId result;
    return store_act(store, &(JobRequest){.action = action, .job = id, .by = "a test"}, &result, &error);
}

static JobId next_delivery(void)
{
    Job job;
    assert_true(store_next_delivery(store, &job, &error));
    return job.id;
}

static Job job_now(JobId id)
{
    Job job;
    assert_true(store_job(store, id, &job, &error));
    return job;
}

static bool intend(JobId id)
{
    const Job job = job_now(id);
    return store_intend_delivery(store, &job, "note", "", &error);
}

static JobId refit(JobId id, const char *edits)
{
    JobId result;
    const JobRequest request = {.action = ACTION_REFIT, .job = id, .by = "a test", .edits = edits};
    return store_act(store, &request, &result, &error) ? result : 0;
}

static void record_program(JobId id, JobState state, const char *program)
{
    FitOutcome outcome = {.state = state, .reason = "why"};
    outcome.attachments[ATTACHMENT_PROGRAM] = (Buffer){.items = (char *)program, .count = strlen(program)};
    assert_true(store_record_fit(store, id, &outcome, &error));
}

static void assert_attached(JobId id, JobAttachment which, const char *text)
{
    Buffer bytes = {0};
    assert_true(store_attachment(store, id, which, &bytes, &error));
    assert_string_equal(bytes.count ? bytes.items : "", text);
    buffer_free(&bytes);
}

static JobId next_unfitted(void)
{
    Job job;
    assert_true(store_next_unfitted(store, &job, &error));
    return job.id;
}

static void run_sql(const char *sql)
{
    assert_int_equal(sqlite3_exec(store->database, sql, NULL, NULL, NULL), SQLITE_OK);
}

static void delivery_waits_for_an_earlier_job_that_is_unfitted_or_held(void **state)
{
    (void)state;
    receive(1);
    fit(receive(2));
    assert_int_equal(next_delivery(), 0);
    fit(1);
    assert_int_equal(next_delivery(), 1);
    assert_true(intend(1));
    assert_true(store_hold_unknown(store, 1, "", &error));
    assert_int_equal(next_delivery(), 0);
    assert_true(act(ACTION_RELEASE, 1));
    assert_string_equal(job_now(1).note, "note");
    assert_true(store_record_delivered(store, 1, "", &error));
    assert_int_equal(next_delivery(), 2);
}

static void a_cancel_and_an_intent_cannot_both_succeed(void **state)
{
    (void)state;
    assert_true(act(ACTION_CANCEL, fit(receive(1))));
    assert_false(intend(1));
    assert_int_equal(error.status, SC_REFUSED);
    assert_true(intend(fit(receive(2))));
    assert_false(act(ACTION_CANCEL, 2));
    assert_true(store_withdraw_intent(store, 2, "", &error));
    assert_true(act(ACTION_CANCEL, 2));
}

static void a_job_that_ages_at_the_last_moment_gets_no_intent(void **state)
{
    (void)state;
    store_set_limits(store, &(StoreLimits){.max_age = 3600});
    fit(receive(1));
    assert_int_equal(next_delivery(), 1);
    run_sql("UPDATE jobs SET fresh_at = fresh_at - 3600e6");
    assert_false(intend(1));
    assert_int_equal(job_now(1).hold, HOLD_AGE);
    assert_true(act(ACTION_RELEASE, 1));
    assert_int_equal(next_delivery(), 1);
}

static void a_job_from_before_the_clock_was_set_back_is_held(void **state)
{
    (void)state;
    store_set_limits(store, &(StoreLimits){.max_age = 3600});
    fit(receive(1));
    run_sql("UPDATE jobs SET fresh_at = fresh_at + 86400e6");
    assert_int_equal(next_delivery(), 0);
    assert_int_equal(job_now(1).hold, HOLD_AGE);
}

static void a_scan_is_in_the_queue_at_most_once(void **state)
{
    (void)state;
    assert_true(act(ACTION_CANCEL, receive(1)));
    assert_true(act(ACTION_RESEND, 1));
    assert_false(act(ACTION_RESEND, 1));
    const Job original = job_now(1), copy = job_now(2);
    assert_true(job_just_resent(&original) && !job_just_resent(&copy));
    assert_int_equal(original.state, JOB_CANCELLED);
}

static void an_edited_job_keeps_its_place_and_cannot_go_before_its_fit(void **state)
{
    (void)state;
    record_program(receive(1), JOB_HELD, "old");
    fit(receive(2));
    assert_int_equal(refit(1, "circle 1\n"), 1);
    assert_int_equal(job_now(1).state, JOB_HELD);
    assert_false(act(ACTION_RELEASE, 1) || refit(1, ""));
    assert_int_equal(next_unfitted(), 1);
    record_program(1, JOB_FITTED, "new");
    assert_int_equal(job_now(1).hold, HOLD_EDIT);
    assert_int_equal(next_unfitted() + next_delivery(), 0);
    assert_attached(1, ATTACHMENT_PROGRAM, "new");
    assert_attached(1, ATTACHMENT_EDITS, "circle 1\n");
    assert_true(act(ACTION_RELEASE, 1));
    assert_int_equal(next_delivery(), 1);
}

static void an_edit_that_is_refused_or_cancelled_changes_nothing(void **state)
{
    (void)state;
    record_program(receive(1), JOB_HELD, "old");
    refit(1, "circle 1\n");
    record_program(1, JOB_REFUSED, "");
    assert_int_equal(job_now(1).hold, HOLD_APPROVAL);
    assert_string_equal(job_now(1).reason, "the edit was not applied: why");
    assert_true(refit(1, "circle 1\n") && act(ACTION_CANCEL, 1));
    assert_int_equal(next_unfitted(), 0);
    assert_false(store_record_fit(store, 1, &(FitOutcome){.state = JOB_FITTED}, &error));
    assert_attached(1, ATTACHMENT_PROGRAM, "old");
    assert_attached(1, ATTACHMENT_EDITS, "");
}

static void a_job_that_the_cutter_may_have_cannot_be_edited(void **state)
{
    (void)state;
    assert_false(refit(fit(receive(1)), ""));
    assert_true(intend(1));
    assert_false(refit(1, ""));
    assert_true(store_hold_unknown(store, 1, "", &error));
    assert_false(refit(1, ""));
    assert_true(act(ACTION_RELEASE, 1));
    store_set_limits(store, &(StoreLimits){.max_age = 3600});
    run_sql("UPDATE jobs SET fresh_at = fresh_at - 3600e6");
    assert_int_equal(next_delivery(), 0);
    assert_false(refit(1, ""));
    assert_non_null(strstr(error.message, "the cutter may have it"));
}

static void a_program_that_was_prepared_before_an_edit_gets_no_intent(void **state)
{
    (void)state;
    store_set_limits(store, &(StoreLimits){.max_age = 3600});
    const Job prepared = job_now(fit(receive(1)));
    run_sql("UPDATE jobs SET fresh_at = fresh_at - 3600e6");
    assert_int_equal(next_delivery(), 0);
    fit(refit(1, "circle 1\n"));
    assert_int_equal(job_now(1).hold, HOLD_AGE);
    assert_true(act(ACTION_RELEASE, 1));
    assert_false(store_intend_delivery(store, &prepared, "note", "", &error));
    assert_int_equal(error.status, SC_REFUSED);
    assert_true(intend(1));
}

static void a_copy_respects_the_limit_of_the_queue(void **state)
{
    (void)state;
    store_set_limits(store, &(StoreLimits){.max_queue = 1});
    assert_true(act(ACTION_CANCEL, receive(1)));
    receive(2);
    assert_false(act(ACTION_RESEND, 1) || refit(1, ""));
    assert_non_null(strstr(error.message, "jobs.max_queue"));
    assert_true(act(ACTION_CANCEL, 2) && act(ACTION_RESEND, 1));
}

static void a_full_database_leaves_no_trace_of_the_failed_step(void **state)
{
    (void)state;
    receive(1);
    run_sql("PRAGMA max_page_count = 1");
    Admission admission;
    assert_false(receive_part(2, 1000, 0, false, &admission));
    assert_int_equal(error.status, SC_SYSTEM);
    assert_non_null(strstr(error.message, "disk is full"));
    assert_int_equal(steps_seen, 1);
    run_sql("PRAGMA max_page_count = 100000");
    assert_true(receive_part(2, 1000, 0, false, &admission));
    assert_true(admission.job == 2 && !admission.duplicate);
}

static void parts_together_may_not_pass_the_limit(void **state)
{
    (void)state;
    Admission admission;
    assert_true(receive_part(1, 10, 0, true, &admission));
    assert_false(receive_part(1, SC_MAX_POINTS - 9, 1, true, &admission));
    assert_non_null(strstr(error.message, "the limit is 2000000"));
    run_sql("PRAGMA synchronous = OFF");
    for (int id = 2; id <= 1001; id++)
        assert_int_equal(receive_part(id, 1, 0, true, &admission), id <= 1000);
    assert_non_null(strstr(error.message, "waiting for parts: the limit is 1000"));
}

static void pruning_stops_at_the_size_and_frees_no_number(void **state)
{
    (void)state;
    for (int i = 1; i <= 40; i++)
        assert_true(act(ACTION_CANCEL, receive(i)));
    JobCounts counts;
    assert_true(store_counts(store, &counts, &error));
    const int64_t limits[] = {counts.bytes / 2, 1}, fewest[] = {10, 0}, most[] = {20, 0};
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        store_set_limits(store, &(StoreLimits){.keep_bytes = limits[i], .keep_seconds = 3600});
        for (int64_t pruned = 1; pruned > 0;)
            assert_true(store_prune(store, &pruned, &error));
        assert_true(store_counts(store, &counts, &error));
        assert_in_range(counts.in_state[JOB_CANCELLED], fewest[i], most[i]);
    }
    assert_int_equal(receive(40), 40);
    assert_int_equal(receive(41), 41);
}

static Admission receive_text(const char *id, const char *text, uint32_t number, bool more)
{
    ScanPart part = {.scan.raw = {.kind = RAW_FILE, .bytes = {.items = (char *)text, .count = strlen(text)}},
                     .number = number,
                     .more = more};
    (void)snprintf(part.scan.id, sizeof part.scan.id, "%s", id);
    Admission admission;
    assert_true(store_receive(store, &part, (Origin){0}, &admission, &error));
    return admission;
}

static int64_t frames_stored(void)
{
    Transaction transaction = transaction_read(store, &error);
    const int64_t count = sql_integer(&transaction, "SELECT count(*) FROM frames", NULL);
    assert_true(transaction_end(&transaction));
    return count;
}

/* Both a frame at a time and as one message. */
static void assert_raw_input(JobId id, const char *text)
{
    Scan scans[2];
    Buffer message = {0};
    assert_true(store_scan(store, id, &scans[0], &error));
    assert_true(store_attachment(store, id, ATTACHMENT_SCAN, &message, &error));
    assert_true(scan_decode(message.items, message.count, &scans[1], &error));
    for (size_t i = 0; i < COUNT_OF(scans); i++) {
        assert_string_equal(scans[i].raw.bytes.items, text);
        scan_free(&scans[i]);
    }
    buffer_free(&message);
}

static void prune_all_that_may_go(void)
{
    store_set_limits(store, &(StoreLimits){.keep_bytes = 1});
    for (int64_t pruned = 1; pruned > 0;)
        assert_true(store_prune(store, &pruned, &error));
}

static void raw_input_is_stored_once_and_goes_with_the_last_job_that_has_it(void **state)
{
    (void)state;
    receive_text("a", "one ", 0, true);
    receive_text("b", "other ", 0, true);
    receive_text("a", "two ", 1, true);
    assert_true(receive_text("a", "two ", 1, true).duplicate);
    assert_int_equal(receive_text("a", "three", 2, false).job, 1);
    assert_true(act(ACTION_CANCEL, 1) && act(ACTION_RESEND, 1));
    assert_int_equal(frames_stored(), 4);
    prune_all_that_may_go();
    assert_false(store_job(store, 1, &(Job){0}, &error));
    assert_raw_input(2, "one two three");
    assert_true(act(ACTION_CANCEL, 2));
    prune_all_that_may_go();
    assert_int_equal(frames_stored(), 1);
    assert_raw_input(receive_text("b", "scan", 1, false).job, "other scan");
}

static void only_an_unfinished_scan_loses_its_raw_input_when_it_is_abandoned(void **state)
{
    (void)state;
    receive_text("a", "stale ", 0, true);
    assert_true(store_abandon_scan(store, &(Scan){.id = "a"}, &error));
    receive_text("a", "fresh ", 0, true);
    receive_text("a", "start", 1, false);
    assert_true(store_abandon_scan(store, &(Scan){.id = "a"}, &error));
    assert_raw_input(1, "fresh start");
}

static void a_reader_sees_pages_beside_the_one_writer(void **state)
{
    (void)state;
    for (int i = 1; i <= 5; i++)
        receive(i);
    assert_null(store_open(folder, STORE_WRITE, &error));
    assert_int_equal(error.status, SC_REFUSED);
    Store *reader = store_open(folder, STORE_READ, &error);
    assert_int_equal(store_identity(reader), store_identity(store));
    Jobs jobs = {0};
    assert_true(store_list(reader, &(JobQuery){.before = 5, .limit = 2}, &jobs, &error));
    assert_true(store_list(reader, &(JobQuery){.after = 4, .queued = true, .oldest_first = true}, &jobs, &error));
    assert_true(store_list(reader, &(JobQuery){.until = job_now(1).received_at}, &jobs, &error));
    assert_int_equal(jobs.count, 3);
    assert_true(jobs.items[0].id == 4 && jobs.items[1].id == 3 && jobs.items[2].id == 5);
    assert_false(store_count_attempt(reader, 1, 1, &error));
    free(jobs.items);
    store_close(reader);
}

static void a_migration_goes_all_the_way_or_not_at_all(void **state)
{
    (void)state;
    receive(1);
    const int64_t now = current_schema.version;
    const char *scripts[64] = {0};
    scripts[now] = "ALTER TABLE jobs ADD COLUMN later INTEGER";
    scripts[now + 1] = "no SQL";
    const Schema next = {scripts, now + 2};
    assert_false(schema_migrate(store, &next, now, &error));
    int64_t version;
    assert_true(schema_check(store, &current_schema, &version, &error));
    scripts[now + 1] = "UPDATE jobs SET later = 1";
    assert_true(schema_migrate(store, &next, version, &error));
    assert_string_equal(job_now(1).scan_id, "1");
    assert_false(schema_check(store, &current_schema, &version, &error));
    assert_int_equal(version, now + 2);
}

#define STORE_TEST(name) cmocka_unit_test_setup_teardown(name, open_store, remove_store)

static void a_repeated_file_is_held_as_such_whatever_its_doubts_and_edits(void **state)
{
    (void)state;
    ScanPart part = {.scan = {.id = "again", .raw = {.kind = RAW_FILE, .bytes = {.items = "1 2", .count = 3}}}};
    Admission admission;
    assert_true(store_receive(store, &part, (Origin){.repeats = 7}, &admission, &error));
    assert_non_null(strstr(job_now(admission.job).reason, "that of job 7"));
    assert_true(store_record_fit(store, admission.job, &(FitOutcome){.state = JOB_HELD, .hold = HOLD_DOUBT}, &error));
    assert_int_equal(job_now(admission.job).hold, HOLD_REPEAT);
    fit(refit(admission.job, "an edit\n"));
    assert_int_equal(job_now(admission.job).hold, HOLD_REPEAT);
}

static size_t count_listed(const char *scanner, const char *id_start)
{
    Jobs jobs = {0};
    assert_true(store_list(store, &(JobQuery){.scanner = scanner, .id_start = id_start}, &jobs, &error));
    free(jobs.items);
    return jobs.count;
}

static void jobs_are_found_by_scanner_and_by_the_start_of_their_id(void **state)
{
    (void)state;
    receive(12);
    receive(123);
    receive(212);
    assert_int_equal(count_listed(NULL, NULL), 3);
    assert_int_equal(count_listed("", "12"), 2);
    assert_int_equal(count_listed("other", "12"), 0);
    assert_int_equal(count_listed(NULL, "1_"), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        STORE_TEST(delivery_waits_for_an_earlier_job_that_is_unfitted_or_held),
        STORE_TEST(a_cancel_and_an_intent_cannot_both_succeed),
        STORE_TEST(a_job_that_ages_at_the_last_moment_gets_no_intent),
        STORE_TEST(a_job_from_before_the_clock_was_set_back_is_held),
        STORE_TEST(a_scan_is_in_the_queue_at_most_once),
        STORE_TEST(an_edited_job_keeps_its_place_and_cannot_go_before_its_fit),
        STORE_TEST(an_edit_that_is_refused_or_cancelled_changes_nothing),
        STORE_TEST(a_job_that_the_cutter_may_have_cannot_be_edited),
        STORE_TEST(a_program_that_was_prepared_before_an_edit_gets_no_intent),
        STORE_TEST(a_copy_respects_the_limit_of_the_queue),
        STORE_TEST(a_full_database_leaves_no_trace_of_the_failed_step),
        STORE_TEST(parts_together_may_not_pass_the_limit),
        STORE_TEST(pruning_stops_at_the_size_and_frees_no_number),
        STORE_TEST(raw_input_is_stored_once_and_goes_with_the_last_job_that_has_it),
        STORE_TEST(only_an_unfinished_scan_loses_its_raw_input_when_it_is_abandoned),
        STORE_TEST(a_reader_sees_pages_beside_the_one_writer),
        STORE_TEST(a_migration_goes_all_the_way_or_not_at_all),
        STORE_TEST(a_repeated_file_is_held_as_such_whatever_its_doubts_and_edits),
        STORE_TEST(jobs_are_found_by_scanner_and_by_the_start_of_their_id),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
