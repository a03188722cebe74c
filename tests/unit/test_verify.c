#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/base/array.h"
#include "core/geometry/arc.h"
#include "core/verify/leg.h"
#include "tests/support/fitting.h"

#define TOLERANCE 0.1

enum {
    MOST_POINTS = 1000
};

/* A scan and what a fit claims about it; at first, that every point is kept. */
typedef struct {
    ScPoint points[MOST_POINTS];
    unsigned char roles[MOST_POINTS];
    ScCorner corner;
    ScContour contour;
    ScFit fit;
    ScOptions options;
    ScVerdict verdict;
    ScError error;
} Claim;

#define ACCEPTS(claim, ...) accepts(claim, (ScSegment[]){__VA_ARGS__}, COUNT_OF(((ScSegment[]){__VA_ARGS__})))

static bool accepts(Claim *claim, const ScSegment *path, size_t count)
{
    claim->error = (ScError){0};
    const bool accepted =
        sc_verify(&claim->contour, &claim->options, &claim->fit, path, count, &claim->verdict, &claim->error);
    assert_int_equal(claim->error.status, accepted ? SC_OK : SC_UNVERIFIED);
    return accepted;
}

static ScSegment line(double x0, double y0, double x1, double y1)
{
    return (ScSegment){.start = {x0, y0}, .end = {x1, y1}};
}

static ScSegment round_origin(double radius, double from_degrees, double to_degrees, int direction)
{
    return (ScSegment){.start = vec_scale(vec_polar(from_degrees * DEGREE), radius),
                       .end = vec_scale(vec_polar(to_degrees * DEGREE), radius),
                       .direction = direction};
}

static void begin(Claim *claim, size_t count, bool closed)
{
    *claim = (Claim){.options = unrefined_options(TOLERANCE, SC_METHOD_GREEDY)};
    claim->contour = (ScContour){.points = claim->points, .count = count};
    claim->fit = (ScFit){.closed = closed, .roles = claim->roles, .corners = &claim->corner};
}

/* From (0, 0) to (100, 0). */
static void scan_edge(Claim *claim, size_t count)
{
    begin(claim, count, false);
    for (size_t i = 0; i < count; i++)
        claim->points[i] = (ScPoint){100 * (double)i / (double)(count - 1), 0};
}

/* Radius 20, round the origin. */
static void scan_circle(Claim *claim, size_t count)
{
    begin(claim, count, true);
    for (size_t i = 0; i < count; i++)
        claim->points[i] = vec_scale(vec_polar(2 * PI * (double)i / (double)count), 20);
}

static void the_tolerance_is_sharp(void **state)
{
    Claim *claim = *state;
    scan_edge(claim, 101);
    claim->points[40].y = 0.09999;
    assert_true(ACCEPTS(claim, line(0, 0, 100, 0)));
    assert_true(fabs(claim->verdict.deviation - 0.09999) < 1e-12);
    claim->points[40].y = 0.10001;
    assert_false(ACCEPTS(claim, line(0, 0, 100, 0)));
    assert_non_null(strstr(claim->error.message, "(40.000, 0.100)"));
}

static void an_arc_may_not_swing_between_sparse_points(void **state)
{
    Claim *claim = *state;
    scan_edge(claim, 2);
    ScSegment arc = {{0, 0}, {100, 0}, {50, 50 * 50 / (2 * 0.0999)}, 1};
    assert_true(ACCEPTS(claim, arc));
    assert_true(fabs(claim->verdict.stray - 0.0999) < 1e-5);
    arc.center.y = 50 * 50 / (2 * 0.1001);
    assert_false(ACCEPTS(claim, arc));
    arc.center.y = 1e6;
    arc.direction = -1;
    assert_false(ACCEPTS(claim, arc));
}

static void a_bow_that_the_points_imply_is_allowed(void **state)
{
    Claim *claim = *state;
    scan_circle(claim, 9);
    assert_true(ACCEPTS(claim, round_origin(20, 0, 0, 1)));
    scan_circle(claim, 6);
    assert_false(ACCEPTS(claim, round_origin(20, 0, 0, 1)));
}

static void a_path_may_run_either_way_and_start_anywhere(void **state)
{
    Claim *claim = *state;
    scan_edge(claim, 101);
    assert_true(ACCEPTS(claim, line(100, 0, 30, 0), line(30, 0, 0, 0)));
    scan_circle(claim, 300);
    assert_true(ACCEPTS(claim, round_origin(20, 77, 77, -1)));
    assert_true(ACCEPTS(claim, round_origin(20, 200, 10, 1), round_origin(20, 10, 200, 1)));
}

static void nothing_is_cut_twice(void **state)
{
    Claim *claim = *state;
    for (size_t count = 2; count <= MOST_POINTS; count *= 20) {
        scan_edge(claim, count);
        assert_false(ACCEPTS(claim, line(0, 0, 50, 0), line(50, 0, 49, 0), line(49, 0, 100, 0)));
        assert_false(ACCEPTS(claim, line(0, 0, 100, 0), line(100, 0, 99, 0), line(99, 0, 100, 0)));
    }
    scan_circle(claim, 300);
    assert_false(ACCEPTS(claim, round_origin(20, 0, 0, 1), round_origin(20, 0, 0, 1)));
    assert_false(ACCEPTS(claim, round_origin(20, 0, 0, 1), round_origin(20, 0, 5, 1), round_origin(20, 5, 0, -1)));
}

