/* A stretch that was scanned twice, past the start or by doubling back, is cut once. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "core/base/array.h"
#include "core/geometry/vec.h"
#include "tests/support/outcome.h"

static Dice dice;
static ScOptions options;

static int reset_options(void **state)
{
    (void)state;
    options = unrefined_options(TOLERANCE, SC_METHOD_LONGEST_ARC);
    return 0;
}

static void an_overrun_is_cut_once(void **state)
{
    (void)state;
    static const double overruns[] = {0.5, 1.5, 5, 40, 100, 120, 200, 290, 700};
    for (size_t i = 0; i < 4 * COUNT_OF(overruns); i++) {
        const Drawing *drawing = i % 2 ? &SQUARE : &RING;
        const Probe probe = {.step = i % 4 < 2 ? 0.93 : 0.07,
                             .noise = 0.015,
                             .start = dice_between(&dice, 0, 30),
                             .overrun = overruns[i / 4]};
        const Outcome outcome = outcome_of(&options, undeclared(drawing_scan(drawing, probe, &dice)));
        assert_true(outcome.closed);
        assert_false(outcome.sets_aside || outcome.crosses);
        assert_int_equal(outcome.corners, drawing == &SQUARE ? 4 : 0);
        assert_near(outcome.length, drawing_length(drawing), 0.6);
    }
}

static TestScan drifting_ring(double drift, double overrun)
{
    const Probe probe = {.step = 0.4, .overrun = overrun};
    const TestScan scan = drawing_scan(&RING, probe, &dice);
    for (size_t i = 0; i < scan.contour.count; i++)
        scan.points[i] = drawing_point(&RING, probe.step * (double)i, drift * (double)i / (double)scan.contour.count);
    return scan;
}

static void an_overrun_that_has_drifted_is_set_aside(void **state)
{
    (void)state;
    static const double drifts[] = {0.16, 0.25};
    for (size_t i = 0; i < COUNT_OF(drifts); i++) {
        const Outcome outcome = outcome_of(&options, drifting_ring(drifts[i], 8));
        assert_false(outcome.crosses);
        assert_in_range(outcome.retraced, 18, 21);
        assert_true(outcome.sets_aside);
        assert_near(outcome.length, drawing_length(&RING), 1.2);
    }
}

static void an_overrun_too_far_aside_is_refused(void **state)
{
    (void)state;
    expect_refusal(&options, drifting_ring(0.4, 3), "runs past its start at (300.000, -200.000)");
    expect_refusal(&options, drifting_ring(0.5, 1.6), "may have moved");
    expect_refusal(&options, drifting_ring(0.6, 8), "may have moved");
    expect_refusal(&options, drifting_ring(2, 300), "may have moved");
    expect_refusal(&options, undeclared(drifting_ring(1, 30)), "if it is a spiral");
    TestScan spiral = drifting_ring(2, 300);
    spiral.contour.closure = SC_CLOSURE_OPEN;
    assert_true(outcome_of(&options, spiral).length > 400);
}

static void an_overrun_may_end_in_a_cusp(void **state)
{
    (void)state;
    static const Stroke sides[] = {{20, -60, 180}, {20, -60, 180}, {20, -60, 180}};
    const Drawing drawing = {sides, COUNT_OF(sides), SC_CLOSURE_CLOSED, 0};
    for (int round = 0; round < 40; round++) {
        const Probe probe = {.step = 0.53, .start = 13, .overrun = dice_between(&dice, 5, 9)};
        assert_near(outcome_of(&options, drawing_scan(&drawing, probe, &dice)).length, 60, 2);
    }
}

static void an_overrun_may_pass_many_blurred_corners(void **state)
{
    (void)state;
    Stroke flanks[40];
    for (size_t i = 0; i < COUNT_OF(flanks); i++)
        flanks[i] = (Stroke){10, 0, i % 2 ? -72 : 90};
    const Drawing star = {flanks, COUNT_OF(flanks), SC_CLOSURE_CLOSED, 0};
    options.corner_blur = 1;
    const Probe probe = {.step = 0.23, .noise = 0.01, .blur = 1, .start = 5, .overrun = 300};
    const Outcome outcome = outcome_of(&options, drawing_scan(&star, probe, &dice));
    assert_int_equal(outcome.corners, COUNT_OF(flanks));
    assert_false(outcome.sets_aside);
}

static void an_overrun_may_hit_a_blurred_first_point(void **state)
{
    (void)state;
    options.corner_blur = 1.5;
    const Probe probe = {.step = 0.25, .blur = 1.5, .pitch = 0.05, .start = 0.25, .overrun = 20};
    const Outcome outcome = outcome_of(&options, drawing_scan(&SQUARE, probe, &dice));
    assert_int_equal(outcome.corners, 4);
    assert_false(outcome.sets_aside);
}

static void an_overrun_may_start_beside_a_corner(void **state)
{
    (void)state;
    for (int round = 0; round < 100; round++) {
        const Probe probe = {.step = 0.4, .noise = 0.015, .start = dice_between(&dice, 0.1, 0.2), .overrun = 5};
        assert_near(outcome_of(&options, drawing_scan(&SQUARE, probe, &dice)).length, 120, 0.15);
    }
}

static void teeth_and_pinholes_are_no_second_round(void **state)
{
    (void)state;
    const TestScan saw = test_scan_blank(112, SC_CLOSURE_CLOSED);
    for (size_t i = 0; i < saw.contour.count; i++)
        saw.points[i] = vec_scale(vec_polar(PI * ((double)i + (i % 2 ? 0.6 : 0)) / 56), i % 2 ? 22 : 19.6);
    assert_int_equal(outcome_of(&options, saw).corners, 112);
    for (int round = 0; round < 200; round++) {
        const Stroke hole = {dice_between(&dice, 0.5, 9), 360, 0};
        const Probe probe = {.step = hole.length / 200, .noise = 0.015, .jitter = 0.015};
        assert_true(
            outcome_of(&options, drawing_scan(&(Drawing){&hole, 1, SC_CLOSURE_CLOSED, 0}, probe, &dice)).closed);
    }
}

static void the_far_side_of_a_thin_crescent_is_no_overrun(void **state)
{
    (void)state;
    const Outcome outcome =
        outcome_of(&options, SCAN(SC_CLOSURE_CLOSED, {34.28, 5.29}, {40.78, 2.43}, {43.67, 0.96}, {37.19, 4.98},
                                  {30.69, 8.57}, {24.19, 10.4}, {17.67, 9.74}, {11.21, 6.7}, {4.71, 2.7}, {1.8, 0.93},
                                  {8.27, 4.16}, {14.78, 6.48}, {21.29, 7.56}, {27.78, 7.11}));
    assert_false(outcome.sets_aside);
}

/* Goes `back` points back at point 100, a little to one side, and then on again. */
static TestScan doubling_back(size_t back, bool jumps, double aside)
{
    const TestScan scan = test_scan_blank(250 + (jumps ? back : 2 * back), SC_CLOSURE_OPEN);
    size_t place = 0;
    for (size_t i = 0; i < scan.contour.count; i++) {
        const double across = (i > 100 ? aside : 0) + 0.01 * dice_noise(&dice);
        scan.points[i] = drawing_point(&BOW, 0.4 * (double)place, across);
        if (jumps)
            place = i == 100 ? place + 1 - back : place + 1;
        else
            place = i >= 100 && i < 100 + back ? place - 1 : place + 1;
    }
    return scan;
}

