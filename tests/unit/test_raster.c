/* Levelling and tracing, on a plate with a round hole whose true edges are known. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdlib.h>
#include <string.h>

#include "core/geometry/vec.h"
#include "core/raster/thumbnail.h"
#include "core/raster/trace.h"
#include "tests/support/scans.h"

enum {
    COLUMNS = 300,
    ROWS = 200,
    SHADOW = 6, /* rows */
    TABLE = 10000,
    THICKNESS = 400,
};

static const ScPoint PITCH = {0.2, 0.25}, CENTRE = {30.03, 25.07}, HOLE = {38.04, 27.09};
static const double HOLE_RADIUS = 4, TURN = 0.2, MIN_FEATURE = 1;

typedef struct {
    Raster raster;
    ScPoint half; /* of the plate's sides */
    Dice dice;
    Traced traced;
    ScError error;
} Scene;

/* Above 0 inside the part. */
static double depth(const Scene *scene, ScPoint at)
{
    const ScPoint own = vec_rotate(vec_sub(at, CENTRE), vec_polar(-TURN));
    return lesser(lesser(scene->half.x - fabs(own.x), scene->half.y - fabs(own.y)),
                  vec_distance(at, HOLE) - HOLE_RADIUS);
}

static double depth_at(const Scene *scene, int x, int y)
{
    return depth(scene, raster_place(&scene->raster, x, y));
}

static uint16_t *sample(Scene *scene, int x, int y)
{
    return &scene->raster.samples[y * COLUMNS + x];
}

static int set_up(void **state)
{
    Scene *scene = *state = calloc(1, sizeof *scene);
    *scene = (Scene){.raster.pitch = PITCH, .half = {18, 12}, .dice = {dice_seed()}};
    return !raster_allocate(&scene->raster, COLUMNS, ROWS, &scene->error);
}

static int tear_down(void **state)
{
    Scene *scene = *state;
    raster_free(&scene->raster);
    traced_free(&scene->traced);
    free(scene);
    return 0;
}

/* The table is tilted by three times the part's thickness, and sags by half of it. */
static void scan_heights(Scene *scene)
{
    for (int y = 0; y < ROWS; y++) {
        for (int x = 0; x < COLUMNS; x++) {
            const bool top = depth_at(scene, x, y) > 0;
            bool lost = dice_between(&scene->dice, 0, 1) < 0.005;
            for (int k = 1; k <= SHADOW && !top; k++)
                lost |= depth_at(scene, x, y - k) > 0;
            const double table = TABLE + 4 * x - 2 * y + (x - COLUMNS / 2.0) * (x - COLUMNS / 2.0) / 110;
            *sample(scene, x, y) = lost ? 0 : (uint16_t)(table + top * THICKNESS + 4 * dice_noise(&scene->dice));
        }
    }
}

/* The light falls to two fifths in the corners, below the level that is right in the middle. */
static void take_picture(Scene *scene, RasterKind kind)
{
    scene->raster.kind = kind;
    for (int y = 0; y < ROWS; y++) {
        for (int x = 0; x < COLUMNS; x++) {
            const ScPoint off = {2.0 * x / COLUMNS - 1, 2.0 * y / ROWS - 1};
            const double lit = (1 + tanh((kind == RASTER_DARK ? -4 : 4) * depth_at(scene, x, y))) / 2;
            *sample(scene, x, y) =
                (uint16_t)(240 * (1 - 0.3 * vec_dot(off, off)) * (0.08 + 0.92 * lit) + dice_noise(&scene->dice));
        }
    }
}

/* Sets a block of samples to `add`, plus what they were if `keep`. */
static void paint(Scene *scene, int left, int bottom, int columns, int rows, bool keep, int add)
{
    for (int y = bottom; y < bottom + rows; y++)
        for (int x = left; x < left + columns; x++)
            *sample(scene, x, y) =
                (uint16_t)(keep && *sample(scene, x, y) == 0 ? 0 : keep * *sample(scene, x, y) + add);
}

static bool trace(Scene *scene)
{
    traced_free(&scene->traced);
    return raster_trace(&scene->raster, MIN_FEATURE, &scene->traced, &scene->error);
}

