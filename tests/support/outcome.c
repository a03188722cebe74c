#include "tests/support/outcome.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/geometry/vec.h"

static const Stroke SQUARE_STROKES[] = {{30, 0, 90}, {30, 0, 90}, {30, 0, 90}, {30, 0, 90}};
static const Stroke RING_STROKES[] = {{40 * PI, 360, 0}}, BOW_STROKES[] = {{100, 60, 0}};
const Drawing SQUARE = {SQUARE_STROKES, COUNT_OF(SQUARE_STROKES), SC_CLOSURE_CLOSED, 0.3};
const Drawing RING = {RING_STROKES, 1, SC_CLOSURE_CLOSED, 0}, BOW = {BOW_STROKES, 1, SC_CLOSURE_OPEN, 1};
const Probe NOISY = {.step = 0.4, .noise = 0.015, .start = 7};

void check_near(double value, double expected, double within, int line)
{
    if (!(fabs(value - expected) <= within))
        fail_msg("line %d: %g is not within %g of %g", line, value, within, expected);
}

TestScan scan_of(const ScPoint *points, size_t count, ScClosure closure)
{
    const TestScan scan = test_scan_blank(count, closure);
    memcpy(scan.points, points, count * sizeof *points);
    return scan;
}

void expect_refusal(const ScOptions *options, TestScan scan, const char *words)
{
    ScFit fit;
    ScError error;
    assert_false(sc_fit(&scan.contour, options, &fit, &error));
    assert_int_equal(error.status, SC_REFUSED);
    if (!strstr(error.message, words))
        fail_msg("\"%s\" does not say \"%s\"", error.message, words);
    free(scan.points);
}

Outcome outcome_of(const ScOptions *options, TestScan scan)
{
    ScFit fit = fit_or_fail(&scan, options);
    Outcome outcome = {.closed = fit.closed,
                       .crosses = fit_warns(&fit, SC_WARNING_CROSSING),
                       .too_noisy = fit_warns(&fit, SC_WARNING_NOISE),
                       .sets_aside = fit_warns(&fit, SC_WARNING_SET_ASIDE),
                       .corners = fit.corner_count,
                       .loops = fit.segment_count < 100 ? measure_crossings(&fit, 1e-3) : 0,
                       .noise = fit.noise,
                       .spacing = fit.spacing,
                       .length = measure_length(&fit),
                       .warned_at = fit.warning_count > 0 ? fit.warnings[0].at : (ScPoint){0, 0}};
    for (size_t i = 0; i < scan.contour.count; i++) {
        outcome.spikes += fit.roles[i] == SC_POINT_SPIKE;
        outcome.retraced += fit.roles[i] == SC_POINT_RETRACED;
    }
    sc_fit_free(&fit);
    free(scan.points);
    return outcome;
}

TestScan undeclared(TestScan scan)
{
    scan.contour.closure = SC_CLOSURE_DETECT;
    return scan;
}