static void nothing_is_left_out_or_added(void **state)
{
    Claim *claim = *state;
    scan_edge(claim, 101);
    assert_false(accepts(claim, NULL, 0));
    assert_false(ACCEPTS(claim, line(0, 0, 99.8, 0)));
    assert_non_null(strstr(claim->error.message, "(100.000, 0.000)"));
    assert_false(ACCEPTS(claim, line(-0.2, 0, 100, 0)));
    assert_false(ACCEPTS(claim, line(0, 0, 50, 0), line(50.001, 0, 100, 0)));
    assert_false(ACCEPTS(claim, line(0, 0, 50, 0), (ScSegment){{50, 0}, {50, 0}, {50, 0.06}, 1}, line(50, 0, 100, 0)));
    scan_circle(claim, 300);
    assert_false(ACCEPTS(claim, round_origin(20, 0, 359.9, 1)));
    assert_false(ACCEPTS(claim, round_origin(20, 0, 180, 1), round_origin(20, 180, 0, -1)));
}

static void segments_must_be_numbers_with_a_length(void **state)
{
    Claim *claim = *state;
    scan_edge(claim, 11);
    assert_false(ACCEPTS(claim, line(0, 0, 50, 0), line(50, 0, 50, 0), line(50, 0, 100, 0)));
    assert_false(ACCEPTS(claim, line(0, 0, 100, NAN)));
    assert_false(ACCEPTS(claim, {{0, 0}, {100, 0}, {50, INFINITY}, 1}));
    assert_false(ACCEPTS(claim, {{0, 0}, {100, 0}, {50, 1e300}, 1}));
    assert_false(ACCEPTS(claim, {{0, 0}, {100, 0}, {50, 1e6}, 2}));
}

static void unequal_radii_count_against_the_tolerance(void **state)
{
    Claim *claim = *state;
    scan_circle(claim, 400);
    claim->fit.closed = false;
    claim->contour.count = 101;
    assert_true(ACCEPTS(claim, {{20, 0}, {0, 20.09}, {0, 0}, 1}));
    assert_true(fabs(claim->verdict.deviation - 0.09) < 1e-6);
    claim->points[3] = vec_scale(claim->points[3], 19.98 / 20);
    assert_false(ACCEPTS(claim, {{20, 0}, {0, 20.09}, {0, 0}, 1}));
}

static void points_are_set_aside_only_for_good_reason(void **state)
{
    Claim *claim = *state;
    scan_edge(claim, 101);
    claim->points[50].y = 3;
    const ScPointRole unfair[] = {SC_POINT_KEPT, SC_POINT_BLURRED, SC_POINT_RETRACED, (ScPointRole)9};
    for (size_t i = 0; i < COUNT_OF(unfair); i++) {
        claim->roles[50] = (unsigned char)unfair[i];
        assert_false(ACCEPTS(claim, line(0, 0, 100, 0)));
    }
    claim->points[60].x = 20;
    claim->roles[60] = SC_POINT_RETRACED;
    claim->roles[50] = claim->roles[10] = SC_POINT_SPIKE;
    assert_true(ACCEPTS(claim, line(0, 0, 100, 0)));
    claim->roles[20] = SC_POINT_SPIKE;
    assert_false(ACCEPTS(claim, line(0, 0, 100, 0)));
}

static void a_feature_cannot_be_set_aside_as_spikes_or_as_a_second_pass(void **state)
{
    Claim *claim = *state;
    const ScPointRole roles[] = {SC_POINT_SPIKE, SC_POINT_RETRACED};
    for (size_t k = 0; k < COUNT_OF(roles); k++) {
        scan_edge(claim, 501);
        for (size_t i = 200; i < 210; i++) {
            claim->points[i].y = 0.35;
            claim->roles[i] = (unsigned char)roles[k];
        }
        assert_false(ACCEPTS(claim, line(0, 0, 100, 0)));
        assert_non_null(strstr(claim->error.message, "set aside"));
    }
}

static void a_corner_must_be_reached_and_be_near_its_gap(void **state)
{
    Claim *claim = *state;
    scan_edge(claim, 101);
    claim->fit.corner_count = 1;
    claim->corner = (ScCorner){{50.5, 1}, 50};
    assert_false(ACCEPTS(claim, line(0, 0, 100, 0)));
    assert_true(ACCEPTS(claim, line(0, 0, 50, 0), line(50, 0, 50.5, 1), line(50.5, 1, 51, 0), line(51, 0, 100, 0)));
    claim->roles[50] = SC_POINT_BLURRED;
    claim->options.corner_blur = 1.2;
    assert_true(ACCEPTS(claim, line(0, 0, 49, 0), line(49, 0, 50.5, 1), line(50.5, 1, 51, 0), line(51, 0, 100, 0)));
    claim->options.corner_blur = 1.1;
    assert_false(ACCEPTS(claim, line(0, 0, 49, 0), line(49, 0, 50.5, 1), line(50.5, 1, 51, 0), line(51, 0, 100, 0)));
    claim->roles[50] = SC_POINT_KEPT;
    claim->corner.at.y = 40;
    assert_false(ACCEPTS(claim, line(0, 0, 50, 0), line(50, 0, 50.5, 40), line(50.5, 40, 51, 0), line(51, 0, 100, 0)));
    assert_non_null(strstr(claim->error.message, "corner"));
}

