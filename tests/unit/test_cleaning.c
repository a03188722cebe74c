/* What is done to a contour before its corners are sought: checks, closure, noise, spikes, crossings. */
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

static void unusable_contours_are_refused_with_the_cause(void **state)
{
    (void)state;
    expect_refusal(&options, SCAN(SC_CLOSURE_OPEN, {1, 2}), "at least 2 points");
    expect_refusal(&options, SCAN(SC_CLOSURE_OPEN, {1, 2}, {1, 2}, {1, 2}), "all 3 points are the same");
    expect_refusal(&options, SCAN(SC_CLOSURE_CLOSED, {1, 2}, {5, 2}, {1, 2}), "at least 3 different points");
    expect_refusal(&options, SCAN(SC_CLOSURE_OPEN, {1, 2}, {NAN, 2}), "point 1 is not a finite number");
    expect_refusal(&options, SCAN(SC_CLOSURE_OPEN, {1, 2}, {3, 4}, {0, -2e6}),
                   "point 2 at (0, -2e+06) is beyond the limit");
    TestScan marked = SCAN(SC_CLOSURE_OPEN, {1, 2}, {3, 4});
    marked.contour.marked = (size_t[]){2};
    marked.contour.marked_count = 1;
    expect_refusal(&options, marked, "point 2 is marked");
    expect_refusal(&options, test_scan_make((ScanRecipe){OUTLINE_CLOUD, 5000, 0.5, 0.02, 0, dice.state}),
                   "follow no outline");
}

static void tiny_contours(void **state)
{
    (void)state;
    for (int i = 0; i < 400; i++) {
        const size_t count = 2 + dice_below(&dice, 6);
        const double size = pow(10, dice_between(&dice, -2, 2));
        const TestScan scan = test_scan_blank(count, (ScClosure)dice_below(&dice, count > 2 ? 3 : 2));
        for (size_t k = 0; k < count; k++)
            scan.points[k] = (ScPoint){dice_between(&dice, 0, size), dice_between(&dice, 0, size)};
        assert_int_equal(outcome_of(&options, scan).spikes, 0);
    }
}

static void a_pinhole_is_a_plain_closed_contour(void **state)
{
    (void)state;
    static const Stroke hole[] = {{PI, 360, 0}};
    const Drawing drawing = {hole, 1, SC_CLOSURE_CLOSED, 0};
    const Outcome outcome =
        outcome_of(&options, undeclared(drawing_scan(&drawing, (Probe){.step = 0.03, .noise = 0.005}, &dice)));
    assert_true(outcome.closed);
    assert_false(outcome.crosses || outcome.sets_aside);
    assert_int_equal(outcome.corners, 0);
}

static void a_ragged_polygon_of_many_vertices_is_no_noise(void **state)
{
    (void)state;
    const TestScan scan = test_scan_blank(500, SC_CLOSURE_OPEN);
    double heading = 0;
    for (size_t i = 1; i < scan.contour.count; i++) {
        heading = 0.8 * heading + dice_between(&dice, -0.7, 0.7);
        scan.points[i] = vec_step(scan.points[i - 1], vec_polar(heading), dice_between(&dice, 1, 12));
    }
    const Outcome outcome = outcome_of(&options, scan);
    assert_false(outcome.too_noisy || outcome.sets_aside);
    assert_true(outcome.corners > 100);
}

static void a_sparse_star_has_no_spikes(void **state)
{
    (void)state;
    for (int round = 0; round < 100; round++) {
        const TestScan scan = test_scan_blank(12 + dice_below(&dice, 60), SC_CLOSURE_CLOSED);
        for (size_t i = 0; i < scan.contour.count; i++)
            scan.points[i] =
                vec_scale(vec_polar(2 * PI * (double)i / (double)scan.contour.count), dice_between(&dice, 40, 100));
        assert_int_equal(outcome_of(&options, scan).spikes, 0);
    }
}

static void a_blur_larger_than_the_contour_takes_nothing_away(void **state)
{
    (void)state;
    options.corner_blur = 5;
    const Outcome outcome = outcome_of(&options, SCAN(SC_CLOSURE_CLOSED, {0, 0}, {2, 0}, {2.1, 1.5}, {2, 3}, {0, 3}));
    assert_int_equal(outcome.corners, 4);
    assert_near(outcome.length, 10, 0.1);
}

static void repeated_points_change_nothing(void **state)
{
    (void)state;
    options.corner_blur = 1;
    const TestScan once = drawing_scan(&SQUARE, (Probe){.step = 0.25, .noise = 0.01, .blur = 1, .start = 0.1}, &dice);
    const TestScan twice = test_scan_blank(2 * once.contour.count + 1, SC_CLOSURE_DETECT);
    for (size_t i = 0; i < twice.contour.count; i++)
        twice.points[i] = once.points[i / 2 % once.contour.count];
    const Outcome plain = outcome_of(&options, once), repeated = outcome_of(&options, twice);
    assert_true(repeated.closed);
    assert_int_equal(repeated.corners, 4);
    assert_near(repeated.length, plain.length, 0.02);
}

