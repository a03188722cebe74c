/* What a controller's kerf compensation cannot cut. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/base/array.h"
#include "core/geometry/arc.h"
#include "core/plan/kerf.h"
#include "tests/support/planning.h"

static void a_hole_smaller_than_the_kerf_is_refused(void **state)
{
    Job *job = *state;
    job_add_box(job, -50, -50, 100, 100);
    job_add_circle(job, 0, 0, 0.7, 1);
    job->options.kerf = 1.5;
    job_assert_refused(job, "an inside radius");
    job->options.lead_in = LEAD_ARC;
    job_assert_refused(job, "contour 2, at (0.700, 0.000), has no room");
}

static void a_neck_narrower_than_the_kerf_is_refused(void **state)
{
    Job *job = *state;
    const ScPoint keyhole[] = {{0, 0},   {90, 0},  {90, 50}, {46, 50}, {46, 40}, {60, 40},
                               {60, 20}, {30, 20}, {30, 40}, {45, 40}, {45, 50}, {0, 50}};
    job_add_polygon(job, keyhole, COUNT_OF(keyhole));
    job->options.kerf = 0.9;
    job_assert_built(job);
    job->options.kerf = 1.2;
    job_assert_refused(job, "of contour 1 comes within");
}

static void a_step_shorter_than_half_the_kerf_is_refused(void **state)
{
    Job *job = *state;
    job_add_polygon(job, (ScPoint[]){{0, 0}, {90, 0}, {90, 50}, {45, 50}, {45, 50.5}, {0, 50.5}}, 6);
    job->options.kerf = 0.9;
    job_assert_built(job);
    job->options.kerf = 1.1;
    job_assert_refused(job, "too short for the inside corner");
}

/* LinuxCNC 2.9 stops at the last move of each with a gouging error, by a radius mismatch or a slight kink. */
static void corners_that_rounding_has_spoiled_are_refused(void **state)
{
    Job *job = *state;
    const struct {
        double kerf;
        ScSegment moves[3];
    } cases[] = {
        {0.46,
         {{{105.21, -9.69}, {103.52, -9.98}, {103.32, -3.72}, -1},
          {{103.52, -9.98}, {103.44, -10.01}, {103.58, -10.26}, 1},
          {{103.44, -10.01}, {102.48, -10.57}, {98.15, -2.04}, -1}}},
        {2.28,
         {{{89, 6.4}, {92.42, 9.97}, {0, 0}, 0},
          {{92.42, 9.97}, {92.46, 10.01}, {91.46, 10.97}, 1},
          {{92.46, 10.01}, {93.78, 10.89}, {0, 0}, 0}}},
        {0.45,
         {{{104.02, 14.51}, {104.48, 14.48}, {0, 0}, 0},
          {{104.48, 14.48}, {104.58, 14.44}, {104.27, 13.81}, -1},
          {{104.58, 14.44}, {104.92, 14.12}, {104.31, 13.81}, -1}}},
    };
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        plan_free(&job->plan);
        job->plan.kerf = cases[c].kerf;
        assert_true(plan_begin_cut(&job->plan, (Cut){.kerf_side = 1}));
        for (size_t i = 0; i < 3; i++) {
            assert_true(plan_add_segment(&job->plan, cases[c].moves[i]));
            assert_int_equal(kerf_follow(&job->plan, 0.0254, false, &job->error), i < 2);
        }
    }
}

static void parts_closer_than_the_kerf_are_refused(void **state)
{
    Job *job = *state;
    job_add_box(job, 0, 0, 20, 20);
    job_add_box(job, 20.7, 20.7, 20, 20);
    job->options.kerf = 0.95;
    job_assert_built(job);
    job->options.kerf = 1.1;
    job_assert_refused(job, "and must keep 0.5500 mm");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        JOB_TEST(a_hole_smaller_than_the_kerf_is_refused),      JOB_TEST(a_neck_narrower_than_the_kerf_is_refused),
        JOB_TEST(a_step_shorter_than_half_the_kerf_is_refused), JOB_TEST(corners_that_rounding_has_spoiled_are_refused),
        JOB_TEST(parts_closer_than_the_kerf_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
