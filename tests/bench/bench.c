/* The library's benchmarks. Arguments name the sections to run; without any, all run. */
#include <stdio.h>
#include <string.h>

#include "core/base/array.h"
#include "daemon/settings/fit.h"
#include "tests/bench/compare.h"
#include "tests/bench/plate.h"
#include "tests/bench/timing.h"

enum {
    GROWTH_SCANS = 3, /* small, longer and denser */
    GROWTH_ROUNDS = 4
};

static const size_t counts[] = {2000, 20000, 200000};

static Timing time_default_method(ScanRecipe recipe, bool refine)
{
    const ScOptions options = options_with(SC_METHOD_LONGEST_ARC, refine);
    return time_fit(recipe, &options);
}

static void print_speed(Timing timing)
{
    if (timing.error.status == SC_OK)
        printf(" %10.0f %9zu %6.1f", 1e9 / timing.time, timing.segments, timing.megabytes);
    else
        printf(" failed: %s", timing.error.message);
}

static void bench_speed(void)
{
    printf("Whole fits, verification included (targets: 2,000,000 and 250,000 points a second)\n");
    printf("%-16s %-27s default\n%-16s", "", "--no-refine", "outline   points");
    printf("   points/s  segments     MB   points/s  segments     MB\n");
    for (size_t i = 0; i < COUNT_OF(ordinary_kinds) * COUNT_OF(counts); i++) {
        const ScanRecipe recipe = noisy_scan(ordinary_kinds[i / COUNT_OF(counts)], counts[i % COUNT_OF(counts)], STEP);
        printf("%-8s%8zu", outline_kind_names[recipe.kind], recipe.count);
        print_speed(time_default_method(recipe, false));
        print_speed(time_default_method(recipe, true));
        printf("\n");
    }
}

static void bench_stages(void)
{
    const ScOptions options = options_with(SC_METHOD_LONGEST_ARC, true);
    printf("Stages, in nanoseconds a point, on 20,000 points\n");
    printf("outline  baseline  corners     arcs   smooth   refine   verify    burrs     edge\n");
    for (size_t i = 0; i < COUNT_OF(ordinary_kinds); i++) {
        double times[STAGE_COUNT];
        time_stages(noisy_scan(ordinary_kinds[i], counts[1], STEP), &options, times);
        printf("%-8s", outline_kind_names[ordinary_kinds[i]]);
        for (int stage = 0; stage < STAGE_COUNT; stage++)
            printf(" %8.1f", times[stage]);
        printf("\n");
    }
}

static void bench_methods(void)
{
    printf("Methods with --no-refine, on 20,000 points of the wavy outline\n");
    printf("method        points/s  segments     MB\n");
    for (size_t method = 0; method_names[method]; method++) {
        const ScOptions options = options_with((ScMethod)method, false);
        printf("%-11s", method_names[method]);
        print_speed(time_fit(noisy_scan(OUTLINE_WAVY, counts[1], STEP), &options));
        printf("\n");
    }
}

/* By turns, and the best of several rounds: a busy spell would otherwise fall on the few long fits alone. */
static void time_by_turns(const ScanRecipe recipes[GROWTH_SCANS], bool refine, Timing best[GROWTH_SCANS])
{
    for (int round = 0; round < GROWTH_ROUNDS; round++) {
        for (int k = 0; k < GROWTH_SCANS; k++) {
            const Timing timing = time_default_method(recipes[k], refine);
            best[k] = round == 0 || timing.time < best[k].time ? timing : best[k];
        }
    }
}