static void closure_is_detected(void **state)
{
    (void)state;
    assert_true(outcome_of(&options, undeclared(drawing_scan(&RING, NOISY, &dice))).closed);
    assert_true(
        outcome_of(&options, undeclared(drawing_scan(&SQUARE, (Probe){.step = 0.5, .gap = 1.2, .start = 30}, &dice)))
            .closed);
    assert_true(outcome_of(&options, SCAN(SC_CLOSURE_DETECT, {0, 0}, {90, 0}, {90, 20}, {0, 20})).closed);
    assert_true(outcome_of(&options, SCAN(SC_CLOSURE_DETECT, {0, 0}, {40, 0}, {40, 30}, {0, 0})).closed);
    assert_false(outcome_of(&options, undeclared(drawing_scan(&BOW, NOISY, &dice))).closed);
    assert_false(
        outcome_of(&options, undeclared(drawing_scan(&RING, (Probe){.step = 0.5, .overrun = -10}, &dice))).closed);
    assert_false(outcome_of(&options, SCAN(SC_CLOSURE_DETECT, {0, 0}, {40, 0}, {40, 30})).closed);
    assert_false(outcome_of(&options, SCAN(SC_CLOSURE_OPEN, {0, 0}, {40, 0}, {40, 30}, {0, 0})).closed);
}

static void noise_and_spacing_are_estimated(void **state)
{
    (void)state;
    const Probe probes[] = {{.step = 0.3, .noise = 0.005},
                            {.step = 0.3, .noise = 0.025, .uneven = 0.5},
                            {.step = 0.05, .noise = 0.02},
                            {.step = 0.01, .noise = 0.02, .jitter = 0.02},
                            {.step = 0.05, .noise = 0.02, .memory = 0.9}};
    for (size_t i = 0; i < COUNT_OF(probes); i++) {
        const Outcome outcome = outcome_of(&options, drawing_scan(&RING, probes[i], &dice));
        assert_near(outcome.noise, probes[i].noise, 0.35 * probes[i].noise);
        assert_near(outcome.spacing, probes[i].step, 0.2 * probes[i].step + 2 * probes[i].noise);
        assert_false(outcome.too_noisy || outcome.crosses || outcome.sets_aside);
    }
}

static void a_tolerance_below_the_noise_is_warned_of(void **state)
{
    (void)state;
    options.tolerance = 0.02;
    const Outcome outcome = outcome_of(&options, drawing_scan(&SQUARE, (Probe){.step = 0.3, .noise = 0.03}, &dice));
    assert_true(outcome.too_noisy);
    assert_near(outcome.noise, 0.03, 0.008);
    assert_true(outcome.corners <= 4);
    assert_int_equal(outcome.spikes, 0);

    const Outcome few = outcome_of(&options, drawing_scan(&RING, (Probe){.step = 0.7, .noise = 0.06}, &dice));
    assert_true(few.too_noisy);
    assert_int_equal(few.corners, 0);
}

static TestScan with_spikes(const size_t *indices, size_t count)
{
    const TestScan scan = undeclared(drawing_scan(&SQUARE, NOISY, &dice));
    for (size_t i = 0; i < count; i++) {
        const double height = dice_between(&dice, 0.8, 5) * (dice_below(&dice, 2) ? 1 : -1);
        scan.points[indices[i]] = drawing_point(&SQUARE, NOISY.start + NOISY.step * (double)indices[i], height);
    }
    return scan;
}

static void spikes_are_set_aside(void **state)
{
    (void)state;
    /* Alone; first and last of the scan; one good point apart; one point short of a corner. */
    static const size_t places[][2] = {{20, 100}, {0, 150}, {299, 150}, {90, 92}, {56, 200}};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        const Outcome outcome = outcome_of(&options, with_spikes(places[i], 2));
        assert_true(outcome.closed && outcome.sets_aside);
        assert_int_equal(outcome.spikes, 2);
        assert_int_equal(outcome.corners, 4);
        assert_near(outcome.length, 120, 0.5);
    }
}

static void too_many_spikes_are_refused(void **state)
{
    (void)state;
    static const size_t places[] = {10, 20, 30, 40, 80, 90, 100, 110};
    expect_refusal(&options, with_spikes(places, COUNT_OF(places)), "8 of the 300 points are spikes");
    size_t every_sixth[50];
    for (size_t i = 0; i < COUNT_OF(every_sixth); i++)
        every_sixth[i] = 6 * i;
    expect_refusal(&options, with_spikes(every_sixth, COUNT_OF(every_sixth)), "points are spikes");
    options.max_spike_share = 0.05;
    assert_int_equal(outcome_of(&options, with_spikes(places, COUNT_OF(places))).spikes, 8);
}

