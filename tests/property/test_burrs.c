/* Burrs and nicks: which are left out, and which shapes stay. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/base/array.h"
#include "core/edge/burrs.h"
#include "core/geometry/curves.h"
#include "tests/support/trial.h"

static uint64_t seed;

static size_t count_burrs(const ScReport *report, ScOmission *last)
{
    size_t count = 0;
    for (size_t i = 0; i < report->omission_count; i++) {
        if (report->omissions[i].kind == SC_OMISSION_BURR) {
            *last = report->omissions[i];
            count++;
        }
    }
    return count;
}

static void a_burr_or_nick_is_left_out_and_reported(void **state)
{
    (void)state;
    const double shapes[][4] = {{0.7, 0.7, 0.1, 3},    {0.7, -0.7, 0.1, 3}, {0.3, 0.25, 0.1, 3},
                                {0.6, 0.6, 0.1, 10.9}, {0.5, 2, 0.15, 3},   {0.7, -0.5, 0.004, 3}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        Trial trial = trial_of(trial_scan_tab(shapes[i][0], shapes[i][1], shapes[i][2], shapes[i][3], seed));
        trial_fit(&trial);
        ScOmission burr = {0};
        assert_int_equal(trial.fit.segment_count, 4);
        assert_int_equal(count_burrs(&trial.report, &burr), 1);
        assert_true(fabs(burr.size - fabs(shapes[i][1])) < TOLERANCE);
        assert_int_equal(trial.report.doubt_count, 0);
        trial_end(&trial);
    }
}

/* The burr is a tooth 0.5 mm wide and 0.43 mm high, whose foot is 0.1 mm from the corner. */
static void a_burr_beside_a_corner_is_left_out_and_the_corner_stays(void **state)
{
    (void)state;
    const double turns[] = {50, 70, 90, -50, -70, -90};
    for (size_t i = 0; i < 4 * COUNT_OF(turns); i++) {
        const double turn = turns[i / 4], rise = i % 4 < 2 ? 60 : -60;
        const Stroke before[] = {{5, 0, 0}, {0.5, 0, rise}, {0.5, 0, -2 * rise}, {0.1, 0, rise}, {5, 0, turn}};
        const Stroke after[] = {{5.6, 0, 0}, {0.1, 0, turn}, {0.5, 0, rise}, {0.5, 0, -2 * rise}, {5, 0, rise}};
        const Drawing drawing = {i % 2 ? after : before, COUNT_OF(before), SC_CLOSURE_OPEN, 0};
        Trial trial = trial_of(drawing_scan(&drawing, (Probe){.step = 0.1, .noise = 0.005}, &(Dice){seed}));
        trial_fit(&trial);
        ScOmission burr;
        assert_int_equal(count_burrs(&trial.report, &burr), 1);
        assert_int_equal(trial.fit.segment_count, 2);
        assert_true(fabs(vec_distance(trial.scan.points[0], trial.fit.segments[0].end) - 5.6) < TOLERANCE);
        trial_end(&trial);
    }
}

static void a_hollow_tip_or_a_tab_at_a_corner_is_no_burr(void **state)
{
    (void)state;
    const Stroke shapes[][4] = {{{5, 0, 0}, {2, 60, 0}, {2, 60, -120}, {5, 0, 0}},
                                {{5, 0, 0}, {0.8, 23, 0}, {3, 0, -70}, {5, 0, 0}},
                                {{5, 0, 0}, {3, 45, 0}, {3, 0, -90}, {5, 0, 0}},
                                {{5, 0, 0}, {0.5, 0, 90}, {1.1 * FEATURE, 0, -90}, {5, 0, -90}},
                                {{5, 0, 0}, {0.5, 0, 90}, {1.1 * FEATURE, 0, -90}, {5, 0, 90}}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        const Drawing drawing = {shapes[i], COUNT_OF(shapes[i]), SC_CLOSURE_OPEN, 0};
        const TestScan scan = drawing_scan(&drawing, (Probe){.step = 0.1, .noise = 0.005}, &(Dice){seed});
        Burrs burrs = {0};
        assert_true(burrs_remove(&scan.contour, TOLERANCE, &(ScScanner){.min_feature = FEATURE}, &(Spots){0}, &burrs));
        assert_int_equal(burrs.count, 0);
        free(scan.points);
    }
}