static void expect(Scene *scene, size_t contours, size_t doubts)
{
    if (!trace(scene))
        fail_msg("%s", scene->error.message);
    for (size_t i = 0; i < scene->traced.doubts.count && scene->traced.doubts.count != doubts; i++)
        print_error("%s\n", scene->traced.doubts.items[i].message);
    assert_int_equal(scene->traced.contours.count, contours);
    assert_int_equal(scene->traced.doubts.count, doubts);
}

static void expect_doubt(const Scene *scene, ScDoubtKind kind, ScPoint near, double within, const char *words)
{
    const ScDoubt *doubt = scene->traced.doubts.items;
    assert_int_equal(doubt->kind, kind);
    assert_true(vec_distance(doubt->at, near) <= within && doubt->size > 0 && doubt->remedy[0]);
    assert_non_null(strstr(doubt->message, words));
}

static void expect_refusal(Scene *scene, const char *words)
{
    assert_false(trace(scene));
    if (!strstr(scene->error.message, words))
        fail_msg("%s", scene->error.message);
}

/* Both in mm: the mean, which is the bias, and the root mean square. */
static void expect_sound(Scene *scene, double bias, double scatter)
{
    expect(scene, 2, 0);
    for (size_t c = 0; c < 2; c++) {
        const ScContour *contour = &scene->traced.contours.items[c];
        double sum = 0, squares = 0, twice_area = 0;
        for (size_t i = 0; i < contour->count; i++) {
            const double off = depth(scene, contour->points[i]);
            assert_true(vec_distance(contour->points[i], contour->points[(i + 1) % contour->count]) > PITCH.x / 4);
            sum += off;
            squares += off * off;
            twice_area += vec_cross(contour->points[i], contour->points[(i + 1) % contour->count]);
        }
        if (fabs(sum) > bias * (double)contour->count || squares > scatter * scatter * (double)contour->count)
            fail_msg("contour %zu: bias %g, scatter %g", c, sum / (double)contour->count,
                     sqrt(squares / (double)contour->count));
        assert_int_equal(twice_area > 0, c == 0);
    }
}

static void a_tilted_sagging_table_is_levelled_and_shadows_are_ground(void **state)
{
    scan_heights(*state);
    expect_sound(*state, 0.025, 0.08);
    assert_true(((Scene *)*state)->traced.pitch == PITCH.y);
}

static void a_plate_that_fills_most_of_the_scan_is_still_the_part(void **state)
{
    Scene *scene = *state;
    scene->half = (ScPoint){25, 18};
    scan_heights(scene);
    expect_sound(scene, 0.025, 0.08);
}

static void uneven_light_is_flattened_and_edges_lie_within_a_tenth_of_a_pixel(void **state)
{
    Scene *scene = *state;
    for (int large = 0; large < 2; large++) {
        scene->half = large ? (ScPoint){25, 18} : scene->half;
        take_picture(scene, RASTER_DARK);
        expect_sound(scene, 0.02, 0.02);
        take_picture(scene, RASTER_LIGHT);
        expect_sound(scene, 0.02, 0.02);
    }
    assert_true(scene->traced.pitch == 0 && fabs(scene->traced.corner_blur - 0.7) < 0.2);
}

static void a_small_part_is_found_beside_the_bright_spot_of_a_lamp(void **state)
{
    Scene *scene = *state;
    for (RasterKind kind = RASTER_DARK; kind <= RASTER_LIGHT; kind++) {
        scene->raster.kind = kind;
        for (int i = 0; i < COLUMNS * ROWS; i++) {
            const ScPoint at = raster_place(&scene->raster, i % COLUMNS, floor((double)i / COLUMNS));
            const double spot = exp(-pow(vec_distance(at, HOLE) / 15, 2));
            const bool lit = (vec_distance(at, (ScPoint){20, 20}) < 1.5) == (kind == RASTER_LIGHT);
            scene->raster.samples[i] = (uint16_t)((140 + 90 * spot) * (lit ? 1 : 0.1) + dice_noise(&scene->dice));
        }
        expect(scene, 1, 0);
    }
}

