/* Corners are found where the drawing has them, and nowhere else, whatever the scanner. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "core/base/array.h"
#include "core/corners/outline.h"
#include "tests/support/drawings.h"
#include "tests/support/fitting.h"

#define TOLERANCE 0.1
#define OPEN(strokes) ((Drawing){strokes, COUNT_OF(strokes), SC_CLOSURE_OPEN, 0})
#define CLOSED(strokes) ((Drawing){strokes, COUNT_OF(strokes), SC_CLOSURE_CLOSED, 0})

enum {
    MOST_CORNERS = 32,
    TRIES = 4
};

static const Probe EXACT = {.step = 0.5}, NOISY = {.step = 0.4, .noise = 0.015}, DENSE = {.step = 0.06, .noise = 0.025};

/* Straight, hollow and bulging sides, one fillet, and corners of 45, 90 and 135 degrees. */
static const Stroke PLATE[] = {{30, 0, 0},      {60, 0, 90}, {10 * PI, -90, 135}, {20, 0, 45},
                               {5 * PI, 90, 0}, {50, 0, 0},  {15 * PI, 90, 45}};
static const Stroke RECTANGLE[] = {{40, 0, 90}, {25, 0, 90}, {40, 0, 90}, {25, 0, 90}};

static Dice dice;

static ScOptions options_for(Probe probe)
{
    ScOptions options = unrefined_options(TOLERANCE, SC_METHOD_LONGEST_ARC);
    options.corner_blur = probe.blur;
    return options;
}

/* Scans the drawing a few times, turned at random, and started at random unless the probe says where. */
static void expect_drawing(Drawing drawing, Probe probe, double tolerances)
{
    for (int i = 0; i < TRIES; i++) {
        Probe placed = probe;
        drawing.heading = dice_between(&dice, 0, 2 * PI);
        if (probe.start == 0)
            placed.start =
                dice_between(&dice, 0, drawing.closure == SC_CLOSURE_CLOSED ? drawing_length(&drawing) : probe.step);
        const TestScan scan = drawing_scan(&drawing, placed, &dice);
        const ScOptions options = options_for(probe);
        ScFit fit = fit_or_fail(&scan, &options);
        ScPoint corners[MOST_CORNERS];
        assert_corners(&fit, corners, drawing_corners(&drawing, corners), tolerances * TOLERANCE);
        for (size_t k = 0; k < scan.contour.count; k++)
            assert_true(fit.roles[k] == SC_POINT_KEPT || (fit.roles[k] == SC_POINT_BLURRED && probe.blur > 0));
        sc_fit_free(&fit);
        free(scan.points);
    }
}

static void expect_plate(Probe probe, double tolerances)
{
    expect_drawing(OPEN(PLATE), probe, tolerances);
    expect_drawing(CLOSED(RECTANGLE), probe, tolerances);
}

static void corners_between_points(void **state)
{
    (void)state;
    expect_plate(EXACT, 0.2);
    expect_plate(NOISY, 0.6);
}

static void corners_in_wide_gaps(void **state)
{
    (void)state;
    expect_plate((Probe){.step = 0.4, .noise = 0.01, .gap = 3}, 0.8);
}

static void corners_rounded_by_the_spot(void **state)
{
    (void)state;
    expect_plate((Probe){.step = 0.2, .noise = 0.015, .blur = 1.5}, 0.6);
}

static void noise_near_the_step_and_over_it(void **state)
{
    (void)state;
    expect_plate(DENSE, 0.5);
    expect_drawing(CLOSED(RECTANGLE), (Probe){.step = 0.015, .noise = 0.02, .jitter = 0.02}, 0.5);
}

static void smoothed_noise(void **state)
{
    (void)state;
    expect_plate((Probe){.step = 0.1, .noise = 0.015, .memory = 0.85}, 1.5);
}

