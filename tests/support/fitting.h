/* What the tests of the fitter and the verifier share. */
#ifndef TESTS_SUPPORT_FITTING_H
#define TESTS_SUPPORT_FITTING_H

#include "tests/support/measure.h"
#include "tests/support/scans.h"

enum {
    METHOD_COUNT = SC_METHOD_BIARC + 1
};

ScOptions unrefined_options(double tolerance, ScMethod method);

/* Fails the test unless the scan is fitted and, by brute force, every kept point is in tolerance. */
ScFit fit_or_fail(const TestScan *scan, const ScOptions *options);

/* Fails the test unless the fit has just these corners, each to `within` mm. */
void assert_corners(const ScFit *fit, const ScPoint *corners, size_t count, double within);

#endif