static void bench_growth(void)
{
    printf("From 20,000 to 200,000 points: times the time and the fit's memory (target: at most 13)\n");
    printf("%-20s %-15s denser\n%-20s   time  memory    time  memory\n", "", "longer", "outline");
    for (size_t i = 0; i < 2 * COUNT_OF(ordinary_kinds); i++) {
        const bool refine = i % 2;
        const OutlineKind kind = ordinary_kinds[i / 2];
        const ScanRecipe recipes[] = {noisy_scan(kind, counts[1], STEP), noisy_scan(kind, counts[2], STEP),
                                      noisy_scan(kind, counts[2], STEP / 10)};
        Timing timings[GROWTH_SCANS];
        time_by_turns(recipes, refine, timings);
        printf("%-8s%-11s", outline_kind_names[kind], refine ? "default" : "--no-refine");
        for (const Timing *large = timings + 1; large < timings + GROWTH_SCANS; large++) {
            printf(" %7.1f %7.1f", 10 * large->time / timings->time, large->added / timings->added);
            if (timings->error.status != SC_OK || large->error.status != SC_OK)
                printf(" (failed)");
        }
        printf("\n");
    }
    bench_contour_growth();
}

static void bench_extreme(const char *name, ScanRecipe recipe, ScMethod method)
{
    const ScOptions options = options_with(method, true);
    const Timing timing = time_fit(recipe, &options);
    printf("%-13s%-12s%7.2f %6.0f  ", name, method_names[method], timing.time * (double)recipe.count / 1e9,
           timing.megabytes);
    if (timing.error.status == SC_OK)
        printf("segments: %zu\n", timing.segments);
    else
        printf("%s\n", timing.error.message);
}

static void bench_extremes(void)
{
    const double dense = 0.001;
    printf("2,000,000 points (target: done or refused in 10 s and 400 MB)\n");
    printf("scan         method      seconds     MB\n");
    for (size_t method = 0; method_names[method]; method++) {
        bench_extreme("edge", noisy_scan(OUTLINE_EDGE, SC_MAX_POINTS, dense), (ScMethod)method);
        bench_extreme("circle", noisy_scan(OUTLINE_CIRCLE, SC_MAX_POINTS, dense), (ScMethod)method);
    }
    ScanRecipe fuzzy = noisy_scan(OUTLINE_EDGE, SC_MAX_POINTS, dense);
    fuzzy.noise = 0.4 * TOLERANCE;
    bench_extreme("fuzzy edge", fuzzy, SC_METHOD_LONGEST_ARC);
    ScanRecipe rough = noisy_scan(OUTLINE_EDGE, SC_MAX_POINTS, STEP);
    rough.noise = 3 * TOLERANCE;
    bench_extreme("rough edge", rough, SC_METHOD_LONGEST_ARC);
    bench_extreme("pure noise", noisy_scan(OUTLINE_CLOUD, SC_MAX_POINTS, STEP), SC_METHOD_LONGEST_ARC);
}

static void bench_reading(void)
{
    printf("Reading a point file (target: 5,000,000 points a second)\n");
    printf("%.0f points/s\n", 1e9 / time_reading(noisy_scan(OUTLINE_WAVY, counts[2], STEP)));
}

int main(int argc, char **argv)
{
    /* The sections that work in this process come last, so that their memory is not counted in the others. */
    static const struct {
        const char *name;
        void (*run)(void);
    } sections[] = {{"speed", bench_speed},       {"methods", bench_methods},         {"growth", bench_growth},
                    {"extremes", bench_extremes}, {"stages", bench_stages},           {"reading", bench_reading},
                    {"baseline", bench_baseline}, {"min-feature", bench_min_feature}, {"offset", bench_offset},
                    {"cores", bench_cores}};
    int ran = 0;
    (void)setvbuf(stdout, NULL, _IOLBF, 0);
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        bool wanted = argc == 1;
        for (int argument = 1; argument < argc; argument++)
            wanted |= strcmp(argv[argument], sections[i].name) == 0;
        if (wanted) {
            sections[i].run();
            printf("\n");
            ran++;
        }
    }
    if (ran >= argc - 1)
        return 0;
    (void)fprintf(stderr, "usage: bench");
    for (size_t i = 0; i < COUNT_OF(sections); i++)
        (void)fprintf(stderr, " [%s]", sections[i].name);
    (void)fprintf(stderr, "\n");
    return 2;
}