static void a_steep_table_without_noise_is_levelled(void **state)
{
    Scene *scene = *state;
    for (int i = 0; i < COLUMNS * ROWS; i++)
        scene->raster.samples[i] =
            (uint16_t)(TABLE + 9 * (i % COLUMNS) + THICKNESS * (depth_at(scene, i % COLUMNS, i / COLUMNS) > 0));
    expect_sound(scene, 0.025, 0.08);
}

static void padding_without_noise_does_not_make_the_noise_of_the_table_a_part(void **state)
{
    Scene *scene = *state;
    scene->half = (ScPoint){15, 9};
    paint(scene, 0, 0, COLUMNS, ROWS, false, TABLE - 12);
    for (int y = 20; y < ROWS - 20; y++)
        for (int x = 30; x < COLUMNS - 30; x++)
            *sample(scene, x, y) =
                (uint16_t)(TABLE + THICKNESS * (depth_at(scene, x, y) > 0) + 3 * dice_noise(&scene->dice));
    expect_sound(scene, 0.025, 0.08);
}

static void a_given_level_is_used_as_it_is(void **state)
{
    Scene *scene = *state;
    paint(scene, 0, 0, COLUMNS, ROWS, false, 100);
    paint(scene, 50, 50, 20, 20, false, 200);
    scene->raster.origin = (ScPoint){-7, 3};
    scene->raster.hints = (RasterHints){.has_level = true, .level = 175};
    expect(scene, 1, 0);
    assert_true(vec_distance(scene->traced.contours.items[0].points[0], (ScPoint){-7 + 49.75 * 0.2, 3 + 50 * 0.25}) <
                1e-9);
    scene->raster.hints.level = 200;
    expect_refusal(scene, "above the level of 200");
}

static void specks_and_small_dropouts_are_left_out_and_reported(void **state)
{
    Scene *scene = *state;
    scan_heights(scene);
    paint(scene, 20, 20, 2, 2, true, THICKNESS);
    paint(scene, 110, 90, 4, 3, false, 0);
    expect_sound(scene, 0.025, 0.08);
    const ScOmission *largest = scene->traced.omissions.items, *next = largest + 1;
    assert_true(scene->traced.omissions.count >= 2);
    assert_true(largest->kind == SC_OMISSION_DROPOUT && vec_distance(largest->at, (ScPoint){22.3, 22.75}) < 0.3);
    assert_true(next->kind == SC_OMISSION_SPECK && vec_distance(next->at, (ScPoint){4.1, 5.1}) < 0.3);
}

static double distance_to_points(const Scene *scene, double column, double row)
{
    double least = INFINITY;
    for (size_t c = 0; c < scene->traced.contours.count; c++) {
        const ScContour *contour = &scene->traced.contours.items[c];
        for (size_t i = 0; i < contour->count; i++)
            least = lesser(least, vec_distance(contour->points[i], raster_place(&scene->raster, column, row)));
    }
    return least;
}

/* The same two missing samples, at the round end of a slot and in a straight edge. */
static void the_tip_of_a_shadow_stays_open_and_a_dropout_is_closed(void **state)
{
    Scene *scene = *state;
    paint(scene, 0, 0, COLUMNS, ROWS, false, TABLE);
    paint(scene, 50, 50, 200, 100, true, THICKNESS);
    paint(scene, 50, 150, 200, SHADOW, false, 0);
    paint(scene, 200, 149, 2, 1, false, 0);
    paint(scene, 96, 103, 10, 20, true, -THICKNESS);
    paint(scene, 96, 103, 10, 3, false, 0);
    paint(scene, 97, 102, 8, 1, false, 0);
    paint(scene, 98, 101, 6, 1, false, 0);
    paint(scene, 100, 100, 2, 1, false, 0);
    expect(scene, 2, 0);
    assert_true(distance_to_points(scene, 100, 99.5) < 1e-9);
    assert_true(distance_to_points(scene, 200, 149.5) < 1e-9);
    paint(scene, 96, 101, 10, 2, false, 0);
    paint(scene, 100, 99, 1, 1, false, 0);
    paint(scene, 99, 100, 3, 1, false, 0);
    expect(scene, 2, 0);
    assert_true(distance_to_points(scene, 100, 99.5) < 1e-9); /* a dropout in the slot's square end */
}

