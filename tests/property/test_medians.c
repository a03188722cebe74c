/* What the verifier lets through under a smallest feature, and what it does not. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/base/array.h"
#include "core/geometry/curves.h"
#include "tests/support/trial.h"

static uint64_t seed;

static int compare_doubles(const void *left, const void *right)
{
    return (*(const double *)left > *(const double *)right) - (*(const double *)left < *(const double *)right);
}

/* From the x axis, by sorting each stretch. Of an even number, the middle value that is farther out. `margin` points at
 * each end are in no stretch. */
static double largest_median(const ScContour *contour, size_t stretch, size_t margin)
{
    double largest = 0, sorted[64];
    for (size_t first = margin; first + stretch + margin <= contour->count; first++) {
        for (size_t i = 0; i < stretch; i++)
            sorted[i] = contour->points[first + i].y;
        qsort(sorted, stretch, sizeof *sorted, compare_doubles);
        largest = fmax(largest, fmax(-sorted[(stretch - 1) / 2], sorted[stretch / 2]));
    }
    return largest;
}

static void the_verifier_agrees_with_sorted_medians(void **state)
{
    (void)state;
    size_t verdicts[2] = {0};
    for (uint64_t number = 0; number < 300; number++) {
        Dice dice = {seed * 1000 + number};
        const double step = 2 * FEATURE / 20.5, shift = dice_between(&dice, -0.2, 0.2);
        Trial trial = trial_of(trial_scan_line(300, step, 0.05, &dice));
        for (size_t i = 100, last = 100 + dice_below(&dice, 40); i < last; i++)
            trial.scan.points[i].y += shift;
        trial.fit.roles = calloc(300, 1);
        const double median =
            fmax(largest_median(&trial.scan.contour, 20, 1), largest_median(&trial.scan.contour, 21, 0));
        const ScPoint ends[] = {{0, 0}, {299 * step, 0}};
        ScVerdict verdict;
        const bool proven =
            trial_verifies(&trial, &(ScSegment){.start = ends[number % 2], .end = ends[1 - number % 2]}, 1, &verdict);
        assert_int_equal(proven, median < TOLERANCE);
        assert_true(!proven || fabs(verdict.deviation - median) <= TOLERANCE / 500);
        verdicts[proven]++;
        trial_end(&trial);
    }
    assert_true(verdicts[0] > 30 && verdicts[1] > 30);
}

static void the_medians_excuse_no_other_fault(void **state)
{
    (void)state;
    Trial trial = trial_of(trial_scan_line(200, 0.1, 0.03, &(Dice){seed}));
    for (size_t i = 100; i < 200; i++)
        trial.scan.points[i].x += 10; /* a gap from 9.9 to 20 */
    trial.fit = (ScFit){.roles = calloc(200, 1), .noise = 0.03};
    const ScPoint start = {0, 0}, near = {9.9, 0}, far = {20, 0}, stop = {29.9, 0};
    ScVerdict verdict;
    assert_true(trial_verifies(&trial, &(ScSegment){.start = start, .end = stop}, 1, &verdict));

    const Arc swing = arc_from_sweep(near, far, 0.3);
    const ScSegment swings[] = {{.start = start, .end = near}, arc_to_segment(&swing), {.start = far, .end = stop}};
    assert_false(trial_verifies(&trial, swings, COUNT_OF(swings), &verdict));
    const ScSegment twice[] = {
        {.start = start, .end = near}, {.start = near, .end = {7, 0}}, {.start = {7, 0}, .end = stop}};
    assert_false(trial_verifies(&trial, twice, COUNT_OF(twice), &verdict));
    assert_false(trial_verifies(&trial, &(ScSegment){.start = start, .end = {29.5, 0}}, 1, &verdict));

    for (size_t i = 30; i < 45; i++) { /* too wide for a burr, whatever the fit calls it */
        trial.scan.points[i].y += 0.5;
        trial.fit.roles[i] = SC_POINT_BURR;
    }
    assert_false(trial_verifies(&trial, &(ScSegment){.start = start, .end = stop}, 1, &verdict));
    trial_end(&trial);
}

/* Every point is claimed to be kept. */
static Trial claim_on_line(size_t count, double step)
{
    Trial trial = trial_of(trial_scan_line(count, step, 0, &(Dice){1}));
    trial.fit.roles = calloc(count, 1);
    return trial;
}

/* A path along the x axis, with an arc of the given sagitta from one point to another. */
static bool verifies_with_bow(Trial *trial, size_t from, size_t to, double sagitta)
{
    const ScPoint *points = trial->scan.points;
    const Arc bow = arc_from_sweep(points[from], points[to], 4 * atan(2 * sagitta / (points[to].x - points[from].x)));
    const ScSegment path[] = {{.start = points[0], .end = points[from]},
                              arc_to_segment(&bow),
                              {.start = points[to], .end = points[trial->scan.contour.count - 1]}};
    return trial_verifies(trial, path, COUNT_OF(path), &(ScVerdict){0});
}

