/* Rational Bezier curves, which hold each piece of a spline or an ellipse exactly. */
#ifndef CORE_CURVE_BEZIER_H
#define CORE_CURVE_BEZIER_H

#include "core/curve/sides.h"

enum {
    BEZIER_MOST_DEGREE = 25
};

typedef struct {
    ScPoint at;
    double weight; /* above 0 */
} ControlPoint;

typedef struct {
    ControlPoint points[BEZIER_MOST_DEGREE + 1];
    size_t degree; /* from 1; there is one point more */
} Bezier;

/* The piece of a B-spline between its knots degree - 1 and degree. It has degree + 1 points, and twice the degree of
 * knots. */
Bezier bezier_of_span(const ControlPoint *points, const double *knots, size_t degree);

/* Appends sampled sides, fine enough for sides_simplify() with the same tolerance. They and the curve are within
 * SAMPLING_SHARE of the tolerance of each other, everywhere. Refuses a curve that takes the sides past SC_MAX_SEGMENTS,
 * or whose numbers are too extreme to show that. */
bool bezier_sample(const Bezier *curve, double tolerance, Sides *sides, ScError *error);

#endif