static void pixel_staircases(void **state)
{
    (void)state;
    expect_plate((Probe){.step = 0.06, .pitch = 0.1}, sqrt(2)); /* the diagonal of a pixel */

    /* Steps of several pixels, on sides that nearly follow the grid. */
    const Drawing drawing = {RECTANGLE, COUNT_OF(RECTANGLE), SC_CLOSURE_CLOSED, 0.02};
    const TestScan scan = drawing_scan(&drawing, (Probe){.step = 0.31, .pitch = 0.1, .start = 3}, &dice);
    const ScOptions options = options_for(EXACT);
    ScFit fit = fit_or_fail(&scan, &options);
    ScPoint corners[MOST_CORNERS];
    assert_corners(&fit, corners, drawing_corners(&drawing, corners), TOLERANCE / 2);
    assert_true(fit.noise > 0.025);
    sc_fit_free(&fit);
    free(scan.points);
}

static void uneven_steps(void **state)
{
    (void)state;
    expect_plate((Probe){.step = 0.5, .noise = 0.01, .uneven = 0.7}, 0.6);
}

static void corner_at_the_seam(void **state)
{
    (void)state;
    for (int k = -2; k <= 2; k++) {
        expect_drawing(CLOSED(RECTANGLE), (Probe){.step = 0.4, .noise = 0.015, .start = 40 + 0.15 * k}, 0.5);
        expect_drawing(CLOSED(RECTANGLE), (Probe){.step = 0.25, .noise = 0.01, .blur = 1, .start = 40 + 0.4 * k}, 0.5);
    }
}

static void corners_on_points_are_those_points(void **state)
{
    (void)state;
    expect_drawing(CLOSED(RECTANGLE), (Probe){.step = 0.5, .start = 40}, 1e-6);
}

static void shallow_corners(void **state)
{
    (void)state;
    static const Stroke zigzag[] = {{40, 0, 0}, {40, 0, 13}, {40, 0, -15}, {40, 0, 20}, {40, 0, -30}};
    expect_drawing(OPEN(zigzag), EXACT, 0.1);
    expect_drawing(OPEN(zigzag), NOISY, 1.5);
    expect_drawing(OPEN(zigzag), DENSE, 1.5);
}

static void short_sides_and_narrow_features(void **state)
{
    (void)state;
    static const Stroke tab[] = {{30, 0, 0},  {8, 0, 90},   {2, 0, -90}, {8, 0, -90},
                                 {30, 0, 90}, {2.5, 0, 90}, {30, 0, -90}};
    expect_drawing(OPEN(tab), EXACT, 0.3);
    expect_drawing(OPEN(tab), (Probe){.step = 0.3, .noise = 0.01}, 1);
    expect_drawing(OPEN(tab), DENSE, 1);
}

/* The sides of a true cusp touch without crossing, so their fitted circles often do not meet. */
static void cusps(void **state)
{
    (void)state;
    static const Stroke thin[] = {{40, 0, 0}, {40, 0, 168}}, cusp[] = {{25, -50, 0}, {25, -50, 180}};
    expect_drawing(OPEN(thin), NOISY, 2);
    expect_drawing(OPEN(cusp), EXACT, 2.5);
    expect_drawing(OPEN(cusp), NOISY, 4);
    expect_drawing(OPEN(cusp), DENSE, 2);
}

/* Sides of 1.4 mm and a relief of 1 mm radius, beside fillets of that radius, which must stay. */
static void fine_corners_with_and_without_blur(void **state)
{
    (void)state;
    static const Stroke fine[] = {{20, 0, 0},   {1.4, 0, 45},     {12, 0, 45}, {1.5 * PI, 270, -90},
                                  {12, 0, -90}, {PI / 2, -90, 0}, {20, 0, 0}};
    expect_drawing(OPEN(fine), (Probe){.step = 0.15, .noise = 0.01}, 1);
    expect_drawing(OPEN(fine), (Probe){.step = 0.15, .noise = 0.01, .blur = 0.5}, 1);
}

static ScFit fit_with(const TestScan *scan, ScScanner scanner, ScConstraints constraints)
{
    const ScOptions options = options_for(EXACT);
    ScFit fit;
    ScError error;
    scanner.size = sizeof scanner;
    constraints.size = sizeof constraints;
    if (!sc_fit_with(&scan->contour, &options, &scanner, &constraints, &fit, NULL, &error))
        fail_msg("%s", error.message);
    return fit;
}

