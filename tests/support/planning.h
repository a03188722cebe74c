/* Exact shapes on a table, and their cut plan. */
#ifndef TESTS_SUPPORT_PLANNING_H
#define TESTS_SUPPORT_PLANNING_H

#include "core/plan/envelope.h"

#define JOB_TOLERANCE 0.1

/* A cmocka test whose state is an empty Job with the plain options. */
#define JOB_TEST(name) cmocka_unit_test_setup_teardown(name, job_set_up, job_tear_down)

extern const CutOptions job_plain_options;

typedef struct {
    struct {
        ScFit *items;
        size_t count, capacity;
    } fits;
    CutOptions options;
    Envelope envelope;
    Plan plan;
    ScError error;
} Job;

int job_set_up(void **state);
int job_tear_down(void **state);
ScSegment *job_add_fit(Job *job, size_t count, bool closed);
void job_add_polygon(Job *job, const ScPoint *corners, size_t count);
void job_add_box(Job *job, double x, double y, double width, double height);
void job_add_circle(Job *job, double x, double y, double radius, int direction);
void job_add_stroke(Job *job, ScPoint from, ScPoint to);

/* Plans, follows the kerf and proves. */
bool job_build(Job *job);
void job_assert_built(Job *job);
void job_assert_refused(Job *job, const char *words);

#endif
