/* Seeded properties of the whole core. SCANCUT_SEED picks other outlines. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/geometry/curves.h"
#include "tests/support/fitting.h"

enum {
    TRIALS = 100, /* for each seed; CI takes the next seed with each commit */
    TRIALS_PER_SEED = 1000000
};

/* An outline as some scanner saw it, somewhere on some table, and a fit of it. */
typedef struct {
    Dice dice;
    ScanRecipe recipe;
    TestScan scan;
    ScOptions options;
    ScFit fit;
} Trial;

static uint64_t seed;
static int trial_number;

static double between_scales(Dice *dice, double low, double high)
{
    return exp(dice_between(dice, log(low), log(high)));
}

/* Turns, mirrors, scales and moves the scan, reverses it, and starts it elsewhere. */
static void displace(Trial *trial, double scale)
{
    Dice *dice = &trial->dice;
    const size_t count = trial->scan.contour.count;
    const TestScan moved = test_scan_blank(count, trial->scan.contour.closure);
    const ScPoint turn = vec_scale(vec_polar(dice_between(dice, 0, 2 * PI)), scale);
    const ScPoint shift = vec_scale(vec_polar(dice_between(dice, 0, 2 * PI)), dice_below(dice, 2) ? 7e5 : 100);
    const double mirror = dice_below(dice, 2) ? 1 : -1;
    const bool reversed = dice_below(dice, 2);
    const size_t start = moved.contour.closure == SC_CLOSURE_CLOSED ? dice_below(dice, count) : 0;
    for (size_t i = 0; i < count; i++) {
        const ScPoint point = trial->scan.points[(start + (reversed ? count - 1 - i : i)) % count];
        moved.points[i] = vec_add(shift, vec_rotate((ScPoint){point.x, mirror * point.y}, turn));
    }
    free(trial->scan.points);
    trial->scan = moved;
}

/* The outline is one of the first `kinds`. Noise goes up to `roughness` tolerances. */
static Trial begin_trial(OutlineKind kinds, double roughness)
{
    const double tolerance = 0.1;
    Trial trial = {.dice = {seed * TRIALS_PER_SEED + (uint64_t)trial_number}};
    Dice *dice = &trial.dice;
    ScanRecipe *recipe = &trial.recipe;
    recipe->kind = (OutlineKind)dice_below(dice, kinds);
    recipe->count = (size_t)between_scales(dice, 60, 1500);
    recipe->step = between_scales(dice, 0.08, 6);
    recipe->noise = dice_below(dice, 4) ? dice_between(dice, 0, roughness * tolerance) : 0;
    recipe->jitter = dice_below(dice, 2) ? recipe->noise : 0;
    recipe->seed = dice->state;
    trial.scan = test_scan_make(*recipe);

    const double scale = between_scales(dice, 0.02, 25);
    displace(&trial, scale);
    trial.options = unrefined_options(tolerance * scale, (ScMethod)(trial_number % METHOD_COUNT));
    trial.options.refine = dice_below(dice, 2);
    trial.options.max_spike_share = 0.1; /* a short random walk has a few by chance */
    trial.fit = fit_or_fail(&trial.scan, &trial.options);
    return trial;
}

static void end_trial(Trial *trial)
{
    sc_fit_free(&trial->fit);
    free(trial->scan.points);
}

static bool verifies(const Trial *trial)
{
    ScVerdict verdict;
    ScError error;
    return sc_verify(&trial->scan.contour, &trial->options, &trial->fit, trial->fit.segments, trial->fit.segment_count,
                     &verdict, &error);
}

/* No chord may bow by more than an eighth of its length times an eighth of a turn. */
static double most_stray(const Trial *trial)
{
    double longest = 0;
    for (size_t i = 1; i < trial->scan.contour.count; i++)
        longest = fmax(longest, vec_distance(trial->scan.points[i - 1], trial->scan.points[i]));
    return trial->options.tolerance + longest * PI / 32;
}

static void any_outline_anywhere_gives_a_smooth_verified_path(void **state)
{
    (void)state;
    for (trial_number = 0; trial_number < TRIALS; trial_number++) {
        Trial trial = begin_trial(OUTLINE_CRESCENT, 0.25);
        assert_true(measure_stray(&trial.scan.contour, &trial.fit) <= most_stray(&trial));
        assert_int_equal(measure_kinks(&trial.fit, trial.options.max_kink), 0);
        end_trial(&trial);
    }
}

static void rough_thin_and_tangled_outlines_gain_no_crossing(void **state)
{
    (void)state;
    for (trial_number = 0; trial_number < TRIALS; trial_number++) {
        Trial trial = begin_trial(OUTLINE_CLOUD, 0.4);
        assert_true(measure_stray(&trial.scan.contour, &trial.fit) <= most_stray(&trial));
        const double joint = trial.options.tolerance / 100;
        if (measure_crossings(&trial.fit, joint) > 0)
            assert_true(measure_scan_crossings(&trial.scan.contour, &trial.fit, joint) > 0);
        end_trial(&trial);
    }
}