static void grey_dust_on_a_soft_edge_gives_no_points_and_is_reported(void **state)
{
    Scene *scene = *state;
    const ScPoint dust = vec_add(CENTRE, vec_rotate((ScPoint){0, scene->half.y + 0.35}, vec_polar(TURN)));
    take_picture(scene, RASTER_DARK);
    for (int i = 0; i < COLUMNS * ROWS; i++) {
        const double off = vec_distance(raster_place(&scene->raster, i % COLUMNS, floor((double)i / COLUMNS)), dust);
        scene->raster.samples[i] = (uint16_t)(scene->raster.samples[i] * (1 - 0.55 * exp(-pow(off / 0.6, 2))));
    }
    expect(scene, 2, 0);
    const ScContour *outline = scene->traced.contours.items;
    for (size_t i = 0; i < outline->count; i++)
        assert_true(depth(scene, outline->points[i]) > -0.2);
    assert_int_equal(scene->traced.omissions.count, 1);
    assert_true(vec_distance(scene->traced.omissions.items->at, dust) < 0.5);
}

static void a_patch_without_heights_is_a_doubt_until_the_user_says_what_it_is(void **state)
{
    Scene *scene = *state;
    scan_heights(scene);
    paint(scene, 110, 90, 20, 16, false, 0);
    expect(scene, 3, 1);
    expect_doubt(scene, SC_DOUBT_DROPOUT, (ScPoint){23.9, 24.4}, 0.3, "could be a dropout");
    assert_int_equal(scene->traced.doubts.items->contour, 1);
    scene->raster.hints.unseen = UNSEEN_HOLE;
    expect(scene, 3, 0);
    scene->raster.hints.unseen = UNSEEN_PART;
    expect_sound(scene, 0.025, 0.08);
}

static void an_island_in_a_patch_that_is_taken_as_part_is_no_contour(void **state)
{
    Scene *scene = *state;
    scan_heights(scene);
    paint(scene, 100, 85, 30, 8, false, 0);
    paint(scene, 100, 103, 30, 8, false, 0);
    paint(scene, 100, 85, 8, 26, false, 0);
    paint(scene, 122, 85, 8, 26, false, 0);
    scene->raster.hints.unseen = UNSEEN_PART;
    expect_sound(scene, 0.025, 0.08);
}

static void a_part_that_lost_columns_split_is_a_doubt(void **state)
{
    Scene *scene = *state;
    scan_heights(scene);
    paint(scene, 110, 0, 4, ROWS, false, 0);
    expect(scene, 3, 2);
    expect_doubt(scene, SC_DOUBT_DROPOUT, (ScPoint){22.3, 23.5}, 3, "may be whole");
}

static void a_dropout_that_bites_into_an_edge_is_a_doubt_on_either_side(void **state)
{
    for (int bottom = 46; bottom < 150; bottom += 84) {
        scan_heights(*state);
        paint(*state, 140, bottom, 20, 24, false, 0);
        expect(*state, 2, 1);
        expect_doubt(*state, SC_DOUBT_DROPOUT, (ScPoint){30, (bottom + 12) * PITCH.y}, 4, "no shadow");
    }
}

static void the_shadow_of_a_boss_on_the_part_is_no_hole(void **state)
{
    Scene *scene = *state;
    scan_heights(scene);
    scene->raster.z_scale = 0.01;
    paint(scene, 100, 85, 30, 4, true, THICKNESS);
    paint(scene, 100, 89, 30, SHADOW, false, 0);
    expect_sound(scene, 0.025, 0.08);
    assert_int_equal(scene->traced.omissions.items->kind, SC_OMISSION_DROPOUT);
    paint(scene, 100, 85, 30, 4, true, -THICKNESS);
    expect(scene, 3, 1);
}

static void a_hole_over_ground_that_is_seen_only_here_and_there_is_no_doubt(void **state)
{
    Scene *scene = *state;
    scan_heights(scene);
    for (int i = 0; i < COLUMNS * ROWS; i++) {
        const int x = i % COLUMNS, y = i / COLUMNS;
        const bool in_hole = vec_distance(raster_place(&scene->raster, x, y), HOLE) < HOLE_RADIUS;
        if (in_hole && dice_between(&scene->dice, 0, 1) < 0.93)
            *sample(scene, x, y) = RASTER_MISSING;
    }
    expect_sound(scene, 0.025, 0.08);
}