static void rough_sides_under_a_smallest_feature(void **state)
{
    (void)state;
    const Drawing drawing = CLOSED(RECTANGLE);
    const TestScan scan = drawing_scan(&drawing, (Probe){.step = 0.1, .noise = 0.05, .start = 3}, &dice);
    for (size_t i = 50; i < scan.contour.count; i += 100)
        scan.points[i] = drawing_point(&drawing, 3 + 0.1 * (double)i, i % 200 < 100 ? 0.4 : -0.4);
    ScFit fit = fit_with(&scan, (ScScanner){.min_feature = 1}, (ScConstraints){0});
    ScPoint corners[MOST_CORNERS];
    assert_corners(&fit, corners, drawing_corners(&drawing, corners), TOLERANCE);
    sc_fit_free(&fit);
    free(scan.points);
}

static void a_point_that_is_no_corner_takes_only_its_own_away(void **state)
{
    (void)state;
    const Drawing drawing = CLOSED(RECTANGLE);
    const TestScan scan = drawing_scan(&drawing, (Probe){.step = 0.4, .noise = 0.015, .start = 0.1}, &dice);
    const size_t smooth[] = {100, 130}; /* beside the second corner, and in the middle of a side */
    ScFit fit = fit_with(&scan, (ScScanner){0}, (ScConstraints){.no_corner = smooth, .no_corner_count = 2});
    ScPoint corners[MOST_CORNERS];
    (void)drawing_corners(&drawing, corners);
    assert_corners(&fit, (ScPoint[]){corners[0], corners[2], corners[3]}, 3, TOLERANCE);
    sc_fit_free(&fit);
    free(scan.points);
}

static void fillets_stay_fillets(void **state)
{
    (void)state;
    static const Stroke fillets[] = {{30, 0, 0}, {PI, 90, 0},          {30, 0, 0}, {1.5 * PI, -180, 0},
                                     {30, 0, 0}, {15 * PI / 6, 30, 0}, {30, 0, 0}};
    expect_drawing(OPEN(fillets), EXACT, 0);
    expect_drawing(OPEN(fillets), NOISY, 0);
    expect_drawing(OPEN(fillets), DENSE, 0);
}

/* The sides of a sparse airfoil would meet far behind it if they were a little off, but its tip is among the points. */
static void a_flat_tip_between_two_points_is_not_extended(void **state)
{
    (void)state;
    /* A tooth whose flanks would meet 1 mm beyond its tip. */
    static const Stroke tooth[] = {{10, 0, 0}, {2.8, 0, 72}, {0.65, 0, -72}, {2.8, 0, -72}, {10, 0, 72}};
    const Drawing drawing = OPEN(tooth);
    const ScPoint tip = drawing_point(&drawing, 13, 0);
    for (int i = 0; i < 20; i++) {
        const Probe probe = {.step = 0.6, .noise = 0.01, .start = 0.03 * i};
        const TestScan scan = drawing_scan(&drawing, probe, &dice);
        const ScOptions options = options_for(probe);
        ScFit fit = fit_or_fail(&scan, &options);
        for (size_t k = 0; k < fit.corner_count; k++)
            assert_true(fit.corners[k].at.y < tip.y + 4 * TOLERANCE);
        sc_fit_free(&fit);
        free(scan.points);
    }
}

static void a_corner_does_not_reach_across_the_outline(void **state)
{
    (void)state;
    /* A notch whose flanks would meet 1.7 mm beyond its flat bottom, which is 0.5 mm from the far edge. */
    static const Stroke notched[] = {{40, 0, 0},    {20, 0, 90},     {18, 0, 90}, {19.58, 0, 85},
                                     {0.3, 0, -85}, {19.58, 0, -85}, {18, 0, 85}};
    for (int i = 0; i < 20; i++) {
        const Probe probe = {.step = 0.5, .noise = 0.01, .start = 0.025 * i};
        const TestScan scan = drawing_scan(&OPEN(notched), probe, &dice);
        const ScOptions options = options_for(probe);
        ScFit fit = fit_or_fail(&scan, &options);
        assert_int_equal(measure_crossings(&fit, 1e-3), 0);
        sc_fit_free(&fit);
        free(scan.points);
    }
}