static void the_path_may_not_swing_between_points_or_beside_one_that_is_left_out(void **state)
{
    (void)state;
    Trial trial = claim_on_line(40, 0.9);
    assert_true(verifies_with_bow(&trial, 20, 21, 0.09));
    assert_false(verifies_with_bow(&trial, 20, 21, 0.3));
    trial_end(&trial);

    trial = claim_on_line(200, 0.1);
    for (size_t i = 100; i < 200; i++)
        trial.scan.points[i].x += 20;
    trial.fit.roles[99] = SC_POINT_BURR;
    assert_true(verifies_with_bow(&trial, 98, 100, 0.09));
    assert_false(verifies_with_bow(&trial, 98, 100, 0.3));
    trial_end(&trial);
}

static void a_tab_is_no_burr_where_the_scanner_slows_down(void **state)
{
    (void)state;
    for (int wide = 0; wide < 2; wide++) {
        Trial trial = claim_on_line(400, 0.02);
        for (size_t i = 300; i < 400; i++)
            trial.scan.points[i].x += 0.9 * (double)(i - 300);
        for (size_t i = 100; i < (wide ? 175 : 140); i++) {
            trial.scan.points[i].y = 2;
            trial.fit.roles[i] = SC_POINT_BURR;
        }
        assert_int_equal(verifies_with_bow(&trial, 10, 20, 0), !wide);
        trial_end(&trial);
    }
}

static void no_point_is_a_spike(void **state)
{
    (void)state;
    Trial trial = claim_on_line(100, 2);
    trial.scan.points[50].y = 3;
    trial.fit.roles[50] = SC_POINT_SPIKE;
    assert_false(verifies_with_bow(&trial, 10, 11, 0));
    trial_end(&trial);
}

/* The path turns back 1.5 mm before the end of a tab. The points beyond lie on both sides of each leg's line. */
static void points_beyond_an_acute_corner_are_on_one_side_of_the_path(void **state)
{
    (void)state;
    for (int tenths = 2; tenths < 12; tenths++) {
        const double rise = 0.1 * tenths;
        Trial trial = claim_on_line(231, 0.1);
        for (size_t i = 0; i < 231; i++) {
            const double x = 0.1 * (double)(i <= 115 ? i : 230 - i);
            trial.scan.points[i] = (ScPoint){x, (i <= 115 ? rise : -rise) * (x <= 10 ? 1 - x / 10 : 1)};
        }
        const ScSegment path[] = {{.start = {0, rise}, .end = {10, 0}}, {.start = {10, 0}, .end = {0, -rise}}};
        assert_false(trial_verifies(&trial, path, COUNT_OF(path), &(ScVerdict){0}));
        trial_end(&trial);
    }
}

/* As a cut plan may leave it: the other way round, and from another start. */
static void a_rewritten_path_has_the_same_medians(void **state)
{
    (void)state;
    for (uint64_t number = 0; number < 20; number++) {
        Dice dice = {seed * 1000 + number};
        Trial trial =
            trial_of(trial_scan_tab(0.7, dice_between(&dice, 0.3, 0.9), 0.15, dice_between(&dice, 0, 80), seed));
        for (size_t i = 0; i < trial.scan.contour.count; i++)
            trial.scan.points[i] =
                vec_step(trial.scan.points[i], (ScPoint){dice_noise(&dice), dice_noise(&dice)}, 0.03);
        trial_fit(&trial);
        const size_t count = trial.fit.segment_count;
        ScSegment *path = calloc(count, sizeof *path);
        assert_non_null(path);
        for (size_t i = 0; i < count; i++)
            path[i] = segment_reversed(trial.fit.segments[(count + 1 - i) % count]);
        ScVerdict verdict;
        assert_true(trial_verifies(&trial, path, count, &verdict));
        assert_true(fabs(verdict.deviation - trial.fit.max_deviation) <= TOLERANCE / 500);
        free(path);
        trial_end(&trial);
    }
}

int main(void)
{
    seed = dice_seed();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_verifier_agrees_with_sorted_medians),
        cmocka_unit_test(the_medians_excuse_no_other_fault),
        cmocka_unit_test(the_path_may_not_swing_between_points_or_beside_one_that_is_left_out),
        cmocka_unit_test(a_tab_is_no_burr_where_the_scanner_slows_down),
        cmocka_unit_test(no_point_is_a_spike),
        cmocka_unit_test(points_beyond_an_acute_corner_are_on_one_side_of_the_path),
        cmocka_unit_test(a_rewritten_path_has_the_same_medians),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
