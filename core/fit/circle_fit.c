/* An algebraic circle (Kasa) starts Gauss-Newton steps on the distances. If that leaves a point out of tolerance, the
 * weights are changed: towards the smallest largest distance (Lawson) if every point counts, else so that far points
 * count for little. */
#include "core/fit/circle_fit.h"

#include <stdlib.h>

#include "core/clean/subsample.h"
#include "core/geometry/chord.h"

/* A determinant that is this small beside its terms is rounding. */
#define SINGULAR 1e-12

enum {
    LEAST_SQUARES_STEPS = 4,
    ROBUST_STEPS = 8,
    MINIMAX_STEPS = 60 /* Lawson's method converges slowly */
};

/* For the least-squares plane z = a . u + c. */
typedef struct {
    double w, z, xx, xy, yy;
    ScPoint u, uz;
} PlaneSums;

static void add(PlaneSums *sums, ScPoint u, double z, double weight)
{
    sums->w += weight;
    sums->z += weight * z;
    sums->xx += weight * u.x * u.x;
    sums->xy += weight * u.x * u.y;
    sums->yy += weight * u.y * u.y;
    sums->u = vec_step(sums->u, u, weight);
    sums->uz = vec_step(sums->uz, u, weight * z);
}

static bool solve(const PlaneSums *sums, ScPoint *a, double *c)
{
    const ScPoint mean = vec_scale(sums->u, 1 / sums->w), uz = vec_step(sums->uz, mean, -sums->z);
    const double xx = sums->xx - sums->u.x * mean.x, xy = sums->xy - sums->u.x * mean.y;
    const double yy = sums->yy - sums->u.y * mean.y, determinant = xx * yy - xy * xy;
    if (!(determinant > SINGULAR * (xx + yy) * (xx + yy)))
        return false;
    *a = (ScPoint){(uz.x * yy - uz.y * xy) / determinant, (uz.y * xx - uz.x * xy) / determinant};
    *c = sums->z / sums->w - vec_dot(*a, mean);
    return true;
}

bool circle_estimate(const ScContour *contour, Circle *circle)
{
    PlaneSums sums = {0};
    for (size_t i = 0; i < contour->count; i++) {
        const ScPoint v = vec_sub(contour->points[i], contour->points[0]);
        add(&sums, v, vec_dot(v, v), 1);
    }
    ScPoint twice;
    double rest;
    if (!solve(&sums, &twice, &rest))
        return false;
    *circle = (Circle){vec_step(contour->points[0], twice, 0.5), sqrt(rest + vec_dot(twice, twice) / 4)};
    return circle->radius <= SC_MAX_COORDINATE;
}

static void step(const ScContour *contour, const double *weights, Circle *circle)
{
    PlaneSums sums = {0};
    for (size_t i = 0; i < contour->count; i++)
        add(&sums, circle_spoke(circle, contour->points[i]), vec_distance(contour->points[i], circle->center),
            weights[i]);
    ScPoint shift;
    if (solve(&sums, &shift, &circle->radius))
        circle->center = vec_add(circle->center, shift);
}

ScPoint circle_farthest_point(const ScContour *contour, const Circle *circle)
{
    ScPoint farthest = contour->points[0];
    for (size_t i = 1; i < contour->count; i++)
        farthest =
            circle_miss(circle, contour->points[i]) > circle_miss(circle, farthest) ? contour->points[i] : farthest;
    return farthest;
}

static void fit_distances(const ScContour *contour, double tolerance, bool robust, double *weights, Circle *circle)
{
    for (size_t i = 0; i < contour->count; i++)
        weights[i] = 1;
    for (int round = 0; round < LEAST_SQUARES_STEPS; round++)
        step(contour, weights, circle);
    for (int round = 0; round < (robust ? ROBUST_STEPS : MINIMAX_STEPS); round++) {
        const double worst = circle_miss(circle, circle_farthest_point(contour, circle));
        if (worst < tolerance)
            break;
        for (size_t i = 0; i < contour->count; i++) {
            const double miss = circle_miss(circle, contour->points[i]);
            weights[i] = robust ? 1 / (tolerance * tolerance + miss * miss) : weights[i] * miss / worst;
        }
        step(contour, weights, circle);
    }
}

bool circle_improve(const ScContour *contour, double tolerance, bool robust, Circle *circle)
{
    double *weights = malloc(contour->count * sizeof *weights);
    if (!weights)
        return false;
    fit_distances(contour, tolerance, robust, weights, circle);
    free(weights);
    return true;
}

/* On the spoke through point `middle`, at the median radius of the points within `reach` of that. */
static ScPoint median_point(const ScContour *contour, const Circle *circle, size_t middle, size_t reach)
{
    Subsample radii = {.count = 0};
    for (size_t k = 0; k <= 2 * reach; k += 1 + 2 * reach / SUBSAMPLE_SIZE)
        radii.values[radii.count++] =
            vec_distance(contour->points[(middle + contour->count - reach + k) % contour->count], circle->center);
    return vec_step(circle->center, circle_spoke(circle, contour->points[middle]), subsample_quantile(&radii, 0.5));
}

void circle_centre_on_medians(const ScContour *contour, double feature, Circle *circle)
{
    const double share = lesser(feature / (2 * PI * circle->radius), 0.5);
    ScPoint points[SUBSAMPLE_SIZE];
    double weights[SUBSAMPLE_SIZE];
    const ScContour medians = {.points = points,
                               .count = contour->count < SUBSAMPLE_SIZE ? contour->count : SUBSAMPLE_SIZE};
    for (size_t k = 0; k < medians.count; k++)
        points[k] =
            median_point(contour, circle, k * contour->count / medians.count, (size_t)(share * (double)contour->count));
    fit_distances(&medians, SC_MIN_TOLERANCE, false, weights, circle);
}

ScSegment circle_segment(const ScContour *contour, const Circle *circle)
{
    double area = 0;
    for (size_t i = 0; i < contour->count; i++)
        area += chord_side(contour->points[(i + 1) % contour->count], circle->center, contour->points[i]);
    const ScPoint start = vec_step(circle->center, circle_spoke(circle, contour->points[0]), circle->radius);
    return (ScSegment){start, start, circle->center, area < 0 ? -1 : 1};
}
