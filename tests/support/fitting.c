#include "tests/support/fitting.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

#include "core/geometry/vec.h"

ScOptions unrefined_options(double tolerance, ScMethod method)
{
    ScOptions options = sc_default_options();
    options.tolerance = tolerance;
    options.method = method;
    options.refine = false;
    return options;
}

ScFit fit_or_fail(const TestScan *scan, const ScOptions *options)
{
    ScFit fit;
    ScError error;
    if (!sc_fit(&scan->contour, options, &fit, &error))
        fail_msg("method %d: %s", (int)options->method, error.message);
    assert_true(measure_deviation(&scan->contour, &fit) <= options->tolerance);
    return fit;
}

void assert_corners(const ScFit *fit, const ScPoint *corners, size_t count, double within)
{
    assert_int_equal(fit->corner_count, count);
    for (size_t i = 0; i < count; i++) {
        double nearest = INFINITY;
        for (size_t k = 0; k < fit->corner_count; k++)
            nearest = fmin(nearest, vec_distance(corners[i], fit->corners[k].at));
        if (!(nearest <= within))
            fail_msg("corner %zu is %g mm off, over %g", i, nearest, within);
    }
}
