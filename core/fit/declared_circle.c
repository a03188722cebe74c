#include <stdlib.h>

#include "core/base/error.h"
#include "core/fit/circle_fit.h"
#include "core/fit/declared.h"

/* The mean of the directions from the centre to points that cover half a circle has this length: 2 / pi. */
#define HALF_COVERED 0.64

static bool write_circle(const ScContour *contour, const Circle *circle, FitResult *result)
{
    ScPoint spokes = {0, 0};
    for (size_t i = 0; i < contour->count; i++) {
        const ScPoint point = contour->points[i], next = contour->points[(i + 1) % contour->count];
        spokes = vec_add(spokes, circle_spoke(circle, point));
        result->stand_off = greater(result->stand_off, circle_miss(circle, vec_scale(vec_add(point, next), 0.5)));
    }
    result->fit.closed = true;
    result->fit.segments[result->fit.segment_count++] = circle_segment(contour, circle);
    return vec_length(spokes) <= HALF_COVERED * (double)contour->count ||
           doubt_add(&result->doubts, SC_DOUBT_BRIDGE, vec_step(circle->center, vec_unit(spokes), -circle->radius),
                     2 * circle->radius, "Measure points all round it.",
                     "the circle of %.3f mm diameter rests on points from one side of it", 2 * circle->radius);
}

bool declared_circle(const FitTask *task, FitResult *result, ScError *error)
{
    const ScContour *contour = task->contour;
    Circle circle;
    if (!circle_estimate(contour, &circle))
        return error_refuse_at(error, contour->points[0],
                               "the contour at (%.3f, %.3f) is declared a circle, but its points lie on one line",
                               contour->points[0].x, contour->points[0].y);
    result->fit = (ScFit){.segments = malloc(sizeof(ScSegment)), .roles = calloc(contour->count, 1)};
    if (!result->fit.segments || !result->fit.roles ||
        !circle_improve(contour, task->options.tolerance, task->scanner.min_feature > 0, &circle))
        return error_no_memory(error);
    const ScPoint worst = circle_farthest_point(contour, &circle);
    if (task->scanner.min_feature == 0 && !(circle_miss(&circle, worst) < task->options.tolerance))
        return error_refuse_at(error, worst,
                               "the contour is declared a circle, but the best one misses the point at (%.3f, %.3f) by "
                               "%.3g mm; the tolerance is %g mm",
                               worst.x, worst.y, circle_miss(&circle, worst), task->options.tolerance);
    return write_circle(contour, &circle, result) || error_no_memory(error);
}