static void a_feature_of_the_smallest_size_stays(void **state)
{
    (void)state;
    for (int side = -1; side <= 1; side += 2) {
        Trial trial = trial_of(trial_scan_tab(1.05 * FEATURE, 2 * side, 0.1, 3, seed));
        trial_fit(&trial);
        ScOmission burr;
        assert_int_equal(count_burrs(&trial.report, &burr), 0);
        assert_in_range(trial.fit.corner_count, 6, 8); /* the points may not tell its end from a round one */
        trial_end(&trial);
    }
}

static void no_corner_chamfer_or_fillet_is_a_burr(void **state)
{
    (void)state;
    for (int turn = 15; turn <= 165; turn += 15) {
        const Stroke strokes[] = {{5, 0, 0},      {5, 0, turn}, {0.6, 0, -turn / 2.0}, {5, 0, -turn / 2.0},
                                  {0.7, turn, 0}, {5, 0, 0},    {0.4, 0, -60},         {5, 0, 60}};
        const Drawing drawing = {strokes, COUNT_OF(strokes), SC_CLOSURE_OPEN, 0};
        const TestScan scan = drawing_scan(&drawing, (Probe){.step = 0.1, .noise = 0.015}, &(Dice){seed});
        Burrs burrs = {0};
        assert_true(burrs_remove(&scan.contour, TOLERANCE, &(ScScanner){.min_feature = FEATURE}, &(Spots){0}, &burrs));
        assert_int_equal(burrs.count, 0);
        free(scan.points);
    }
}

/* The corner stands out from the circle through its two sides, and a stray point from their lines. */
static void a_stray_point_does_not_make_a_corner_a_burr(void **state)
{
    (void)state;
    const Stroke strokes[] = {{5, 0, 0}, {3, 172, -90}};
    const Drawing drawing = {strokes, COUNT_OF(strokes), SC_CLOSURE_OPEN, 0};
    for (size_t number = 0; number < 600; number++) {
        Dice dice = {number};
        const TestScan scan = drawing_scan(&drawing, (Probe){.step = 0.1, .noise = 0.03}, &dice);
        for (size_t i = 38; i < 62; i += 1 + dice_below(&dice, 10))
            scan.points[i] = vec_step(scan.points[i], vec_polar(dice_between(&dice, 0, 2 * PI)), 0.2);
        Burrs burrs = {0};
        assert_true(burrs_remove(&scan.contour, TOLERANCE, &(ScScanner){.min_feature = FEATURE}, &(Spots){0}, &burrs));
        for (size_t i = 0; i < burrs.count; i++)
            assert_in_range(burrs.items[i].count, 1, 4);
        burrs_free(&burrs);
        free(scan.points);
    }
}

static void a_needle_is_a_doubt_until_the_operator_decides(void **state)
{
    (void)state;
    Trial trial = trial_of(trial_scan_tab(0.6, 4, 0.15, 3, seed));
    trial_fit(&trial);
    assert_int_equal(trial.report.doubt_count, 1);
    assert_int_equal(trial.report.doubts[0].kind, SC_DOUBT_BURR);
    const ScPoint place = trial.report.doubts[0].at;

    trial.constraints = (ScConstraints){sizeof(ScConstraints), .leave_out = &place, .leave_out_count = 1};
    trial_fit(&trial);
    assert_int_equal(trial.fit.segment_count, 4);
    assert_int_equal(trial.report.doubt_count, 0);

    trial.constraints = (ScConstraints){sizeof(ScConstraints), .keep = &place, .keep_count = 1};
    trial_fit(&trial);
    assert_true(measure_deviation(&trial.scan.contour, &trial.fit) <= TOLERANCE);
    for (size_t i = 0; i < trial.scan.contour.count; i++)
        if (vec_distance(trial.scan.points[i], place) < FEATURE)
            assert_int_equal(trial.fit.roles[i], SC_POINT_KEPT);
    assert_int_equal(trial.report.doubt_count, 0);
    trial_end(&trial);
}

