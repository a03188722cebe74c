#include "core/raster/cloud/plane.h"

#include <math.h>

#include "core/raster/scatter.h"

enum {
    TRIALS = 200,       /* of three points each; with a third of the points on the plane, 7 lie wholly on it */
    TRIAL_PICKS = 1000, /* against which each is tried */
    ROUNDS = 8,
};

#define TRIAL_QUANTILE 0.25 /* table and part may share the cloud with walls and strays */
#define INLIER_SIGMAS 3.5
#define LEAST_NOISE 1e-4 /* of the cloud's size: what a file's rounding and the trial's own error amount to */
#define LEAST_SINE 0.01  /* of a trial's angle, and of the x axis to the normal */

/* a + factor * b */
static Vector add(Vector a, double factor, Vector b)
{
    return (Vector){a.x + factor * b.x, a.y + factor * b.y, a.z + factor * b.z};
}

static double dot(Vector a, Vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static Vector cross(Vector a, Vector b)
{
    return (Vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static Vector unit(Vector a)
{
    return add((Vector){0}, 1 / sqrt(dot(a, a)), a);
}

static void set_normal(Plane *plane, Vector normal)
{
    plane->normal = unit(normal);
    const Vector along = 1 - plane->normal.x * plane->normal.x > LEAST_SINE ? (Vector){1, 0, 0} : (Vector){0, 1, 0};
    plane->x_axis = unit(add(along, -dot(along, plane->normal), plane->normal));
    plane->y_axis = cross(plane->normal, plane->x_axis);
}

void plane_turn_over(Plane *plane)
{
    set_normal(plane, add((Vector){0}, -1, plane->normal));
}

Vector plane_local(const Plane *plane, Vector point)
{
    const Vector from = add(point, -1, plane->centre);
    return (Vector){plane->centre.x + dot(from, plane->x_axis), plane->centre.y + dot(from, plane->y_axis),
                    dot(from, plane->normal)};
}

void plane_take_in(const Plane *plane, Vector *points, size_t count)
{
    const Plane own = *plane; /* which the points cannot alias */
    for (size_t i = 0; i < count; i++)
        points[i] = plane_local(&own, points[i]);
}

Vector plane_world(const Plane *plane, Vector local)
{
    const Vector on =
        add(add(plane->centre, local.x - plane->centre.x, plane->x_axis), local.y - plane->centre.y, plane->y_axis);
    return add(on, local.z, plane->normal);
}

/* Rousseeuw's least median of squares, with a lower quantile. The noise is infinite if the three points span no plane.
 */
static Plane try_plane(const Vectors *picks, size_t trial, Values *scratch)
{
    Vector corners[3];
    for (size_t i = 0; i < 3; i++)
        corners[i] = picks->items[scatter((trial + 1) * (trial + i * TRIALS), 1, picks->count)];
    const Vector a = add(corners[1], -1, corners[0]), b = add(corners[2], -1, corners[0]), normal = cross(a, b);
    Plane plane = {.centre = corners[0], .noise = INFINITY};
    if (!(sqrt(dot(normal, normal)) > LEAST_SINE * (dot(a, a) + dot(b, b))))
        return plane;
    set_normal(&plane, normal);
    for (scratch->count = 0; scratch->count < TRIAL_PICKS && scratch->count < picks->count; scratch->count++)
        scratch->items[scratch->count] =
            fabs(plane_local(&plane, picks->items[scatter(scratch->count, 0, picks->count)]).z);
    plane.noise = values_quantile(scratch, TRIAL_QUANTILE);
    return plane;
}

/* Least squares of the inliers' heights over the plane as it was. */
static void refine(const Vectors *picks, Values *scratch, Plane *plane)
{
    const Plane old = *plane;
    Vector sum = {0}, by_x = {0}, by_y = {0};
    scratch->count = 0;
    for (size_t k = 0; k < picks->count; k++) {
        const Vector p = add(plane_local(&old, picks->items[k]), -1, (Vector){old.centre.x, old.centre.y, 0});
        if (fabs(p.z) <= INLIER_SIGMAS * old.noise) {
            scratch->items[scratch->count++] = fabs(p.z);
            sum = add(sum, 1, p);
            by_x = add(by_x, p.x, p);
            by_y = add(by_y, p.y, p);
        }
    }
    const double count = (double)scratch->count;
    const Vector mean = add((Vector){0}, 1 / count, sum);
    by_x = add(by_x, -mean.x, sum);
    by_y = add(by_y, -mean.y, sum);
    const Vector normal = cross(by_x, by_y);
    if (!(normal.z > 0))
        return;
    plane->centre = add(add(add(old.centre, mean.x, old.x_axis), mean.y, old.y_axis), mean.z, old.normal);
    set_normal(plane, add(add(old.normal, normal.x / normal.z, old.x_axis), normal.y / normal.z, old.y_axis));
    plane->noise = fmax(SIGMAS_PER_MEDIAN * values_median(scratch), LEAST_NOISE * sqrt((by_x.x + by_y.y) / count));
}

bool plane_find(const Vectors *picks, Values *scratch, Plane *plane)
{
    *plane = (Plane){.noise = INFINITY};
    for (size_t trial = 0; trial < TRIALS && picks->count > 0; trial++) {
        const Plane tried = try_plane(picks, trial, scratch);
        if (tried.noise < plane->noise)
            *plane = tried;
    }
    if (isinf(plane->noise))
        return false;
    for (int round = 0; round < ROUNDS; round++)
        refine(picks, scratch, plane);
    if (plane->normal.z < 0)
        plane_turn_over(plane);
    return true;
}
