/* A scan, and its fit under a smallest feature. */
#ifndef TESTS_SUPPORT_TRIAL_H
#define TESTS_SUPPORT_TRIAL_H

#include "tests/support/drawings.h"
#include "tests/support/fitting.h"

#define TOLERANCE 0.1
#define FEATURE 1.0

typedef struct {
    TestScan scan;
    ScOptions options;
    ScScanner scanner;
    ScConstraints constraints;
    ScFit fit;
    ScReport report;
    ScError error;
} Trial;

/* Takes over the scan. */
Trial trial_of(TestScan scan);
bool trial_fits(Trial *trial);

/* Fails the test if the scan is refused. */
void trial_fit(Trial *trial);
bool trial_verifies(Trial *trial, const ScSegment *path, size_t count, ScVerdict *verdict);
void trial_end(Trial *trial);

/* A square of 20 mm with a square tab, or a slit if the height is negative, traced in even steps up and down its walls.
 * The scan starts `start` mm along the outline, whose tab begins after 10. */
TestScan trial_scan_tab(double width, double height, double step, double start, uint64_t seed);

/* Along the x axis, from the origin. */
TestScan trial_scan_line(size_t count, double step, double noise, Dice *dice);

#endif
