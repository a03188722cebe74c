/* The figures that all of cleaning and corners goes by. A rule that needs a size, a count or a margin takes one of
 * these before it brings its own. */
#ifndef CORE_CLEAN_SCALES_H
#define CORE_CLEAN_SCALES_H

/* Standard deviations. */
#define NOISE_PEAK 3  /* one point's noise seldom exceeds this */
#define NOISE_LIMIT 8 /* noise never puts this between two points */

/* Tolerances. */
#define NEGLIGIBLE 0.03 /* no cut shows so small a difference, and no side is a better line or arc */
#define BAND 2          /* the width within which one path holds points on both its sides */
#define SPARSE_STEP 25  /* longer steps are a probe's, or were placed by hand */

/* Ordinary steps. */
#define SAME_STEP 1.25 /* an even scanner's steps differ by less */
#define LONG_STEP 2.5  /* longer than one lost point makes it: a gap, or a side that is given by its ends */
#define LOST_STEPS 6   /* a sound scan may lose so many at a corner */

/* Points. */
#define SIDE_POINTS 4    /* show a side, since any three lie on a circle */
#define FEWEST_POINTS 12 /* show how a scanner behaves */
#define FEW_POINTS 60    /* in a contour: with fewer, its noise cannot be told from its shape */
#define SCAN_POINTS 300  /* with fewer, a contour is as likely to be a polygon as a scan */

#endif
