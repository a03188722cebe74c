#include "core/edge/specks.h"

#include "core/geometry/curves.h"

enum {
    DIRECTIONS = 16 /* the longest extent is found to half a percent */
};

static double extent_along(const ScContour *contour, ScPoint direction)
{
    double least = INFINITY, most = -INFINITY;
    for (size_t i = 0; i < contour->count; i++) {
        least = lesser(least, vec_dot(contour->points[i], direction));
        most = greater(most, vec_dot(contour->points[i], direction));
    }
    return most - least;
}

bool speck_is_dust(const ScContour *contour, double tolerance, double feature, Speck *speck)
{
    *speck = (Speck){0};
    for (size_t i = 0; i < contour->count; i++) {
        if (!(vec_distance(contour->points[i], contour->points[0]) < feature))
            return false;
        speck->at = vec_step(speck->at, contour->points[i], 1 / (double)contour->count);
    }
    for (int k = 0; k < DIRECTIONS; k++)
        speck->size = greater(speck->size, extent_along(contour, vec_polar(PI * k / DIRECTIONS)));
    return contour->count > 0 && speck->size < feature - tolerance;
}

/* Four times the area over the length is a circle's diameter, and twice a long slot's width. */
bool speck_is_sliver(const ScFit *fit, double tolerance, double feature, Speck *speck)
{
    if (!fit->closed || feature == 0)
        return false;
    double area = 0, length = 0;
    Bounds bounds = bounds_of_nothing();
    for (size_t i = 0; i < fit->segment_count; i++) {
        const Arc arc = arc_from_segment(&fit->segments[i]);
        area += curve_area(&arc, fit->segments[0].start);
        length += arc.length;
        bounds = bounds_join(bounds, curve_bounds(&arc));
    }
    *speck = (Speck){fit->segments[0].start, lesser(length / 2, vec_distance(bounds.least, bounds.most))};
    for (size_t i = 0; i < fit->warning_count; i++)
        if (fit->warnings[i].kind == SC_WARNING_CROSSING)
            return false; /* the areas of its loops cancel */
    return 4 * fabs(area) / length < feature - tolerance;
}