static void a_named_burr_goes_whatever_the_smallest_feature(void **state)
{
    (void)state;
    for (int with_feature = 0; with_feature < 2; with_feature++) {
        Trial trial = trial_of(trial_scan_tab(2.5, 1.5, 0.2, 0, seed));
        const ScPoint top = trial.scan.points[63], plain_side = trial.scan.points[250];
        trial.scanner.min_feature = with_feature * FEATURE;
        trial.constraints = (ScConstraints){sizeof(ScConstraints), .leave_out = &top, .leave_out_count = 1};
        trial_fit(&trial);
        assert_int_equal(trial.fit.segment_count, 4);

        ScVerdict verdict;
        assert_true(trial_verifies(&trial, trial.fit.segments, 4, &verdict));
        trial.constraints.leave_out = &plain_side;
        assert_false(trial_verifies(&trial, trial.fit.segments, 4, &verdict));
        assert_false(trial_fits(&trial));
        assert_non_null(strstr(trial.error.message, "no burr"));
        trial_end(&trial);
    }
}

static void a_spike_is_reported_and_can_be_kept(void **state)
{
    (void)state;
    Trial trial = trial_of(trial_scan_line(100, 0.3, 0.01, &(Dice){seed}));
    trial.scan.points[50].y = 2;
    trial.scanner.min_feature = 0;
    trial_fit(&trial);
    ScOmission spike = {0};
    assert_int_equal(count_burrs(&trial.report, &spike), 1);
    assert_true(fabs(spike.size - 2) < TOLERANCE);
    trial.constraints = (ScConstraints){sizeof(ScConstraints), .keep = &spike.at, .keep_count = 1};
    trial_fit(&trial);
    assert_int_equal(trial.fit.roles[50], SC_POINT_KEPT);
    trial_end(&trial);
}

/* A disc of 0.7 mm, centred on the corner: it fills or bites the inner side, or sits on the outer one. */
static void dust_or_a_nick_on_a_corner_is_left_out(void **state)
{
    (void)state;
    const double radius = 0.35;
    for (int i = 0; i < 12; i++) {
        const double side = i % 2 ? 1 : -1, turn = side * (45 + 10 * (i / 2 % 3)), outer = i < 6 ? side : -side;
        const double sweep = outer * 180 + turn;
        const Stroke strokes[] = {{5, 0, 0}, {radius * fabs(sweep) * DEGREE, sweep, -outer * 90}, {5, 0, -outer * 90}};
        const Drawing drawing = {strokes, COUNT_OF(strokes), SC_CLOSURE_OPEN, 0};
        Trial trial = trial_of(drawing_scan(&drawing, (Probe){.step = 0.1, .noise = 0.005}, &(Dice){seed}));
        trial_fit(&trial);
        ScOmission burr;
        assert_int_equal(count_burrs(&trial.report, &burr), 1);
        assert_int_equal(trial.fit.segment_count, 2);
        assert_true(vec_distance(trial.fit.segments[0].end,
                                 vec_add(drawing_point(&drawing, 5, 0), (ScPoint){radius, 0})) < TOLERANCE);
        trial_end(&trial);
    }
}

