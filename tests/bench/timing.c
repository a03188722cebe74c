#include "tests/bench/timing.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/arcs/methods.h"
#include "core/corners/outline.h"
#include "core/edge/burrs.h"
#include "core/edge/edge.h"
#include "core/refine/refine.h"
#include "core/smooth/smooth.h"
#include "daemon/cli/source_flags.h"
#include "tests/bench/clock.h"

typedef struct {
    ScanRecipe recipe;
    const ScOptions *options;
} FitCall;

const OutlineKind ordinary_kinds[3] = {OUTLINE_RIBBON, OUTLINE_WAVY, OUTLINE_SCALLOP};

ScanRecipe noisy_scan(OutlineKind kind, size_t count, double step)
{
    return (ScanRecipe){.kind = kind, .count = count, .step = step, .noise = NOISE, .seed = 1};
}

ScOptions options_with(ScMethod method, bool refine)
{
    ScOptions options = sc_default_options();
    options.tolerance = TOLERANCE;
    options.method = method;
    options.refine = refine;
    return options;
}

double peak_megabytes(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_maxrss * 1024 / 1e6;
}

/* A Measurement, of a FitCall. */
static Timing time_fit_here(const void *subject)
{
    const FitCall *call = subject;
    const ScanRecipe recipe = call->recipe;
    const TestScan scan = test_scan_make(recipe);
    const double before = peak_megabytes(), start = processor_time();
    Timing timing = {.time = INFINITY};
    for (double mark = start; mark - start < ENOUGH;) {
        ScFit fit;
        if (sc_fit(&scan.contour, call->options, &fit, &timing.error))
            timing.error.status = SC_OK;
        timing.segments = fit.segment_count;
        sc_fit_free(&fit);
        timing.time = fmin(timing.time, lap(&mark) / (double)recipe.count);
    }
    timing.megabytes = peak_megabytes();
    timing.added = timing.megabytes - before;
    free(scan.points);
    return timing;
}

Timing measure_apart(Measurement *measure, const void *subject)
{
    Timing *shared = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    require(shared != MAP_FAILED, "no memory");
    const pid_t child = fork();
    if (child == 0) {
        *shared = measure(subject);
        _exit(0);
    }
    int status = 1;
    require(child > 0 && waitpid(child, &status, 0) == child && status == 0, "a fit crashed");
    const Timing timing = *shared;
    munmap(shared, sizeof *shared);
    return timing;
}

Timing time_fit(ScanRecipe recipe, const ScOptions *options)
{
    return measure_apart(time_fit_here, &(FitCall){recipe, options});
}

static double farthest_point(const Band *band, const Pieces *pieces)
{
    double farthest = 0;
    for (size_t i = 0; i < pieces->count; i++) {
        const size_t end = band_piece_end(band, pieces, i);
        for (size_t place = pieces->items[i].first + 1; place <= end; place++) {
            const double distance = fabs(arc_offset(&pieces->items[i].arc, band_point(band, place)));
            farthest = distance > farthest ? distance : farthest;
        }
    }
    return farthest;
}

static void time_run(const Run *run, const ScOptions *options, double times[STAGE_COUNT])
{
    const Band band = band_of(run, options);
    Pieces pieces = {0};
    double mark = processor_time();
    require(method_fit(&band, options->method, &pieces), "no memory");
    times[STAGE_ARCS] += lap(&mark);
    require(farthest_point(&band, &pieces) <= options->tolerance, "a point is out of tolerance");
    times[STAGE_BASELINE] += lap(&mark);
    require(smooth_path(&band, band.tolerance, &pieces), "no memory");
    times[STAGE_SMOOTH] += lap(&mark);
    require(refine_run(run, options, &pieces), "no memory");
    times[STAGE_REFINE] += lap(&mark);
    free(pieces.items);
}

/* What a smallest feature adds, apart from the verifier's medians. */
static void time_edge(const ScContour *contour, const Outline *outline, double times[STAGE_COUNT])
{
    Burrs burrs = {0};
    Edge edge;
    double mark = processor_time();
    require(burrs_remove(contour, TOLERANCE, &(ScScanner){.min_feature = MIN_FEATURE}, &(Spots){0}, &burrs),
            "no memory");
    times[STAGE_BURRS] = lap(&mark);
    require(edge_find(outline->runs, outline->run_count, TOLERANCE, MIN_FEATURE, &(Spots){0}, &edge), "no memory");
    times[STAGE_EDGE] = lap(&mark);
    burrs_free(&burrs);
    edge_free(&edge);
}

static void time_stages_once(const ScContour *contour, const ScOptions *options, const ScFit *finished,
                             double times[STAGE_COUNT])
{
    Outline outline;
    ScFit fit = {0};
    ScVerdict verdict;
    ScError error;
    double mark = processor_time();
    require(outline_build(contour, options, &(Declined){0}, &outline, &fit, &error), error.message);
    times[STAGE_OUTLINE] = lap(&mark);
    require(sc_verify(contour, options, finished, finished->segments, finished->segment_count, &verdict, &error),
            error.message);
    times[STAGE_VERIFY] = lap(&mark);
    for (size_t run = 0; run < outline.run_count; run++)
        time_run(&outline.runs[run], options, times);
    time_edge(contour, &outline, times);
    outline_free(&outline);
    sc_fit_free(&fit);
}

void time_stages(ScanRecipe recipe, const ScOptions *options, double times[STAGE_COUNT])
{
    const TestScan scan = test_scan_make(recipe);
    ScFit finished;
    ScError error;
    require(sc_fit(&scan.contour, options, &finished, &error), error.message);
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        times[stage] = INFINITY;
    for (const double start = processor_time(); processor_time() - start < ENOUGH;) {
        double once[STAGE_COUNT] = {0};
        time_stages_once(&scan.contour, options, &finished, once);
        for (int stage = 0; stage < STAGE_COUNT; stage++)
            times[stage] = fmin(times[stage], once[stage] / (double)recipe.count);
    }
    sc_fit_free(&finished);
    free(scan.points);
}

double time_reading(ScanRecipe recipe)
{
    const TestScan made = test_scan_make(recipe);
    FILE *file = tmpfile();
    require(file != NULL, "no temporary file");
    (void)fprintf(file, "x,y\n");
    for (size_t i = 0; i < recipe.count; i++)
        (void)fprintf(file, "%.4f,%.4f\n", made.points[i].x, made.points[i].y);
    require(fflush(file) == 0, "the temporary file cannot be written");
    char path[32];
    (void)snprintf(path, sizeof path, "/proc/self/fd/%d", fileno(file));

    double best = INFINITY;
    for (double start = processor_time(), mark = start; mark - start < ENOUGH;) {
        Scan scan;
        ScError error;
        require(source_file_read(path, &(SourceOptions){0}, &scan, &error), error.message);
        scan_free(&scan);
        best = fmin(best, lap(&mark) / (double)recipe.count);
    }
    (void)fclose(file);
    free(made.points);
    return best;
}
