/* The edge under noisy points. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/base/array.h"
#include "core/edge/strays.h"
#include "core/edge/wedge.h"
#include "tests/support/trial.h"

static uint64_t seed;

/* Teeth that cover over half of the edge are its median, though each is below the smallest feature. */
static void where_no_edge_holds_the_medians_the_points_are_followed(void **state)
{
    (void)state;
    Trial trial = trial_of(trial_scan_line(400, 0.1, 0.005, &(Dice){1}));
    for (size_t i = 150; i < 250; i++)
        trial.scan.points[i].y += i % 5 < 3 ? 0.22 : -0.8;
    trial_fit(&trial);
    assert_true(trial.report.passes >= 3);
    assert_true(fit_warns(&trial.fit, SC_WARNING_NOISE));
    assert_true(trial.fit.max_deviation <= TOLERANCE);
    trial_end(&trial);
}

/* Its noise is lopsided, so that the medians lie outside the edge that least squares finds. */
static void a_slightly_oval_hole_is_centred_on_its_medians(void **state)
{
    (void)state;
    Trial trial = trial_of(test_scan_blank(600, SC_CLOSURE_CLOSED));
    for (size_t i = 0; i < 600; i++) {
        const double angle = PI * (double)i / 300;
        trial.scan.points[i] = vec_scale(vec_polar(angle), 10 + 0.07 * cos(2 * angle) + (i % 3 == 0 ? -0.09 : 0.045));
    }
    trial_fit(&trial);
    assert_int_equal(trial.report.passes, 2);
    assert_int_equal(trial.fit.segment_count, 1);
    trial_end(&trial);
}

static void noise_far_above_the_tolerance_is_refused_or_followed(void **state)
{
    (void)state;
    Trial trial = trial_of(trial_scan_line(400, 0.1, 0.35, &(Dice){1}));
    if (trial_fits(&trial))
        assert_true(fit_warns(&trial.fit, SC_WARNING_NOISE));
    else
        assert_int_equal(trial.error.status, SC_REFUSED);
    assert_in_range(trial.report.passes, 2, SC_MAX_PASSES);
    trial_end(&trial);
}

static void any_noisy_outline_gives_a_short_proven_path(void **state)
{
    (void)state;
    for (uint64_t number = 0; number < 40; number++) {
        Dice dice = {seed * 1000 + number};
        ScanRecipe recipe = {(OutlineKind)(number % OUTLINE_CRESCENT), 1500, dice_between(&dice, 0.03, 0.12),
                             .seed = dice.state};
        Trial clean = trial_of(test_scan_make(recipe));
        recipe.noise = dice_between(&dice, 0.02, 0.06);
        recipe.jitter = number % 2 ? recipe.noise / 2 : 0;
        Trial noisy = trial_of(test_scan_make(recipe));
        trial_fit(&clean);
        trial_fit(&noisy);
        assert_true(measure_deviation(&noisy.scan.contour, &noisy.fit) <= TOLERANCE);
        assert_in_range(noisy.fit.segment_count, 1, 2 * clean.fit.segment_count + 6);
        trial_end(&clean);
        trial_end(&noisy);
    }
}

/* Along the x axis to a corner at (5, 0), which is point 50. */
static Trial trial_of_corner(double noise, Dice *dice)
{
    const Trial trial = trial_of(trial_scan_line(101, 0.1, noise, dice));
    for (ScPoint *point = trial.scan.points + 51; point <= trial.scan.points + 100; point++)
        *point = (ScPoint){5 + point->y, point->x - 5};
    return trial;
}

static void a_stray_point_in_line_with_a_side_makes_no_hook(void **state)
{
    (void)state;
    for (size_t i = 0; i < 40; i++) {
        Trial trial = trial_of_corner(0.02, &(Dice){i});
        const double beyond = 0.26 + 0.005 * (double)i;
        trial.scan.points[49 + i % 3] = i % 2 ? (ScPoint){5 + beyond, 0} : (ScPoint){5, -beyond};
        trial_fit(&trial);
        assert_int_equal(trial.fit.segment_count, 2);
        assert_true(vec_distance(trial.fit.segments[0].end, (ScPoint){5, 0}) < TOLERANCE);
        trial_end(&trial);
    }
}

static void two_stray_points_beside_a_corner_are_put_back(void **state)
{
    (void)state;
    size_t missed = 0;
    for (size_t i = 0; i < 100; i++) {
        Dice dice = {i};
        Trial trial = trial_of_corner(0.02, &dice);
        for (size_t k = 46 + dice_below(&dice, 4), left = 2; left > 0; left--, k += 2 + dice_below(&dice, 3)) {
            const ScPoint across = k < 50 ? (ScPoint){0, 1} : (ScPoint){1, 0};
            trial.scan.points[k] = vec_step(trial.scan.points[k], across, dice_below(&dice, 2) ? 0.25 : -0.25);
        }
        edge_flatten_strays(&(Trace){.points = trial.scan.points,
                                     .count = 101,
                                     .tolerance = TOLERANCE,
                                     .min_feature = FEATURE,
                                     .spacing = 0.1,
                                     .noise = 0.02});
        const Wedge corner = {{0, 0}, {5, 0}, {5, 5}};
        for (size_t k = 0; k <= 100; k++)
            missed +=
                vec_distance(trial.scan.points[k], wedge_nearest(&corner, trial.scan.points[k])) > 1.5 * TOLERANCE;
        trial_end(&trial);
    }
    assert_in_range(missed, 0, 6); /* of 200: two that face each other across the corner can pass for a side */
}

static void a_peak_of_normal_noise_is_no_stray(void **state)
{
    (void)state;
    for (int thrown = 0; thrown < 2; thrown++) {
        const TestScan scan = trial_scan_line(100, 0.1, 0, &(Dice){1});
        scan.points[30].y = 0.21;
        scan.points[70].y = thrown;
        edge_flatten_strays(&(Trace){.points = scan.points,
                                     .count = 100,
                                     .tolerance = TOLERANCE,
                                     .min_feature = FEATURE,
                                     .spacing = 0.1,
                                     .noise = 0.06});
        assert_int_equal(scan.points[30].y < TOLERANCE, thrown);
        free(scan.points);
    }
}

int main(void)
{
    seed = dice_seed();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(where_no_edge_holds_the_medians_the_points_are_followed),
        cmocka_unit_test(a_slightly_oval_hole_is_centred_on_its_medians),
        cmocka_unit_test(noise_far_above_the_tolerance_is_refused_or_followed),
        cmocka_unit_test(any_noisy_outline_gives_a_short_proven_path),
        cmocka_unit_test(a_stray_point_in_line_with_a_side_makes_no_hook),
        cmocka_unit_test(two_stray_points_beside_a_corner_are_put_back),
        cmocka_unit_test(a_peak_of_normal_noise_is_no_stray),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
