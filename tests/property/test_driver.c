/* Each retry of the driver, and the structs that carry their size. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/base/error.h"
#include "core/corners/outline.h"
#include "core/geometry/vec.h"
#include "core/verify/verify.h"
#include "tests/support/trial.h"

/* tests/property/rules.mk routes the driver's calls of the verifier through the wrapper below. */
static int rejections_left;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker picks these names. */
__typeof__(verify_path) __real_verify_path, __wrap_verify_path;

bool __wrap_verify_path(const Evidence *evidence, const ScSegment *path, size_t path_count, Proof *proof,
                        ScError *error)
{
    if (rejections_left == 0)
        return __real_verify_path(evidence, path, path_count, proof, error);
    rejections_left--;
    *proof = (Proof){0};
    return error_set(error, SC_UNVERIFIED, "rejected by the test");
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static size_t passes_to_fit(const TestScan *scan, const ScOptions *options, double avoid_radius, ScFit *fit)
{
    const ScConstraints constraints = {.size = sizeof constraints, .avoid_radius = avoid_radius};
    ScReport report = {.size = sizeof report};
    ScError error;
    if (!sc_fit_with(&scan->contour, options, NULL, &constraints, fit, &report, &error))
        fail_msg("%s", error.message);
    const size_t passes = report.passes;
    sc_report_free(&report);
    return passes;
}

static ScOptions default_options(void)
{
    ScOptions options = sc_default_options();
    options.tolerance = TOLERANCE;
    return options;
}

static TestScan scan_ellipse(double width, double height, size_t count)
{
    const TestScan scan = test_scan_blank(count, SC_CLOSURE_CLOSED);
    for (size_t i = 0; i < count; i++) {
        const ScPoint unit = vec_polar(2 * PI * (double)i / (double)count);
        scan.points[i] = (ScPoint){width * unit.x, height * unit.y};
    }
    return scan;
}

static void a_rejected_path_is_followed_by_plainer_ones(void **state)
{
    (void)state;
    const TestScan scan = scan_ellipse(60, 30, 400);
    const ScOptions options = default_options();
    ScFit fits[3];
    for (int rejections = 0; rejections < 3; rejections++) {
        rejections_left = rejections;
        assert_int_equal(passes_to_fit(&scan, &options, 0, &fits[rejections]), rejections + 1);
    }
    assert_true(fits[0].max_deviation > options.tolerance / 2);
    assert_true(fits[1].max_deviation <= options.tolerance / 2 && fits[1].segment_count < 100);
    assert_int_equal(fits[2].segment_count, scan.contour.count);
    for (int i = 0; i < 3; i++)
        sc_fit_free(&fits[i]);

    ScError error;
    rejections_left = 3;
    assert_false(sc_fit(&scan.contour, &options, &fits[0], &error));
    assert_int_equal(error.status, SC_UNVERIFIED);
    assert_non_null(strstr(error.message, "no path could be proven"));
    assert_null(fits[0].segments);
    free(scan.points);
}

static double smallest_radius(const ScFit *fit)
{
    double least = INFINITY;
    for (size_t i = 0; i < fit->segment_count; i++)
        if (fit->segments[i].direction != 0)
            least = fmin(least, vec_distance(fit->segments[i].start, fit->segments[i].center));
    return least;
}

static void a_tight_arc_is_avoided_only_if_the_path_stays_smooth(void **state)
{
    (void)state;
    const TestScan scan = scan_ellipse(30, 10, 800);
    const ScOptions options = default_options();
    ScFit plain, wider, impossible;
    assert_int_equal(passes_to_fit(&scan, &options, 1, &plain), 1);
    const double radius = smallest_radius(&plain);
    assert_int_equal(passes_to_fit(&scan, &options, radius * 1.01, &wider), 2);
    assert_true(smallest_radius(&wider) > radius * 1.01);
    assert_true(passes_to_fit(&scan, &options, radius * 3, &impossible) > 1);
    assert_true(smallest_radius(&impossible) == radius);
    sc_fit_free(&plain);
    sc_fit_free(&wider);
    sc_fit_free(&impossible);
    free(scan.points);
}

static void a_path_that_chases_noise_is_untangled_in_few_passes(void **state)
{
    (void)state;
    const TestScan scan = test_scan_make(
        (ScanRecipe){.kind = OUTLINE_CRESCENT, .count = 4000, .step = 0.05, .noise = 0.08, .jitter = 0.02, .seed = 1});
    const ScOptions options = default_options();
    ScFit fit;
    assert_in_range(passes_to_fit(&scan, &options, 0, &fit), 2, 7);
    sc_fit_free(&fit);
    free(scan.points);
}

static void corners_that_come_out_flat_are_declined(void **state)
{
    (void)state;
    const TestScan scan = test_scan_make((ScanRecipe){.kind = OUTLINE_WANDER, .count = 300, .step = 3, .seed = 1});
    const ScOptions options = default_options();
    ScFit fit, found = {0};
    Outline outline;
    ScError error;
    assert_true(outline_build(&scan.contour, &options, &(Declined){0}, &outline, &found, &error));
    assert_true(passes_to_fit(&scan, &options, 0, &fit) > 1);
    assert_true(fit.corner_count < found.corner_count);
    outline_free(&outline);
    sc_fit_free(&found);
    sc_fit_free(&fit);
    free(scan.points);
}

/* Two of three points lie outside the edge that least squares finds, so a path that uses all its room misses them. */
static void lopsided_noise_needs_a_path_closer_to_the_edge(void **state)
{
    (void)state;
    Trial trial = trial_of(trial_scan_line(900, 0.1, 0, &(Dice){1}));
    for (size_t i = 0; i < 900; i++)
        trial.scan.points[i].y = 30 * cos(trial.scan.points[i].x / 60) + (i % 3 == 0 ? -0.12 : 0.06);
    trial_fit(&trial);
    assert_int_equal(trial.report.passes, 2);
    assert_false(fit_warns(&trial.fit, SC_WARNING_NOISE));
    assert_in_range(trial.fit.segment_count, 2, 4);
    trial_end(&trial);
}

static void a_hole_that_no_circle_holds_gets_arcs(void **state)
{
    (void)state;
    Trial trial = trial_of(scan_ellipse(10.13, 9.87, 600));
    trial_fit(&trial);
    assert_int_equal(trial.report.passes, 3);
    assert_in_range(trial.fit.segment_count, 4, 6);
    trial_end(&trial);
}

/* The sides are too short for the verifier to see that the arc carries them on. */
static void a_bridge_that_cannot_be_proven_gives_way_to_its_chord(void **state)
{
    (void)state;
    Trial trial = trial_of(test_scan_blank(60, SC_CLOSURE_OPEN));
    Dice dice = {1};
    for (size_t i = 0; i < 60; i++) {
        const double along = 0.1 * (double)i + (i < 30 ? 0 : 20);
        trial.scan.points[i] = vec_scale(vec_polar(along / 30), 30 + 0.005 * dice_noise(&dice));
    }
    trial.scanner.min_feature = 0;
    trial_fit(&trial);
    assert_int_equal(trial.report.passes, 4);
    assert_int_equal(trial.report.bridge_count, 0);
    assert_int_equal(trial.report.doubt_count, 1);
    assert_int_equal(trial.report.doubts[0].kind, SC_DOUBT_GAP);
    trial_end(&trial);
}

static void structs_of_other_releases_are_taken_if_nothing_is_lost(void **state)
{
    (void)state;
    const TestScan scan = scan_ellipse(20, 20, 100);
    const ScOptions options = default_options();
    ScFit fit;
    ScError error;
    struct {
        ScScanner known;
        double unknown;
    } later = {{.size = sizeof later}, 0};
    struct {
        ScReport known;
        size_t unknown;
    } report = {{.size = sizeof report}, 77};
    assert_true(sc_fit_with(&scan.contour, &options, &later.known, NULL, &fit, &report.known, &error));
    assert_int_equal(report.known.passes, 1);
    assert_int_equal(report.unknown, 0);
    sc_fit_free(&fit);
    sc_report_free(&report.known);

    later.unknown = 1;
    assert_false(sc_fit_with(&scan.contour, &options, &later.known, NULL, &fit, NULL, &error));
    assert_int_equal(error.status, SC_BAD_OPTION);
    assert_false(sc_fit_with(&scan.contour, &options, NULL, &(ScConstraints){0}, &fit, NULL, &error));
    assert_non_null(strstr(error.message, "size of ScConstraints"));
    free(scan.points);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_rejected_path_is_followed_by_plainer_ones),
        cmocka_unit_test(a_tight_arc_is_avoided_only_if_the_path_stays_smooth),
        cmocka_unit_test(a_path_that_chases_noise_is_untangled_in_few_passes),
        cmocka_unit_test(corners_that_come_out_flat_are_declined),
        cmocka_unit_test(lopsided_noise_needs_a_path_closer_to_the_edge),
        cmocka_unit_test(a_hole_that_no_circle_holds_gets_arcs),
        cmocka_unit_test(a_bridge_that_cannot_be_proven_gives_way_to_its_chord),
        cmocka_unit_test(structs_of_other_releases_are_taken_if_nothing_is_lost),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