static void a_part_that_the_ragged_edge_of_the_lasers_view_cuts_off_is_a_doubt(void **state)
{
    Scene *scene = *state;
    scan_heights(scene);
    for (int y = 0; y < ROWS; y++)
        paint(scene, 0, y, 90 + (int)dice_below(&scene->dice, 4), 1, false, 0);
    expect(scene, 2, 1);
    expect_doubt(scene, SC_DOUBT_DROPOUT, (ScPoint){18, 23}, 6, "no shadow");
    assert_true(scene->traced.doubts.items->size > 5);
}

static void lost_rows_are_bridged_or_else_a_doubt(void **state)
{
    Scene *scene = *state;
    scan_heights(scene);
    paint(scene, 0, 80, COLUMNS, 4, false, 0);
    expect_sound(scene, 0.025, 0.08);
    paint(scene, 0, 80, COLUMNS, 7, false, 0);
    expect(scene, 3, 1);
    assert_non_null(strstr(scene->traced.doubts.items->message, "7 whole rows"));
}

static void a_part_over_nothing_is_all_that_was_measured(void **state)
{
    Scene *scene = *state;
    scan_heights(scene);
    for (int i = 0; i < COLUMNS * ROWS; i++)
        if (depth_at(scene, i % COLUMNS, i / COLUMNS) <= 0)
            scene->raster.samples[i] = RASTER_MISSING;
    expect(scene, 2, 1);
    expect_doubt(scene, SC_DOUBT_DROPOUT, HOLE, 0.3, "could be a dropout");
    scene->raster.hints.unseen = UNSEEN_HOLE;
    expect_sound(scene, 0.025, 0.08);
}

static void what_touches_the_border_is_a_doubt_and_a_region_leaves_it_out(void **state)
{
    Scene *scene = *state;
    scan_heights(scene);
    paint(scene, 0, 20, 15, 20, true, THICKNESS);
    expect(scene, 3, 1);
    expect_doubt(scene, SC_DOUBT_BORDER, (ScPoint){0, 7.4}, 2, "border of the scan");
    scene->raster.hints = (RasterHints){.has_region = true, .region_low = {5, -100}, .region_high = {58, 48}};
    expect_sound(scene, 0.025, 0.08);
    scene->raster.hints.region_high.x = 25;
    expect(scene, 1, 1);
    expect_doubt(scene, SC_DOUBT_BORDER, (ScPoint){25, 24}, 2, "border of the region");
    scene->raster.hints.region_high.x = 5.1;
    expect_refusal(scene, "the region holds next to nothing");
}

static void a_thin_part_beside_a_thick_one_is_traced_with_a_doubt(void **state)
{
    Scene *scene = *state;
    scan_heights(scene);
    paint(scene, 10, 10, 30, 30, true, THICKNESS / 3);
    expect(scene, 3, 1);
    expect_doubt(scene, SC_DOUBT_SOURCE, (ScPoint){5, 6}, 5, "third height");
}

static void a_pale_part_that_is_taken_as_ground_is_a_doubt(void **state)
{
    Scene *scene = *state;
    take_picture(scene, RASTER_DARK);
    paint(scene, 120, 5, 40, 25, true, -55);
    expect(scene, 2, 1);
    expect_doubt(scene, SC_DOUBT_SOURCE, (ScPoint){28, 4}, 6, "taken as ground");
}

static void an_edge_on_a_slope_is_a_doubt(void **state)
{
    Scene *scene = *state;
    scan_heights(scene);
    for (int x = 0; x < 60; x++)
        paint(scene, 10 + x, 5, 1, 25, true, THICKNESS * x / 60);
    expect(scene, 3, 1);
    expect_doubt(scene, SC_DOUBT_SOURCE, (ScPoint){8, 4.3}, 1.5, "a slope");
}