static void narrow_features_are_no_spikes(void **state)
{
    (void)state;
    static const Stroke needle[] = {{20, 0, 0}, {3, 0, 87}, {3, 0, -174}, {20, 0, 87}};
    Outcome outcome =
        outcome_of(&options, drawing_scan(&(Drawing){needle, COUNT_OF(needle), SC_CLOSURE_OPEN, 0}, NOISY, &dice));
    assert_false(outcome.sets_aside);
    assert_true(outcome.length > 20 - NOISY.start + 20 + 4);

    /* A notch in a sparse polygon is a single point too. */
    outcome = outcome_of(&options, SCAN(SC_CLOSURE_CLOSED, {0, 0}, {20, 0}, {21, 4}, {22, 0}, {45, 0}, {60, 5},
                                        {70, 20}, {70, 40}, {50, 60}, {30, 55}, {10, 60}, {-10, 40}, {-10, 15}));
    assert_false(outcome.sets_aside);
}

static void a_gap_over_the_limit_is_refused(void **state)
{
    (void)state;
    options.max_gap = 35;
    expect_refusal(&options, SCAN(SC_CLOSURE_OPEN, {0, 0}, {0, 30}, {40, 30}),
                   "40.000 mm, over the limit of 35 mm, between point 1 at (0.000, 30.000) and point 2");
    expect_refusal(&options, SCAN(SC_CLOSURE_CLOSED, {0, 0}, {0, 30}, {30, 30}), "and point 0");
    assert_false(outcome_of(&options, SCAN(SC_CLOSURE_OPEN, {0, 0}, {0, 30}, {30, 30})).closed);
}

static void crossings_are_reported(void **state)
{
    (void)state;
    Outcome outcome = outcome_of(&options, SCAN(SC_CLOSURE_CLOSED, {0, 0}, {20, 10}, {20, 0}, {0, 10}));
    assert_true(outcome.crosses);
    assert_true(vec_distance(outcome.warned_at, (ScPoint){10, 5}) < 1e-9);

    static const Stroke loop[] = {{40, 0, 0}, {6 * PI, 270, 0}, {40, 0, 0}}, cusp[] = {{25, -40, 0}, {25, -40, 180}};
    const Drawing looped = {loop, COUNT_OF(loop), SC_CLOSURE_OPEN, 2};
    outcome = outcome_of(&options, drawing_scan(&looped, NOISY, &dice));
    assert_true(outcome.crosses);
    assert_true(vec_distance(outcome.warned_at, drawing_point(&looped, 36, 0)) < TOLERANCE);

    assert_false(
        outcome_of(&options, drawing_scan(&(Drawing){cusp, COUNT_OF(cusp), SC_CLOSURE_OPEN, 0}, NOISY, &dice)).crosses);
}

/* A rare draw, whose scatter does not quite double with the step. It comes last, since it sets the dice. */
static void a_polygon_whose_scatter_grows_slowly_is_no_noise(void **state)
{
    dice.state = 0x9716b759d3db2aa5;
    a_ragged_polygon_of_many_vertices_is_no_noise(state);
}

int main(void)
{
    dice.state = dice_seed();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(unusable_contours_are_refused_with_the_cause, reset_options),
        cmocka_unit_test_setup(tiny_contours, reset_options),
        cmocka_unit_test_setup(a_pinhole_is_a_plain_closed_contour, reset_options),
        cmocka_unit_test_setup(a_ragged_polygon_of_many_vertices_is_no_noise, reset_options),
        cmocka_unit_test_setup(a_sparse_star_has_no_spikes, reset_options),
        cmocka_unit_test_setup(a_blur_larger_than_the_contour_takes_nothing_away, reset_options),
        cmocka_unit_test_setup(repeated_points_change_nothing, reset_options),
        cmocka_unit_test_setup(closure_is_detected, reset_options),
        cmocka_unit_test_setup(noise_and_spacing_are_estimated, reset_options),
        cmocka_unit_test_setup(a_tolerance_below_the_noise_is_warned_of, reset_options),
        cmocka_unit_test_setup(spikes_are_set_aside, reset_options),
        cmocka_unit_test_setup(too_many_spikes_are_refused, reset_options),
        cmocka_unit_test_setup(narrow_features_are_no_spikes, reset_options),
        cmocka_unit_test_setup(a_gap_over_the_limit_is_refused, reset_options),
        cmocka_unit_test_setup(crossings_are_reported, reset_options),
        cmocka_unit_test_setup(a_polygon_whose_scatter_grows_slowly_is_no_noise, reset_options),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