static void the_papers_thresholds_choose_the_anchors(void **state)
{
    (void)state;
    static const Stroke bends[] = {{30, 0, 0}, {30, 0, 20}, {30, 0, -100}};
    static const struct {
        double cosine, radius;
        size_t corners;
    } cases[] = {{0.99, 20, 2}, {0.9, 20, 1}, {0.9, 0, 1}, {0, 1, 1}, {0.99, 0.1, 0}};
    const TestScan scan = drawing_scan(&OPEN(bends), (Probe){.step = 0.5, .start = 0.2}, &dice);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ScOptions options = options_for(EXACT);
        options.anchor_cosine = cases[i].cosine;
        options.anchor_radius = cases[i].radius;
        ScFit fit = fit_or_fail(&scan, &options);
        assert_int_equal(fit.corner_count, cases[i].corners);
        sc_fit_free(&fit);
    }
    free(scan.points);
}

static void size_and_place_do_not_matter(void **state)
{
    (void)state;
    static const struct {
        double scale, shift;
    } frames[] = {{1e-3, 0}, {1e3, 0}, {1, 9e5}, {1e-2, -9e5}};
    const Drawing drawing = CLOSED(RECTANGLE);
    for (size_t f = 0; f < COUNT_OF(frames); f++) {
        const ScPoint shift = {frames[f].shift, -frames[f].shift};
        const TestScan scan = drawing_scan(&drawing, NOISY, &dice);
        ScPoint corners[MOST_CORNERS];
        const size_t count = drawing_corners(&drawing, corners);
        for (size_t i = 0; i < scan.contour.count; i++)
            scan.points[i] = vec_step(shift, scan.points[i], frames[f].scale);
        for (size_t i = 0; i < count; i++)
            corners[i] = vec_step(shift, corners[i], frames[f].scale);
        const ScOptions options = unrefined_options(TOLERANCE * frames[f].scale, SC_METHOD_LONGEST_ARC);
        ScFit fit = fit_or_fail(&scan, &options);
        assert_corners(&fit, corners, count, options.tolerance / 2);
        sc_fit_free(&fit);
        free(scan.points);
    }
}

static void straight_sides_are_one_line_between_corners(void **state)
{
    (void)state;
    const Probe probes[] = {
        NOISY, DENSE, {.step = 0.25, .noise = 0.015, .blur = 1.2}, {.step = 0.8, .noise = 0.01, .gap = 2}};
    for (size_t i = 0; i < COUNT_OF(probes); i++) {
        const TestScan scan = drawing_scan(&CLOSED(RECTANGLE), probes[i], &dice);
        const ScOptions options = options_for(probes[i]);
        Outline outline;
        ScFit fit = {0};
        ScError error;
        assert_true(outline_build(&scan.contour, &options, &(Declined){0}, &outline, &fit, &error));
        assert_int_equal(outline.run_count, 4);
        for (size_t r = 0; r < outline.run_count; r++) {
            const Run *run = outline.runs + r;
            const Arc line = arc_from_sweep(run->points[0], run->points[run->count - 1], 0);
            assert_true(run->starts_at_corner && run->ends_at_corner && !run->cyclic);
            assert_true(vec_equal(line.end, outline.runs[(r + 1) % outline.run_count].points[0]));
            for (size_t k = 0; k < run->count; k++)
                assert_true(arc_distance(&line, run->points[k]) <= TOLERANCE);
        }
        outline_free(&outline);
        sc_fit_free(&fit);
        free(scan.points);
    }
}

static void declined_corners_are_left_out_unless_marked(void **state)
{
    (void)state;
    TestScan scan = drawing_scan(&CLOSED(RECTANGLE), (Probe){.step = 0.4, .noise = 0.015, .start = 5}, &dice);
    scan.contour.marked = (size_t[]){20};
    scan.contour.marked_count = 1;
    const ScOptions options = options_for(NOISY);
    ScFit all = fit_or_fail(&scan, &options), rest = {0};
    assert_int_equal(all.corner_count, 5);
    ScCorner declined[] = {all.corners[0], all.corners[1], all.corners[3]};
    Outline outline;
    ScError error;
    assert_true(outline_build(&scan.contour, &options, &(Declined){.corners = {declined, COUNT_OF(declined), 0}},
                              &outline, &rest, &error));
    assert_corners(&rest, (ScPoint[]){scan.points[20], all.corners[2].at, all.corners[4].at}, 3, 0);
    assert_int_equal(outline.run_count, 3);
    outline_free(&outline);
    sc_fit_free(&rest);
    sc_fit_free(&all);
    free(scan.points);
}

