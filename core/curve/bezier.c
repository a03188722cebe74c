#include "core/curve/bezier.h"

#include "core/base/array.h"
#include "core/base/error.h"

enum {
    MOST_HALVINGS = 64 /* 44 take the largest coordinate down to the finest sample; the rest are for uneven weights */
};

static const double MOST_SAMPLE_SWEEP = 0.1;      /* radians; so that the samples' ends and middles show every bend */
static const double HEADING_ERROR = 0.1 * DEGREE; /* well below what counts as a kink */

/* A step of de Casteljau's and de Boor's algorithms. At a share of 0 or 1 it is exact. */
static ControlPoint blend(ControlPoint a, ControlPoint b, double share)
{
    const double weight = a.weight * (1 - share) + b.weight * share;
    return share == 1 ? b : (ControlPoint){vec_step(a.at, vec_sub(b.at, a.at), b.weight * share / weight), weight};
}

/* Ramshaw's blossom (1987), with `ends` of its arguments at the span's end and the others at its start. */
static ControlPoint blossom(const ControlPoint *points, const double *knots, size_t degree, size_t ends)
{
    ControlPoint row[BEZIER_MOST_DEGREE + 1];
    for (size_t i = 0; i <= degree; i++)
        row[i] = points[i];
    for (size_t level = 1; level <= degree; level++) {
        const double parameter = knots[degree - (level > ends)];
        for (size_t i = degree; i >= level; i--)
            row[i] = blend(row[i - 1], row[i], (parameter - knots[i - 1]) / (knots[i + degree - level] - knots[i - 1]));
    }
    return row[degree];
}

Bezier bezier_of_span(const ControlPoint *points, const double *knots, size_t degree)
{
    Bezier curve = {.degree = degree};
    for (size_t i = 0; i <= degree; i++)
        curve.points[i] = blossom(points, knots, degree, i);
    return curve;
}

/* Multiplying each weight by one more power of a number keeps the shape. With end weights that are about equal, the
 * middle of the parameter is not next to an end. */
static void balance_weights(Bezier *curve)
{
    int first, last;
    (void)frexp(curve->points[0].weight, &first);
    (void)frexp(curve->points[curve->degree].weight, &last);
    const int step = (first - last) / (int)curve->degree;
    for (size_t i = 0; i <= curve->degree; i++)
        curve->points[i].weight = ldexp(curve->points[i].weight, step * (int)i - first);
}

/* *curve becomes its second half. */
static void halve(Bezier *curve, Bezier *first_half)
{
    first_half->degree = curve->degree;
    for (size_t level = 0; level <= curve->degree; level++) {
        first_half->points[level] = curve->points[0];
        for (size_t i = 0; i + level < curve->degree; i++)
            curve->points[i] = blend(curve->points[i], curve->points[i + 1], 0.5);
    }
}

/* arc_power() of a point on the curve is a rational function of twice the degree. It stays within the range of its own
 * control values, as the curve stays in the hull of its control points. */
static bool stays_near_circle(const Bezier *curve, const Arc *arc, double most_power)
{
    double powers[2 * BEZIER_MOST_DEGREE + 1] = {0}, weights[2 * BEZIER_MOST_DEGREE + 1] = {0};
    double scaled[BEZIER_MOST_DEGREE + 1], binomial = 1;
    for (size_t i = 0; i <= curve->degree; i++) {
        scaled[i] = binomial * curve->points[i].weight;
        binomial = binomial * (double)(curve->degree - i) / (double)(i + 1);
    }
    for (size_t i = 0; i <= curve->degree; i++) {
        const ScPoint a = vec_sub(curve->points[i].at, arc->start);
        for (size_t j = 0; j <= curve->degree; j++) {
            const ScPoint b = vec_sub(curve->points[j].at, arc->start);
            powers[i + j] += scaled[i] * scaled[j] * (2 * vec_cross(arc->heading, a) - arc->curvature * vec_dot(a, b));
            weights[i + j] += scaled[i] * scaled[j];
        }
    }
    for (size_t i = 0; i <= 2 * curve->degree; i++) {
        if (!(fabs(powers[i]) <= most_power * weights[i]))
            return false;
    }
    return true;
}

/* Then the curve cannot run on past an end, or turn back. */
static bool advances_along(const Bezier *curve, ScPoint chord)
{
    for (size_t i = 0; i < curve->degree; i++) {
        if (!(vec_dot(vec_sub(curve->points[i + 1].at, curve->points[i].at), chord) >= 0))
            return false;
    }
    return true;
}

static bool is_within(const Bezier *curve, double reach)
{
    for (size_t i = 1; i <= curve->degree; i++) {
        if (!(vec_distance(curve->points[i].at, curve->points[0].at) <= reach))
            return false;
    }
    return true;
}

/* Whether one side, through the ends and `middle`, is within `reach` of the whole curve. At a cusp it is a chord. */
static bool find_side(const Bezier *curve, ScPoint middle, double reach, Side *side)
{
    *side = (Side){curve->points[0].at, curve->points[curve->degree].at, 0, true};
    const ScPoint chord = vec_sub(side->end, side->start);
    const double sweep = 2 * vec_turn(vec_sub(middle, side->start), vec_sub(side->end, middle));
    if (vec_equal(side->start, side->end) || !(fabs(sweep) <= MOST_SAMPLE_SWEEP) || !advances_along(curve, chord))
        return is_within(curve, reach);
    const Arc arc = arc_from_sweep(side->start, side->end, sweep);
    /* An S that strays by d over a length l leaves its chord at about 10 d / l. */
    if (!stays_near_circle(curve, &arc, 2 * fmin(reach, HEADING_ERROR * arc.length / 10)))
        return is_within(curve, reach);
    side->bulge = trig_tan(sweep / 4);
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static bool sample(Bezier *curve, double reach, int halvings, Sides *sides, ScError *error)
{
    if (halvings > MOST_HALVINGS)
        return error_set(error, SC_REFUSED, "has numbers too extreme for a curve that can be followed");
    if (sides->count > SC_MAX_SEGMENTS)
        return error_set(error, SC_REFUSED, "passes the limit of %d lines and arcs", SC_MAX_SEGMENTS);
    balance_weights(curve);
    Bezier first_half, second_half = *curve;
    halve(&second_half, &first_half);
    Side side;
    if (find_side(curve, second_half.points[0].at, reach, &side))
        return vec_equal(side.start, side.end) || LIST_PUSH(sides, side) || error_no_memory(error);
    return sample(&first_half, reach, halvings + 1, sides, error) &&
           sample(&second_half, reach, halvings + 1, sides, error);
}

bool bezier_sample(const Bezier *curve, double tolerance, Sides *sides, ScError *error)
{
    Bezier own = *curve;
    return sample(&own, SAMPLING_SHARE * tolerance, 0, sides, error);
}
