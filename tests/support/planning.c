#include "tests/support/planning.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/base/array.h"
#include "core/plan/kerf.h"
#include "core/plan/proof.h"

const CutOptions job_plain_options = {.feed = 1000, .lead_in_size = 6, .lead_out_size = 3, .lead_clearance = 1};

int job_set_up(void **state)
{
    Job *job = calloc(1, sizeof *job);
    job->options = job_plain_options;
    *state = job;
    return 0;
}

int job_tear_down(void **state)
{
    Job *job = *state;
    for (size_t i = 0; i < job->fits.count; i++)
        free(job->fits.items[i].segments);
    free(job->fits.items);
    plan_free(&job->plan);
    free(job);
    return 0;
}

ScSegment *job_add_fit(Job *job, size_t count, bool closed)
{
    ScSegment *segments = calloc(count, sizeof *segments);
    assert_true(LIST_PUSH(&job->fits, (ScFit){.closed = closed, .segments = segments, .segment_count = count}));
    return segments;
}

void job_add_polygon(Job *job, const ScPoint *corners, size_t count)
{
    ScSegment *segments = job_add_fit(job, count, true);
    for (size_t i = 0; i < count; i++)
        segments[i] = (ScSegment){.start = corners[i], .end = corners[(i + 1) % count]};
}

void job_add_box(Job *job, double x, double y, double width, double height)
{
    job_add_polygon(job, (ScPoint[]){{x, y}, {x + width, y}, {x + width, y + height}, {x, y + height}}, 4);
}

void job_add_circle(Job *job, double x, double y, double radius, int direction)
{
    *job_add_fit(job, 1, true) = (ScSegment){{x + radius, y}, {x + radius, y}, {x, y}, direction};
}

void job_add_stroke(Job *job, ScPoint from, ScPoint to)
{
    *job_add_fit(job, 1, false) = (ScSegment){.start = from, .end = to};
}

bool job_build(Job *job)
{
    plan_free(&job->plan);
    const PlanRequest request = {.fits = job->fits.items,
                                 .count = job->fits.count,
                                 .options = &job->options,
                                 .envelope = job->envelope,
                                 .tolerance = JOB_TOLERANCE};
    return plan_make(&request, &job->plan, &job->error) && kerf_follow(&job->plan, 0, true, &job->error) &&
           plan_prove(&request, &job->plan, JOB_TOLERANCE / 2, &job->error) &&
           envelope_check(&job->envelope, &job->plan, true, &job->error);
}

void job_assert_built(Job *job)
{
    if (!job_build(job))
        fail_msg("%s", job->error.message);
}

void job_assert_refused(Job *job, const char *words)
{
    assert_false(job_build(job));
    if (!strstr(job->error.message, words))
        fail_msg("\"%s\" is not in: %s", words, job->error.message);
}