/* The least height of a burr is then more than two steps. */
static void a_nick_on_a_staircase_is_left_out(void **state)
{
    (void)state;
    const Stroke strokes[] = {{8, 0, 0}, {0.8, 0, 80}, {0.2, 0, -80}, {0.8, 0, -80}, {8, 0, 80}};
    for (int heading = 0; heading < 90; heading += 10) {
        const Drawing drawing = {strokes, COUNT_OF(strokes), SC_CLOSURE_OPEN, heading * DEGREE};
        Trial trial = trial_of(drawing_scan(&drawing, (Probe){.step = 0.15, .pitch = 0.2}, &(Dice){1}));
        trial.options.tolerance = 0.25;
        trial.scanner.pitch = 0.2;
        trial_fit(&trial);
        ScOmission burr;
        assert_int_equal(count_burrs(&trial.report, &burr), 1);
        assert_int_equal(trial.fit.segment_count, 1);
        trial_end(&trial);
    }
}

static void the_bend_of_a_small_hole_is_not_taken_for_noise(void **state)
{
    (void)state;
    Trial trial = trial_of(test_scan_blank(50, SC_CLOSURE_CLOSED));
    for (size_t i = 0; i < 50; i++)
        trial.scan.points[i] = vec_scale(vec_polar(PI * (double)i / 25), i == 21              ? 1.2
                                                                         : i == 20 || i == 22 ? 1.35
                                                                                              : 1.6);
    trial_fit(&trial);
    for (size_t i = 20; i <= 22; i++)
        assert_int_equal(trial.fit.roles[i], SC_POINT_BURR);
    assert_int_equal(trial.fit.segment_count, 1);
    trial_end(&trial);
}

static void blur_does_not_make_a_burr_too_wide(void **state)
{
    (void)state;
    Trial trial = trial_of(trial_scan_line(100, 0.1, 0.003, &(Dice){seed}));
    for (ScPoint *point = trial.scan.points; point < trial.scan.points + 100; point++)
        point->y += 0.36 * exp(-(point->x - 5) * (point->x - 5) / 0.14);
    trial.scanner.corner_blur = 0.5;
    trial_fit(&trial);
    assert_int_equal(trial.fit.roles[50], SC_POINT_BURR);
    assert_int_equal(trial.fit.segment_count, 1);
    trial_end(&trial);
}

static void a_far_spike_beside_a_stray_point_is_no_needle(void **state)
{
    (void)state;
    Trial trial = trial_of(trial_scan_line(100, 0.1, 0.01, &(Dice){seed}));
    trial.scan.points[50].y = 4;
    trial.scan.points[51].y = 0.3;
    trial_fit(&trial);
    assert_int_equal(trial.fit.segment_count, 1);
    assert_int_equal(trial.report.doubt_count, 0);
    trial_end(&trial);
}

int main(void)
{
    seed = dice_seed();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_burr_or_nick_is_left_out_and_reported),
        cmocka_unit_test(a_burr_beside_a_corner_is_left_out_and_the_corner_stays),
        cmocka_unit_test(a_hollow_tip_or_a_tab_at_a_corner_is_no_burr),
        cmocka_unit_test(a_feature_of_the_smallest_size_stays),
        cmocka_unit_test(no_corner_chamfer_or_fillet_is_a_burr),
        cmocka_unit_test(a_stray_point_does_not_make_a_corner_a_burr),
        cmocka_unit_test(a_needle_is_a_doubt_until_the_operator_decides),
        cmocka_unit_test(a_named_burr_goes_whatever_the_smallest_feature),
        cmocka_unit_test(a_spike_is_reported_and_can_be_kept),
        cmocka_unit_test(dust_or_a_nick_on_a_corner_is_left_out),
        cmocka_unit_test(a_nick_on_a_staircase_is_left_out),
        cmocka_unit_test(the_bend_of_a_small_hole_is_not_taken_for_noise),
        cmocka_unit_test(blur_does_not_make_a_burr_too_wide),
        cmocka_unit_test(a_far_spike_beside_a_stray_point_is_no_needle),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