static void noise_that_looks_like_a_bow_is_not_extended_to_the_corner(void **state)
{
    (void)state;
    static const Stroke chamfer[] = {{60, 0, 0}, {7, 0, 45}, {60, 0, 45}};
    const Drawing drawing = OPEN(chamfer);
    const Probe probe = {.step = 0.25, .noise = 0.015, .blur = 1.2};
    const TestScan scan = drawing_scan(&drawing, probe, &(Dice){1});
    /* Between the blurs, the chamfer's only error is a bow of three and a half standard errors. */
    for (size_t i = 245; i <= 263; i++) {
        const double x = ((double)i - 254) / 9;
        scan.points[i] = drawing_point(&drawing, (double)i * probe.step, 0.025 * (1.5 * x * x - 0.5));
    }
    const ScOptions options = options_for(probe);
    ScFit fit = fit_or_fail(&scan, &options);
    ScPoint corners[MOST_CORNERS];
    assert_corners(&fit, corners, drawing_corners(&drawing, corners), 0.4 * TOLERANCE);
    sc_fit_free(&fit);
    free(scan.points);
}

/* The tests from here on repeat rare draws of the noise. They come last, since they set the dice. */
static void a_spot_wider_than_usual_makes_no_fillet(void **state)
{
    dice.state = 0x7edcd6c9b7ae9efc;
    fine_corners_with_and_without_blur(state);
    dice.state = 0x7edcd6c9b7ae9f48;
    fine_corners_with_and_without_blur(state);
}

static void a_point_from_round_the_corner_does_not_reverse_a_side(void **state)
{
    dice.state = 0x6e6b74872cca811d;
    rough_sides_under_a_smallest_feature(state);
}

static void a_tiny_segment_does_not_hide_a_shallow_corner(void **state)
{
    dice.state = 0x7c937658898dac36;
    shallow_corners(state);
}

static void a_fillet_without_points_does_not_hold_a_false_chamfer(void **state)
{
    dice.state = 0xaf9b03069a4e4a73;
    straight_sides_are_one_line_between_corners(state);
}

int main(void)
{
    dice.state = dice_seed();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(corners_between_points),
        cmocka_unit_test(corners_in_wide_gaps),
        cmocka_unit_test(corners_rounded_by_the_spot),
        cmocka_unit_test(noise_near_the_step_and_over_it),
        cmocka_unit_test(smoothed_noise),
        cmocka_unit_test(pixel_staircases),
        cmocka_unit_test(uneven_steps),
        cmocka_unit_test(corner_at_the_seam),
        cmocka_unit_test(corners_on_points_are_those_points),
        cmocka_unit_test(shallow_corners),
        cmocka_unit_test(short_sides_and_narrow_features),
        cmocka_unit_test(cusps),
        cmocka_unit_test(fine_corners_with_and_without_blur),
        cmocka_unit_test(rough_sides_under_a_smallest_feature),
        cmocka_unit_test(a_point_that_is_no_corner_takes_only_its_own_away),
        cmocka_unit_test(fillets_stay_fillets),
        cmocka_unit_test(a_flat_tip_between_two_points_is_not_extended),
        cmocka_unit_test(a_corner_does_not_reach_across_the_outline),
        cmocka_unit_test(the_papers_thresholds_choose_the_anchors),
        cmocka_unit_test(declined_corners_are_left_out_unless_marked),
        cmocka_unit_test(size_and_place_do_not_matter),
        cmocka_unit_test(straight_sides_are_one_line_between_corners),
        cmocka_unit_test(noise_that_looks_like_a_bow_is_not_extended_to_the_corner),
        cmocka_unit_test(a_spot_wider_than_usual_makes_no_fillet),
        cmocka_unit_test(a_point_from_round_the_corner_does_not_reverse_a_side),
        cmocka_unit_test(a_tiny_segment_does_not_hide_a_shallow_corner),
        cmocka_unit_test(a_fillet_without_points_does_not_hold_a_false_chamfer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