/* A corner is judged by the path beyond ten standard deviations from it, so only longer segments must show its turn. */
static size_t count_flat_corners(const ScFit *fit)
{
    size_t flat = 0;
    for (size_t i = 0; i + !fit->closed < fit->segment_count; i++) {
        const Arc before = arc_from_segment(&fit->segments[i]);
        const Arc after = arc_from_segment(&fit->segments[(i + 1) % fit->segment_count]);
        if (fmin(before.length, after.length) < 10 * fit->noise ||
            fabs(vec_turn(arc_end_heading(&before), after.heading)) > 10 * DEGREE)
            continue;
        for (size_t k = 0; k < fit->corner_count; k++)
            flat += vec_equal(fit->corners[k].at, before.end);
    }
    return flat;
}

static void turn_path_round(Trial *trial)
{
    ScFit *fit = &trial->fit;
    const size_t count = fit->segment_count, start = fit->closed ? dice_below(&trial->dice, count) : 0;
    ScSegment *turned = calloc(count, sizeof *turned);
    assert_non_null(turned);
    for (size_t i = 0; i < count; i++)
        turned[i] = segment_reversed(fit->segments[(start + count - 1 - i) % count]);
    free(fit->segments);
    fit->segments = turned;
}

static void rebuild(ScSegment *segment, ScPoint start, ScPoint end, double more_sweep)
{
    const Arc old = arc_from_segment(segment);
    const Arc arc = arc_from_sweep(start, end, old.curvature * old.length + more_sweep);
    *segment = arc_to_segment(&arc);
}

/* Bows one segment, moves one junction or shifts the whole path, by up to four tolerances. */
static void spoil(Trial *trial)
{
    Dice *dice = &trial->dice;
    ScSegment *path = trial->fit.segments;
    const size_t count = trial->fit.segment_count, how = count > 1 ? dice_below(dice, 3) : 2;
    const double size = between_scales(dice, 0.05, 4) * trial->options.tolerance;
    const ScPoint shift = vec_scale(vec_polar(dice_between(dice, 0, 2 * PI)), size);
    ScSegment *victim = &path[dice_below(dice, count - 1)];
    if (how == 0) {
        rebuild(victim, victim->start, victim->end, atan(8 * shift.x / vec_distance(victim->start, victim->end)));
    } else if (how == 1) {
        rebuild(victim, victim->start, vec_add(victim->end, shift), 0);
        rebuild(victim + 1, victim->end, victim[1].end, 0);
    } else {
        for (size_t i = 0; i < count; i++)
            path[i] = (ScSegment){vec_add(path[i].start, shift), vec_add(path[i].end, shift),
                                  vec_add(path[i].center, shift), path[i].direction};
    }
}

/* Returns how many of the spoiled paths were out of tolerance. */
static size_t assert_spoiled_paths_are_rejected(Trial *trial)
{
    size_t spoiled = 0;
    for (int round = 0; round < 8 && verifies(trial); round++) {
        spoil(trial);
        if (measure_deviation(&trial->scan.contour, &trial->fit) > trial->options.tolerance * (1 + 1e-6) ||
            measure_stray(&trial->scan.contour, &trial->fit) > most_stray(trial)) {
            assert_false(verifies(trial));
            spoiled++;
        }
    }
    return spoiled;
}

/* The three share their fits, which take most of the time. */
static void a_path_turns_at_its_corners_verifies_turned_round_and_not_when_spoiled(void **state)
{
    (void)state;
    size_t spoiled = 0;
    for (trial_number = 0; trial_number < TRIALS; trial_number++) {
        Trial trial = begin_trial(OUTLINE_CLOUD, 0.25);
        /* Where junctions cannot be smoothed, a flat corner stays if the path has more kinks without it. */
        if (!fit_warns(&trial.fit, SC_WARNING_NOISE) && !fit_warns(&trial.fit, SC_WARNING_KINK))
            assert_int_equal(count_flat_corners(&trial.fit), 0);
        turn_path_round(&trial);
        assert_true(verifies(&trial));
        spoiled += assert_spoiled_paths_are_rejected(&trial);
        end_trial(&trial);
    }
    assert_true(spoiled > TRIALS / 2);
}

static int name_failed_trial(void **state)
{
    (void)state;
    if (trial_number < TRIALS)
        print_error("stopped at trial %d\n", trial_number);
    return 0;
}

int main(void)
{
    seed = dice_seed();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(any_outline_anywhere_gives_a_smooth_verified_path, name_failed_trial),
        cmocka_unit_test_teardown(rough_thin_and_tangled_outlines_gain_no_crossing, name_failed_trial),
        cmocka_unit_test_teardown(a_path_turns_at_its_corners_verifies_turned_round_and_not_when_spoiled,
                                  name_failed_trial),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
