/* Corners that lie on points: those of a polygon, of a wall, and those that the user marks. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "core/base/array.h"
#include "core/geometry/arc.h"
#include "tests/support/drawings.h"
#include "tests/support/fitting.h"

#define TOLERANCE 0.1

enum {
    MOST_SIDES = 32
};

static Dice dice;
static ScOptions options;

static ScFit fit_polygon(size_t sides, double radius, ScPoint *vertices)
{
    for (size_t i = 0; i < sides; i++)
        vertices[i] = vec_scale(vec_polar(2 * PI * (double)i / (double)sides), radius);
    return fit_or_fail(&(TestScan){vertices, {.points = vertices, .count = sides}}, &options);
}

static void sparse_polygons_stay_and_fine_ones_are_curves(void **state)
{
    (void)state;
    ScPoint vertices[MOST_SIDES];
    for (size_t sides = 3; sides <= MOST_SIDES; sides++) {
        ScFit fit = fit_polygon(sides, 20, vertices);
        assert_true(fit.closed);
        assert_corners(&fit, vertices, sides < 12 ? sides : 0, 0);
        assert_true(sides >= 12 || fit.segment_count == sides);
        assert_false(fit_warns(&fit, SC_WARNING_NOISE));
        sc_fit_free(&fit);
    }
    ScFit large = fit_polygon(12, 50, vertices);
    assert_corners(&large, vertices, 12, 0);
    sc_fit_free(&large);
}

static void expect_straight_first_side(const ScPoint *vertices, size_t count)
{
    const TestScan scan = test_scan_blank(count, SC_CLOSURE_CLOSED);
    for (size_t i = 0; i < count; i++)
        scan.points[i] = vertices[i];
    ScFit fit = fit_or_fail(&scan, &options);
    double nearest = INFINITY;
    for (size_t i = 0; i < fit.segment_count; i++) {
        const Arc arc = arc_from_segment(fit.segments + i);
        nearest = fmin(nearest, arc_distance(&arc, vec_scale(vec_add(vertices[0], vertices[1]), 0.5)));
    }
    assert_true(nearest <= TOLERANCE);
    sc_fit_free(&fit);
    free(scan.points);
}

static void slight_bends_do_not_bow_the_sides_of_a_polygon(void **state)
{
    (void)state;
    static const ScPoint one[] = {{0, 0}, {150, -6}, {300, 0}, {300, 160}, {0, 160}};
    static const ScPoint two[] = {{0, 0}, {100, -10}, {200, -10}, {300, 0}, {300, 160}, {0, 160}};
    expect_straight_first_side(one, COUNT_OF(one));
    expect_straight_first_side(two, COUNT_OF(two));
}

static void a_measured_tip_is_not_extended(void **state)
{
    (void)state;
    for (int round = 0; round < 4; round++) {
        const TestScan scan = test_scan_blank(81, SC_CLOSURE_OPEN);
        for (size_t i = 0; i < scan.contour.count; i++) {
            const double x = 4 * ((double)i - 40);
            scan.points[i] = (ScPoint){fabs(x), 0.07 * x + (x == 0 ? 0 : 0.02 * dice_noise(&dice))};
        }
        ScFit fit = fit_or_fail(&scan, &options);
        assert_corners(&fit, &(ScPoint){0, 0}, 1, 0);
        sc_fit_free(&fit);
        free(scan.points);
    }
}

/* As a line laser sees a step: many points on the flats, none on the wall. */
static void walls_without_points(void **state)
{
    (void)state;
    TestScan scan = test_scan_blank(150, SC_CLOSURE_OPEN);
    for (size_t i = 0; i < scan.contour.count; i++)
        scan.points[i] = (ScPoint){0.3 * (double)i, (i / 50 == 1 ? 6 : 0) + 0.01 * dice_noise(&dice)};
    ScFit fit = fit_or_fail(&scan, &options);
    assert_corners(&fit, (ScPoint[]){scan.points[49], scan.points[50], scan.points[99], scan.points[100]}, 4, 0.05);
    sc_fit_free(&fit);
    free(scan.points);
}

static void marked_points_are_corners(void **state)
{
    (void)state;
    static const Stroke sides[] = {{40, 0, 90}, {25, 0, 90}, {40, 0, 90}, {25, 0, 90}};
    const Drawing drawing = {sides, COUNT_OF(sides), SC_CLOSURE_CLOSED, 0};
    TestScan scan = drawing_scan(&drawing, (Probe){.step = 0.5, .noise = 0.01, .start = 10.2}, &dice);
    scan.points[30] = drawing_point(&drawing, 25.2, 2); /* would be a spike */
    const size_t marked[] = {59, 0, 30, 59};            /* 59 is the last point before a true corner */
    scan.contour.marked = marked;
    scan.contour.marked_count = COUNT_OF(marked);
    ScFit fit = fit_or_fail(&scan, &options);
    for (size_t i = 0; i < COUNT_OF(marked); i++) {
        size_t junctions = 0, corners = 0;
        for (size_t k = 0; k < fit.segment_count; k++)
            junctions += vec_equal(fit.segments[k].start, scan.points[marked[i]]);
        for (size_t k = 0; k < fit.corner_count; k++)
            corners += vec_equal(fit.corners[k].at, scan.points[marked[i]]);
        assert_int_equal(junctions, 1);
        assert_int_equal(corners, 1);
    }
    sc_fit_free(&fit);
    free(scan.points);
}

int main(void)
{
    dice.state = dice_seed();
    options = unrefined_options(TOLERANCE, SC_METHOD_LONGEST_ARC);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sparse_polygons_stay_and_fine_ones_are_curves),
        cmocka_unit_test(slight_bends_do_not_bow_the_sides_of_a_polygon),
        cmocka_unit_test(a_measured_tip_is_not_extended),
        cmocka_unit_test(walls_without_points),
        cmocka_unit_test(marked_points_are_corners),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