static void a_long_slit_below_the_smallest_feature_is_a_doubt(void **state)
{
    Scene *scene = *state;
    take_picture(scene, RASTER_DARK);
    paint(scene, 90, 85, 60, 1, false, 230);
    expect(scene, 2, 1);
    expect_doubt(scene, SC_DOUBT_SOURCE, (ScPoint){24, 21.25}, 0.3, "slit");
}

static void what_shows_no_part_is_refused(void **state)
{
    Scene *scene = *state;
    expect_refusal(scene, "no height was measured");
    scene->half = (ScPoint){-5, -5};
    scan_heights(scene);
    expect_refusal(scene, "no part was found");
    take_picture(scene, RASTER_DARK);
    expect_refusal(scene, "no part was found");
    scene->raster.pitch.y = 0;
    expect_refusal(scene, "--pitch");
    scene->raster.pitch.y = NAN;
    expect_refusal(scene, "pitch");
    assert_true(raster_check_size(10000, 10000, &scene->error));
    assert_false(raster_check_size(10000, 10001, &scene->error) ||
                 raster_check_size(1ULL << 32, 1ULL << 32, &scene->error));
    assert_non_null(strstr(scene->error.message, "100 million"));
}

static void a_large_raster_gets_a_small_backdrop_in_the_same_place(void **state)
{
    Scene *scene = *state;
    Raster *raster = &scene->raster;
    free(raster->samples);
    assert_true(raster_allocate(raster, 2000, 1000, &scene->error));
    for (size_t i = 2000 * 500; i < 2000 * 1000; i++)
        raster->samples[i] = i % 2000 < 1000 ? 100 : 900;
    Backdrop backdrop;
    assert_true(raster_thumbnail(raster, &backdrop));
    assert_true(backdrop.columns == 1000 && backdrop.rows == 500 && backdrop.row_step.y == 2 * PITCH.y);
    assert_true(vec_equal(backdrop.origin, vec_scale(PITCH, 0.5)));
    const unsigned char *last_row = backdrop.pixels + 499 * 1000;
    assert_true(backdrop.pixels[0] == 0 && last_row[499] > 0 && last_row[499] < 10 && last_row[500] == 255);
    free(backdrop.pixels);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_tilted_sagging_table_is_levelled_and_shadows_are_ground),
        TEST(a_plate_that_fills_most_of_the_scan_is_still_the_part),
        TEST(uneven_light_is_flattened_and_edges_lie_within_a_tenth_of_a_pixel),
        TEST(a_small_part_is_found_beside_the_bright_spot_of_a_lamp),
        TEST(a_steep_table_without_noise_is_levelled),
        TEST(padding_without_noise_does_not_make_the_noise_of_the_table_a_part),
        TEST(a_given_level_is_used_as_it_is),
        TEST(specks_and_small_dropouts_are_left_out_and_reported),
        TEST(the_tip_of_a_shadow_stays_open_and_a_dropout_is_closed),
        TEST(grey_dust_on_a_soft_edge_gives_no_points_and_is_reported),
        TEST(a_patch_without_heights_is_a_doubt_until_the_user_says_what_it_is),
        TEST(an_island_in_a_patch_that_is_taken_as_part_is_no_contour),
        TEST(a_part_that_lost_columns_split_is_a_doubt),
        TEST(a_dropout_that_bites_into_an_edge_is_a_doubt_on_either_side),
        TEST(the_shadow_of_a_boss_on_the_part_is_no_hole),
        TEST(a_hole_over_ground_that_is_seen_only_here_and_there_is_no_doubt),
        TEST(a_part_that_the_ragged_edge_of_the_lasers_view_cuts_off_is_a_doubt),
        TEST(lost_rows_are_bridged_or_else_a_doubt),
        TEST(a_part_over_nothing_is_all_that_was_measured),
        TEST(what_touches_the_border_is_a_doubt_and_a_region_leaves_it_out),
        TEST(a_thin_part_beside_a_thick_one_is_traced_with_a_doubt),
        TEST(a_pale_part_that_is_taken_as_ground_is_a_doubt),
        TEST(an_edge_on_a_slope_is_a_doubt),
        TEST(a_long_slit_below_the_smallest_feature_is_a_doubt),
        TEST(what_shows_no_part_is_refused),
        TEST(a_large_raster_gets_a_small_backdrop_in_the_same_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