static void doubling_back_leaves_no_loop(void **state)
{
    (void)state;
    static const size_t backs[] = {2, 3, 8, 30};
    for (size_t i = 0; i < 4 * COUNT_OF(backs); i++) {
        const Outcome outcome = outcome_of(&options, doubling_back(backs[i / 4], i % 2, i % 4 < 2 ? 0 : 0.1));
        assert_int_equal(outcome.corners + outcome.loops + outcome.spikes + outcome.retraced, 0);

        assert_false(outcome.crosses);
        assert_near(outcome.length, 249 * 0.4, 0.3);
    }
}

static void doubling_back_may_be_anywhere_near_a_blurred_corner(void **state)
{
    (void)state;
    options.corner_blur = 1.1;
    const TestScan once = drawing_scan(&SQUARE, (Probe){.step = 0.19, .noise = 0.005, .blur = 1.1, .start = 20}, &dice);
    for (int round = 0; round < 150; round++) {
        /* Once on each side of the corner, which is at point 53. */
        const size_t turns[] = {44 + dice_below(&dice, 6), 57 + dice_below(&dice, 6)};
        const TestScan scan = test_scan_blank(once.contour.count + 8, SC_CLOSURE_CLOSED);
        for (size_t i = 0, place = 0, done = 0; i < scan.contour.count; i++, place++) {
            scan.points[i] = vec_add(once.points[place], (ScPoint){0.01 * dice_noise(&dice), 0.01 * dice_noise(&dice)});
            if (done < COUNT_OF(turns) && place == turns[done]) {
                place -= 4;
                done++;
            }
        }
        assert_near(outcome_of(&options, scan).length, 120, 2.5);
    }
    free(once.points);
}

static void a_doubling_back_that_cannot_be_merged_is_set_aside(void **state)
{
    (void)state;
    const Outcome outcome = outcome_of(&options, SCAN(SC_CLOSURE_OPEN, {0, 0.1}, {1, 0.15}, {0.9, 0.05}, {3.6, 0},
                                                      {2.7, 0.1}, {3, 0.05}, {5.2, 0.05}, {7.1, 0.1}));
    assert_true(outcome.sets_aside);
    assert_near(outcome.length, 7.1, 0.2);
}

static void a_wide_doubling_back_is_followed(void **state)
{
    (void)state;
    const Outcome outcome = outcome_of(&options, doubling_back(8, true, 0.5));
    assert_int_equal(outcome.loops + outcome.spikes + outcome.retraced, 0);
    assert_true(outcome.length > 249 * 0.4 + 4);
}

int main(void)
{
    dice.state = dice_seed();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(an_overrun_is_cut_once, reset_options),
        cmocka_unit_test_setup(an_overrun_that_has_drifted_is_set_aside, reset_options),
        cmocka_unit_test_setup(an_overrun_too_far_aside_is_refused, reset_options),
        cmocka_unit_test_setup(an_overrun_may_end_in_a_cusp, reset_options),
        cmocka_unit_test_setup(an_overrun_may_pass_many_blurred_corners, reset_options),
        cmocka_unit_test_setup(an_overrun_may_hit_a_blurred_first_point, reset_options),
        cmocka_unit_test_setup(an_overrun_may_start_beside_a_corner, reset_options),
        cmocka_unit_test_setup(teeth_and_pinholes_are_no_second_round, reset_options),
        cmocka_unit_test_setup(the_far_side_of_a_thin_crescent_is_no_overrun, reset_options),
        cmocka_unit_test_setup(doubling_back_leaves_no_loop, reset_options),
        cmocka_unit_test_setup(doubling_back_may_be_anywhere_near_a_blurred_corner, reset_options),
        cmocka_unit_test_setup(a_doubling_back_that_cannot_be_merged_is_set_aside, reset_options),
        cmocka_unit_test_setup(a_wide_doubling_back_is_followed, reset_options),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
