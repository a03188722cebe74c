#include "core/raster/contour.h"

#include <stdlib.h>

#include "core/geometry/vec.h"
#include "core/raster/median.h"
#include "core/raster/scatter.h"

enum {
    STEEPNESS_PICKS = 101,
    MOST_FAINT = 16,      /* crossings: round a grain of dust, or a tip. More are a pale stretch of the part */
    LEAST_CROSSINGS = 64, /* of a boundary that has enough left without those */
};

#define LEAST_STEP 0.4      /* of a pitch, between points; a staircase has none under 0.7 */
#define FAINT_SHARE 0.65    /* of the boundary's median steepness; a right angle keeps more */
#define EVEN_SHARE 0.85     /* of that median is kept by a clean outline, */
#define UNEVEN_QUANTILE 0.1 /* but for this share of it */

static Crossing crossing_at(const Edges *edges, const Boundary *boundary, size_t index)
{
    return edges->crossings.items[boundary->first + index % boundary->count];
}

/* 0 if the edge is faint in many places, as on a shiny or ragged part: that then says nothing. */
static double least_steepness(const Edges *edges, const Boundary *boundary)
{
    double picks[STEEPNESS_PICKS];
    for (size_t k = 0; k < STEEPNESS_PICKS; k++)
        picks[k] = edges_steepness(edges, crossing_at(edges, boundary, scatter(k, 0, boundary->count)));
    Values values = {picks, STEEPNESS_PICKS, STEEPNESS_PICKS};
    const double median = values_median(&values);
    return isfinite(median) && values_quantile(&values, UNEVEN_QUANTILE) >= EVEN_SHARE * median ? FAINT_SHARE * median
                                                                                                : 0;
}

/* Reports the points between two that stay, if one is over a pitch off their chord. */
static bool report_faint(const Edges *edges, const Boundary *boundary, size_t before, size_t after, Omissions *faint)
{
    const ScPoint start = edges_point(edges, crossing_at(edges, boundary, before));
    const ScPoint chord = vec_sub(edges_point(edges, crossing_at(edges, boundary, after)), start);
    ScPoint farthest = start;
    double height = 0;
    for (size_t i = before + 1; i < after; i++) {
        const ScPoint point = edges_point(edges, crossing_at(edges, boundary, i));
        const double off = fabs(vec_cross(chord, vec_sub(point, start))) / vec_length(chord);
        farthest = off > height ? point : farthest;
        height = off > height ? off : height;
    }
    return height <= raster_resolution(edges->window.raster) ||
           omission_add(faint, SC_OMISSION_RAGGED, farthest, height);
}

/* What is narrower than the lens's blur never gets its full contrast, so the level does not show where its edge is.
 * That is dust on the edge, or the end of a sharp tip, which the fit rebuilds from its sides. */
static bool mark_faint(const Edges *edges, const Boundary *boundary, bool *left_out, Omissions *faint)
{
    const double least = least_steepness(edges, boundary);
    size_t before = 0;
    while (edges_steepness(edges, crossing_at(edges, boundary, before)) < least)
        before++;
    for (size_t i = before + 1, end = before + boundary->count; i <= end; i++) {
        if (edges_steepness(edges, crossing_at(edges, boundary, i)) < least)
            continue;
        if (i - before > 1 && i - before - 1 <= MOST_FAINT) {
            for (size_t k = before + 1; k < i; k++)
                left_out[k % boundary->count] = true;
            if (!report_faint(edges, boundary, before, i, faint))
                return false;
        }
        before = i;
    }
    return true;
}

/* Where the edge passes close by a sample, it crosses that sample's row and column in nearly one place. That is one
 * measurement, not two. Returns how many points there are. */
static size_t place_points(const Edges *edges, const Boundary *boundary, const bool *left_out, ScPoint *points)
{
    const double least = LEAST_STEP * lesser(edges->window.raster->pitch.x, edges->window.raster->pitch.y);
    size_t count = 0;
    for (size_t i = 0; i < boundary->count; i++) {
        if (left_out[i])
            continue;
        const ScPoint point = edges_point(edges, edges->crossings.items[boundary->first + i]);
        if (count > 0 && vec_distance(point, points[count - 1]) < least)
            points[count - 1] = vec_scale(vec_add(point, points[count - 1]), 0.5);
        else
            points[count++] = point;
    }
    return count - (count > 1 && vec_distance(points[0], points[count - 1]) < least);
}

bool contour_of_boundary(const Edges *edges, const Boundary *boundary, Omissions *faint, ScContour *contour)
{
    ScPoint *points = malloc(boundary->count * sizeof *points);
    bool *left_out = calloc(boundary->count, sizeof *left_out);
    const bool done = points && left_out &&
                      (!faint || boundary->count < LEAST_CROSSINGS || mark_faint(edges, boundary, left_out, faint));
    if (done)
        *contour = (ScContour){
            .points = points, .count = place_points(edges, boundary, left_out, points), .closure = SC_CLOSURE_CLOSED};
    else
        free(points);
    free(left_out);
    return done;
}
