/* What the tests of cleaning share. The functions that take a scan release it. */
#ifndef TESTS_SUPPORT_OUTCOME_H
#define TESTS_SUPPORT_OUTCOME_H

#include "core/base/array.h"
#include "tests/support/drawings.h"
#include "tests/support/fitting.h"

#define TOLERANCE 0.1

/* Sides of 30 mm, a radius of 20 mm, and an open arc of 100 mm. */
extern const Drawing SQUARE, RING, BOW;
extern const Probe NOISY;

#define assert_near(value, expected, within) check_near(value, expected, within, __LINE__)
void check_near(double value, double expected, double within, int line);

#define SCAN(closure, ...) scan_of((ScPoint[]){__VA_ARGS__}, COUNT_OF(((ScPoint[]){__VA_ARGS__})), closure)
TestScan scan_of(const ScPoint *points, size_t count, ScClosure closure);

/* The scan with its closure left to be detected. */
TestScan undeclared(TestScan scan);

/* What a fit came to, with the scan and the fit themselves released. */
typedef struct {
    bool closed, crosses, too_noisy, sets_aside;
    size_t corners, spikes, retraced, loops;
    double noise, spacing, length;
    ScPoint warned_at;
} Outcome;

Outcome outcome_of(const ScOptions *options, TestScan scan);
void expect_refusal(const ScOptions *options, TestScan scan, const char *words);

#endif
