#include "tests/support/trial.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>

#include <cmocka.h>

#include "core/base/array.h"
#include "core/geometry/vec.h"

Trial trial_of(TestScan scan)
{
    Trial trial = {.scan = scan,
                   .options = sc_default_options(),
                   .scanner = {.size = sizeof(ScScanner), .min_feature = FEATURE},
                   .constraints = {.size = sizeof(ScConstraints)},
                   .report = {.size = sizeof(ScReport)}};
    trial.options.tolerance = TOLERANCE;
    return trial;
}

bool trial_fits(Trial *trial)
{
    sc_fit_free(&trial->fit);
    sc_report_free(&trial->report);
    return sc_fit_with(&trial->scan.contour, &trial->options, &trial->scanner, &trial->constraints, &trial->fit,
                       &trial->report, &trial->error);
}

void trial_fit(Trial *trial)
{
    if (!trial_fits(trial))
        fail_msg("%s", trial->error.message);
}

bool trial_verifies(Trial *trial, const ScSegment *path, size_t count, ScVerdict *verdict)
{
    return sc_verify_with(&trial->scan.contour, &trial->options, &trial->scanner, &trial->constraints, &trial->fit,
                          &trial->report, path, count, verdict, &trial->error);
}

void trial_end(Trial *trial)
{
    sc_fit_free(&trial->fit);
    sc_report_free(&trial->report);
    free(trial->scan.points);
}

TestScan trial_scan_tab(double width, double height, double step, double start, uint64_t seed)
{
    const double turn = height > 0 ? -90 : 90;
    const Stroke strokes[] = {{10, 0, 90},           {fabs(height), 0, turn},
                              {width, 0, -turn},     {fabs(height), 0, -turn},
                              {10 - width, 0, turn}, {20, 0, 90},
                              {20, 0, 90},           {20, 0, 90}};
    const Drawing drawing = {strokes, COUNT_OF(strokes), SC_CLOSURE_CLOSED, 0.3};
    return drawing_scan(&drawing, (Probe){.step = step, .noise = 0.01, .start = start}, &(Dice){seed});
}

TestScan trial_scan_line(size_t count, double step, double noise, Dice *dice)
{
    const TestScan scan = test_scan_blank(count, SC_CLOSURE_OPEN);
    for (size_t i = 0; i < count; i++)
        scan.points[i] = (ScPoint){step * (double)i, noise * dice_noise(dice)};
    return scan;
}
