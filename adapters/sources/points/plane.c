/* A flat part that lay tilted, or stood upright, while it was measured. */
#include "adapters/sources/points/rows.h"

#include "adapters/sources/points/column.h"
#include "core/base/error.h"

enum {
    FEWEST_FOR_UNNAMED = 4, /* any three points lie in a plane */
};

static const double FLAT_SHARE = 0.02; /* of the part's width: how far a flat one may leave its plane, in the mean */
static const double EXPLAINED_SHARE = 0.3; /* of z's own spread: if more is left, z is not the plane's doing */
static const double LEAST_CHANGE = 0.005;  /* mm by which laying it flat must lengthen the part to be worth it */
static const double UPRIGHT = 0.17;        /* the sine of 10 degrees */

typedef struct {
    double c[3];
} Vector;

typedef struct {
    Vector centre, normal;
    double covariance[3][3];
    double off, width; /* standard deviations: from the plane, and the smaller one in it */
} Plane;

static double dot(Vector a, Vector b)
{
    return a.c[0] * b.c[0] + a.c[1] * b.c[1] + a.c[2] * b.c[2];
}

static Vector from_centre(const Row *row, const Plane *plane)
{
    return (Vector){{row->at.x - plane->centre.c[0], row->at.y - plane->centre.c[1], row->third - plane->centre.c[2]}};
}

static void measure_spread(const Rows *rows, Plane *plane)
{
    Vector sum = {{0}};
    for (size_t i = 0; i < rows->count; i++) {
        for (int a = 0; a < 3; a++)
            sum.c[a] += from_centre(&rows->items[i], plane).c[a] / (double)rows->count;
    }
    plane->centre = sum;
    for (size_t i = 0; i < rows->count; i++) {
        const Vector v = from_centre(&rows->items[i], plane);
        for (int cell = 0; cell < 9; cell++)
            plane->covariance[cell / 3][cell % 3] += v.c[cell / 3] * v.c[cell % 3] / (double)rows->count;
    }
}

/* Regresses each coordinate on the other two, and keeps the best conditioned. A row of the covariance's adjugate is
 * the normal that this gives. False if the points lie on a line. */
static bool fit_plane(const Rows *rows, Plane *plane)
{
    measure_spread(rows, plane);
    double(*m)[3] = plane->covariance, best = 0, minors = 0;
    for (int a = 0; a < 3; a++) {
        const int b = (a + 1) % 3, c = (a + 2) % 3;
        Vector normal;
        normal.c[a] = m[b][b] * m[c][c] - m[b][c] * m[b][c];
        normal.c[b] = m[a][c] * m[b][c] - m[a][b] * m[c][c];
        normal.c[c] = m[a][b] * m[b][c] - m[a][c] * m[b][b];
        minors += normal.c[a];
        if (normal.c[a] > best) {
            best = normal.c[a];
            plane->normal = normal;
        }
    }
    const double trace = m[0][0] + m[1][1] + m[2][2];
    if (!(best > 1e-12 * trace * trace))
        return false;
    const double length = copysign(sqrt(dot(plane->normal, plane->normal)), plane->normal.c[2]);
    double variance = 0;
    for (int a = 0; a < 3; a++)
        plane->normal.c[a] /= length;
    for (int a = 0; a < 3; a++)
        variance += plane->normal.c[a] * dot((Vector){{m[a][0], m[a][1], m[a][2]}}, plane->normal);
    plane->off = sqrt(fmax(variance, 0));
    plane->width = sqrt(minors / trace);
    return true;
}

static void project(Rows *rows, const Plane *plane, Vector x_axis, Vector y_axis, ScPoint centre)
{
    for (Row *row = rows->items; row < rows->items + rows->count; row++) {
        const Vector v = from_centre(row, plane);
        row->at = (ScPoint){centre.x + dot(v, x_axis), centre.y + dot(v, y_axis)};
    }
}

/* By the smallest turn about the points' centre, so that the part is seen from above. */
static void turn_down(Rows *rows, const Plane *plane)
{
    const double x = plane->normal.c[0], y = plane->normal.c[1], lift = 1 + plane->normal.c[2];
    project(rows, plane, (Vector){{1 - x * x / lift, -x * y / lift, -x}},
            (Vector){{-x * y / lift, 1 - y * y / lift, -y}}, (ScPoint){plane->centre.c[0], plane->centre.c[1]});
}