static void a_repeated_point_before_a_corner_is_one_point(void **state)
{
    Claim *claim = *state;
    begin(claim, 5, false);
    const ScPoint points[] = {{0, 0}, {8, 0}, {8, 0}, {10, 2}, {10, 9}};
    memcpy(claim->points, points, sizeof points);
    claim->fit.corner_count = 1;
    for (size_t after = 1; after <= 2; after++) {
        claim->corner = (ScCorner){{10, 0}, after};
        assert_true(ACCEPTS(claim, line(0, 0, 10, 0), line(10, 0, 10, 9)));
    }
}

static void a_second_pass_may_be_merged_but_not_rerouted(void **state)
{
    Claim *claim = *state;
    begin(claim, 6, false);
    const ScPoint points[] = {{0, 0}, {10, 0}, {20, 0}, {15, 0.05}, {30, 0}, {30, 10}};
    memcpy(claim->points, points, sizeof points);
    claim->fit.order = (size_t[]){0, 1, 3, 2, 4, 5};
    claim->fit.order_count = 6;
    assert_true(ACCEPTS(claim, line(0, 0, 30, 0), line(30, 0, 30, 10)));
    claim->fit.order_count = 5;
    assert_false(ACCEPTS(claim, line(0, 0, 30, 0)));
    claim->fit.order = (size_t[]){5, 0, 1, 3, 2, 4};
    claim->fit.order_count = 6;
    assert_false(ACCEPTS(claim, line(30, 10, 0, 0), line(0, 0, 30, 0)));
    claim->fit.order[0] = 6;
    assert_false(ACCEPTS(claim, line(0, 0, 30, 0)));
    claim->fit.order = (size_t[]){0, 1, 0, 1, 3, 2, 4, 5};
    claim->fit.order_count = 8;
    assert_false(ACCEPTS(claim, line(0, 0, 10, 0), line(10, 0, 0, 0), line(0, 0, 30, 0), line(30, 0, 30, 10)));
}

static void a_leg_leaves_a_chord_where_samples_say(void **state)
{
    (void)state;
    Dice dice = {dice_seed()};
    for (int trial = 0; trial < 3000; trial++) {
        const double reach = exp(dice_between(&dice, -3, 4)), width = exp(dice_between(&dice, -3, 1));
        const Leg leg = {.ahead = vec_polar(trial),
                         .reach = reach,
                         .curvature = trial % 4 ? dice_between(&dice, -0.8, 0.8) / reach : 0};
        const double start = dice_between(&dice, -reach, reach), step = reach / 500;
        ScPoint ends[2];
        for (int i = 0; i < 2; i++)
            ends[i] = vec_step(leg_point(&leg, start + i * reach * dice_noise(&dice)), vec_polar(7.0 * trial + i),
                               width * dice_between(&dice, 0, 1));
        const Arc chord = arc_from_sweep(ends[0], ends[1], 0);
        const double exit = leg_leaves_chord(&leg, start, ends[0], ends[1], width);
        for (int i = 0; start + i * step < exit; i++)
            assert_true(arc_distance(&chord, leg_point(&leg, start + i * step)) <= width * (1 + 1e-6));
        assert_true(exit == reach || fabs(arc_distance(&chord, leg_point(&leg, exit)) - width) < 1e-6 * width);
    }
}

static int make_claim(void **state)
{
    *state = malloc(sizeof(Claim));
    return *state == NULL;
}

static int free_claim(void **state)
{
    free(*state);
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tolerance_is_sharp),
        cmocka_unit_test(an_arc_may_not_swing_between_sparse_points),
        cmocka_unit_test(a_bow_that_the_points_imply_is_allowed),
        cmocka_unit_test(a_path_may_run_either_way_and_start_anywhere),
        cmocka_unit_test(nothing_is_cut_twice),
        cmocka_unit_test(nothing_is_left_out_or_added),
        cmocka_unit_test(segments_must_be_numbers_with_a_length),
        cmocka_unit_test(unequal_radii_count_against_the_tolerance),
        cmocka_unit_test(points_are_set_aside_only_for_good_reason),
        cmocka_unit_test(a_feature_cannot_be_set_aside_as_spikes_or_as_a_second_pass),
        cmocka_unit_test(a_corner_must_be_reached_and_be_near_its_gap),
        cmocka_unit_test(a_repeated_point_before_a_corner_is_one_point),
        cmocka_unit_test(a_second_pass_may_be_merged_but_not_rerouted),
        cmocka_unit_test(a_leg_leaves_a_chord_where_samples_say),
    };
    return cmocka_run_group_tests(tests, make_claim, free_claim);
}
