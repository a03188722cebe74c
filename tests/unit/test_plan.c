/* Cut planning: which contours are holes, their order and direction, and which may not be cut together. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/base/array.h"
#include "core/geometry/arc.h"
#include "tests/support/planning.h"

static void assert_order(const Job *job, const size_t *contours)
{
    for (size_t i = 0; i < job->fits.count; i++)
        assert_int_equal(job->plan.cuts.items[i].contour, contours[i]);
}

static void holes_come_before_their_outline_at_any_depth(void **state)
{
    Job *job = *state;
    job_add_circle(job, 50, 50, 20, 1);
    job_add_box(job, 0, 0, 100, 100);
    job_add_circle(job, 50, 50, 5, -1);
    job_add_box(job, 20, 20, 60, 60);
    job_add_circle(job, 50, 50, 1, 1);
    job_assert_built(job);
    assert_order(job, (size_t[]){4, 2, 0, 3, 1});
    for (size_t i = 0; i < 5; i++)
        assert_int_equal(job->plan.cuts.items[i].hole, i % 2);
}

static void a_part_in_a_notch_is_no_hole(void **state)
{
    Job *job = *state;
    job_add_polygon(job, (ScPoint[]){{0, 0}, {90, 0}, {90, 50}, {60, 50}, {60, 10}, {30, 10}, {30, 50}, {0, 50}}, 8);
    job_add_circle(job, 45, 30, 5, 1);
    job_assert_built(job);
    assert_false(job->plan.cuts.items[0].hole || job->plan.cuts.items[1].hole);
}

static void a_hole_on_the_chord_of_its_outline_is_found(void **state)
{
    Job *job = *state;
    ScSegment *halves = job_add_fit(job, 2, true);
    halves[0] = (ScSegment){{50, 0}, {-50, 0}, {0, 0}, 1};
    halves[1] = (ScSegment){{-50, 0}, {50, 0}, {0, 0}, 1};
    job_add_box(job, 0, 0, 10, 10);
    job_assert_built(job);
    assert_true(job->plan.cuts.items[0].hole);
}

static void direction_follows_the_setting(void **state)
{
    Job *job = *state;
    job_add_circle(job, 0, 0, 50, 1);
    job_add_circle(job, 0, 0, 10, 1);
    job->options.kerf = 1;
    const struct {
        CutDirection direction;
        int hole, outline, hole_side, outline_side;
    } cases[] = {
        {TURN_CLOCKWISE, 1, -1, 1, 1}, {TURN_COUNTER_CLOCKWISE, -1, 1, -1, -1}, {TURN_AS_SCANNED, 1, 1, 1, -1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        job->options.direction = cases[i].direction;
        job_assert_built(job);
        assert_int_equal(job->plan.segments.items[0].direction, cases[i].hole);
        assert_int_equal(job->plan.segments.items[1].direction, cases[i].outline);
        assert_int_equal(job->plan.cuts.items[0].kerf_side, cases[i].hole_side);
        assert_int_equal(job->plan.cuts.items[1].kerf_side, cases[i].outline_side);
    }
}

static void parts_are_taken_nearest_first_or_as_scanned(void **state)
{
    Job *job = *state;
    job_add_box(job, 200, 0, 10, 10);
    job_add_box(job, 0, 0, 10, 10);
    job_add_box(job, 100, 0, 10, 10);
    job_assert_built(job);
    assert_order(job, (size_t[]){1, 2, 0});
    job->options.order = ORDER_AS_SCANNED;
    job_assert_built(job);
    assert_order(job, (size_t[]){0, 1, 2});
}

static void open_contours_are_cut_on_their_line_while_the_part_is_held(void **state)
{
    Job *job = *state;
    job_add_stroke(job, (ScPoint){-50, 0}, (ScPoint){-50, 100});
    job_add_box(job, 0, 0, 100, 100);
    job_add_stroke(job, (ScPoint){40, 40}, (ScPoint){60, 40});
    job_add_stroke(job, (ScPoint){90, 80}, (ScPoint){130, 80});
    job->options.kerf = 1;
    job->options.lead_in = LEAD_ARC;
    job_assert_built(job);
    assert_order(job, (size_t[]){2, 3, 1, 0});
    assert_int_equal(job->plan.cuts.items[0].count, 1);
    assert_int_equal(job->plan.cuts.items[0].kerf_side, 0);
    assert_int_equal(job->plan.warnings.count, 2);
}

static void closed_contours_that_cross_or_touch_are_refused(void **state)
{
    Job *job = *state;
    job_add_circle(job, 0, 0, 10, 1);
    job_add_box(job, 5, -30, 60, 60);
    job_assert_refused(job, "contours 1 and 2 cross or touch");
    job->fits.items[0].segments[0] = (ScSegment){{-5.05, 10}, {-5.05, 10}, {-5.05, 0}, 1};
    job_assert_refused(job, "contours 1 and 2 cross or touch");
    job->fits.items[0].segments[0] = (ScSegment){{-5.2, 10}, {-5.2, 10}, {-5.2, 0}, 1};
    job_assert_built(job);
}

static void a_contour_scanned_twice_is_refused(void **state)
{
    Job *job = *state;
    job_add_circle(job, 0, 0, 10, 1);
    job_add_box(job, 50, 0, 10, 10);
    job_add_circle(job, 0.02, 0.03, 10.04, -1);
    job_assert_refused(job, "contours 1 and 3 follow the same outline");
}

static void open_contours_may_cross_but_not_overlap(void **state)
{
    Job *job = *state;
    job_add_stroke(job, (ScPoint){0, 0}, (ScPoint){1000, 0});
    job_add_stroke(job, (ScPoint){500, -400}, (ScPoint){500, 600});
    job_add_stroke(job, (ScPoint){1000, 0}, (ScPoint){2000, 0});
    job_assert_built(job);
    job_add_stroke(job, (ScPoint){-992, 0.02}, (ScPoint){8, 0.02});
    job_assert_refused(job, "contours 1 and 4 run along each other");
}

static void ten_thousand_holes_are_planned(void **state)
{
    Job *job = *state;
    job_add_box(job, -20, -20, 2040, 2040);
    for (int i = 1; i < SC_MAX_CONTOURS; i++)
        job_add_circle(job, 20 * (i % 100), 20 * (int)(i / 100), 8, 1);
    job->options.order = ORDER_AS_SCANNED;
    job->options.lead_in = LEAD_ARC;
    job->options.kerf = 1;
    job_assert_built(job);
    for (size_t i = 0; i < SC_MAX_CONTOURS; i++)
        assert_int_equal(job->plan.cuts.items[i].hole, i + 1 < SC_MAX_CONTOURS);
}

static void a_hatch_of_too_many_crossings_is_refused(void **state)
{
    Job *job = *state;
    for (int i = 1; i <= 1001; i++) {
        job_add_stroke(job, (ScPoint){i, 0}, (ScPoint){i, 1002});
        job_add_stroke(job, (ScPoint){0, i}, (ScPoint){1002, i});
    }
    job_assert_refused(job, "more places than the limit of 1000000");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        JOB_TEST(holes_come_before_their_outline_at_any_depth),
        JOB_TEST(a_part_in_a_notch_is_no_hole),
        JOB_TEST(a_hole_on_the_chord_of_its_outline_is_found),
        JOB_TEST(direction_follows_the_setting),
        JOB_TEST(parts_are_taken_nearest_first_or_as_scanned),
        JOB_TEST(open_contours_are_cut_on_their_line_while_the_part_is_held),
        JOB_TEST(closed_contours_that_cross_or_touch_are_refused),
        JOB_TEST(a_contour_scanned_twice_is_refused),
        JOB_TEST(open_contours_may_cross_but_not_overlap),
        JOB_TEST(ten_thousand_holes_are_planned),
        JOB_TEST(a_hatch_of_too_many_crossings_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