/* z is up, and x, or else y, goes to the right. */
static void turn_upright(Rows *rows, const Plane *plane, PointNotes *notes)
{
    const Vector n = plane->normal;
    const bool along_x = fabs(n.c[1]) >= fabs(n.c[0]);
    ScPoint level = vec_unit((ScPoint){-n.c[1], n.c[0]});
    level = vec_scale(level, (along_x ? level.x : level.y) < 0 ? -1 : 1);
    const double rise = sqrt(1 - n.c[2] * n.c[2]);
    project(rows, plane, (Vector){{level.x, level.y, 0}},
            (Vector){{-n.c[0] * n.c[2] / rise, -n.c[1] * n.c[2] / rise, rise}},
            (ScPoint){plane->centre.c[!along_x], plane->centre.c[2]});
    notes->reading = along_x ? "the points lie in an upright plane, and are read as x and z"
                             : "the points lie in an upright plane, and are read as y and z";
}

static bool third_is_rough(const Rows *rows, const Plane *plane)
{
    double travel = 0;
    for (size_t i = 1; i < rows->count; i++)
        travel += fabs(rows->items[i].third - rows->items[i - 1].third);
    return rows->count >= FEW_VERTICES && travel > SMOOTH_STEP * sqrt(plane->covariance[2][2]) * (double)rows->count;
}

/* A profile, whose x only goes one way, is a plane figure with any second value. */
static bool is_profile(const Rows *rows)
{
    size_t forward = 0, back = 0;
    for (size_t i = 1; i < rows->count; i++) {
        forward += rows->items[i].at.x > rows->items[i - 1].at.x;
        back += rows->items[i].at.x < rows->items[i - 1].at.x;
    }
    return forward == 0 || back == 0;
}

static bool ask(const Rows *rows, const Plane *plane, const char *doubt, ScError *error)
{
    const size_t x = rows->columns[0], y = rows->columns[1], z = rows->columns[2];
    if (x == 0)
        return error_set(error, SC_REFUSED, "%s: measure the part flat on the table", doubt);
    if (fabs(plane->normal.c[2]) < UPRIGHT)
        return error_set(error, SC_REFUSED,
                         "%s: say which two columns to cut, as in --columns %zu,%zu or --columns %zu,%zu", doubt,
                         plane->covariance[0][0] >= plane->covariance[1][1] ? x : y, z, x, y);
    return error_set(
        error, SC_REFUSED,
        "%s: give --columns %zu,%zu,%zu to lay them flat, or --columns %zu,%zu to cut them as seen from above", doubt,
        x, y, z, x, y);
}

/* A z that is missing takes the one before it. False if there is none at all. */
static bool fill_heights(Rows *rows)
{
    size_t known = 0;
    while (known < rows->count && isnan(rows->items[known].third))
        known++;
    for (size_t i = 0; known < rows->count && i < rows->count; i++) {
        known = isnan(rows->items[i].third) ? known : i;
        rows->items[i].third = rows->items[known].third;
    }
    return known < rows->count;
}

bool rows_lay_flat(Rows *rows, PointNotes *notes, ScError *error)
{
    const bool unnamed = rows->third == THIRD_UNNAMED;
    if (rows->third == THIRD_NONE || rows->third == THIRD_BULGE || !fill_heights(rows))
        return true;
    Plane plane = {0};
    const bool found = fit_plane(rows, &plane);
    const double z_spread = sqrt(plane.covariance[2][2]);
    const Bounds bounds = rows_bounds(rows->items, rows->count);
    if (!found && !unnamed && z_spread > LEAST_CHANGE &&
        (bounds.least.x == bounds.most.x || bounds.least.y == bounds.most.y))
        return ask(rows, &plane, "z changes while x or y does not", error);
    const double change = (1 - plane.normal.c[2]) * vec_distance(bounds.least, bounds.most);
    const bool chosen = rows->third == THIRD_CHOSEN_Z, flat = plane.off <= FLAT_SHARE * plane.width;
    if (!found || change < LEAST_CHANGE ||
        (!chosen && (plane.off > EXPLAINED_SHARE * z_spread || third_is_rough(rows, &plane))) ||
        (unnamed && (!flat || rows->count < FEWEST_FOR_UNNAMED)))
        return true;
    if (!flat && !chosen)
        return ask(rows, &plane, "the points lie near a tilted plane, but not in it", error);
    if (unnamed && (rows->count == FEWEST_FOR_UNNAMED || is_profile(rows)))
        return ask(rows, &plane, "with the next column as z, the points would lie in a tilted plane", error);
    notes->unused_columns = 0;
    if (plane.normal.c[2] < UPRIGHT) {
        turn_upright(rows, &plane, notes);
    } else {
        turn_down(rows, &plane);
        notes->tilt =
            trig_atan2(vec_length((ScPoint){plane.normal.c[0], plane.normal.c[1]}), plane.normal.c[2]) / DEGREE;
    }
    const Bounds laid = rows_bounds(rows->items, rows->count),
                 limit = bounds_grow(bounds_of_point((ScPoint){0, 0}), SC_MAX_COORDINATE);
    return bounds_hold(&limit, &laid) ||
           error_set(error, SC_REFUSED, "laid flat, the points pass the limit of %.0f mm", SC_MAX_COORDINATE);
}
