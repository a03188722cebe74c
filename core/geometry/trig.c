#include "core/geometry/trig.h"

#include <math.h>

/* A quarter turn in three parts, the first two so short that their multiples are exact (Cody and Waite). */
#define QUARTER_HIGH 0x1.921fb54400000p+0
#define QUARTER_MIDDLE 0x1.0b46118000000p-34
#define QUARTER_LOW 0x1.313198a2e0370p-61
#define QUARTER (QUARTER_HIGH + QUARTER_MIDDLE)
#define MAX_ANGLE 1e9 /* keeps the count of quarter turns within 32 bits */

/* The Taylor series, for up to an eighth of a turn. */
static double near_sine(double x)
{
    const double s = x * x, q = s * s;
    const double low = (-1.0 / 6 + s * (1.0 / 120)) + q * (-1.0 / 5040 + s * (1.0 / 362880));
    const double high =
        (-1.0 / 39916800 + s * (1.0 / 6227020800)) + q * (-1.0 / 1307674368000 + s * (1.0 / 355687428096000));
    return x + x * s * (low + q * q * high);
}

static double near_cosine(double x)
{
    const double s = x * x, q = s * s;
    const double low = (-1.0 / 2 + s * (1.0 / 24)) + q * (-1.0 / 720 + s * (1.0 / 40320));
    const double high =
        (-1.0 / 3628800 + s * (1.0 / 479001600)) + q * (-1.0 / 87178291200 + s * (1.0 / 20922789888000));
    return 1 + s * (low + q * q * high);
}

/* The sine of the angle plus a number of quarter turns. */
static double shifted_sine(double angle, unsigned shift)
{
    if (!(fabs(angle) < MAX_ANGLE))
        return NAN;
    const int quarters = (int)(angle * (1 / QUARTER) + copysign(0.5, angle));
    const double rest = angle - quarters * QUARTER_HIGH - quarters * QUARTER_MIDDLE - quarters * QUARTER_LOW;
    const unsigned quadrant = (unsigned)quarters + shift;
    const double value = quadrant & 1U ? near_cosine(rest) : near_sine(rest);
    return quadrant & 2U ? -value : value;
}

double trig_sin(double angle)
{
    return fabs(angle) < QUARTER / 2 ? near_sine(angle) : shifted_sine(angle, 0);
}

double trig_cos(double angle)
{
    return fabs(angle) < QUARTER / 2 ? near_cosine(angle) : shifted_sine(angle, 1);
}

double trig_tan(double angle)
{
    return trig_sin(angle) / trig_cos(angle);
}

/* For a slope from 0 to 1: the angle of the eighth below it, plus the series for what is left. */
static double arctangent(double slope)
{
    static const double eighths[] = {0.0,
                                     0.12435499454676144,
                                     0.24497866312686414,
                                     0.35877067027057225,
                                     0.4636476090008061,
                                     0.5585993153435624,
                                     0.6435011087932844,
                                     0.7188299996216245,
                                     0.7853981633974483};
    if (!(slope <= 1))
        return NAN;
    const int eighth = (int)(slope * 8);
    const double x = eighth ? (slope - eighth / 8.0) / (1 + slope * eighth / 8) : slope, s = x * x, q = s * s;
    const double low = (-1.0 / 3 + s * (1.0 / 5)) + q * (-1.0 / 7 + s * (1.0 / 9));
    const double high = (-1.0 / 11 + s * (1.0 / 13)) + q * (-1.0 / 15 + s * (1.0 / 17));
    return eighths[eighth] + (x + x * s * (low + q * q * high));
}

double trig_atan2(double y, double x)
{
    const double rise = fabs(y), run = fabs(x);
    double angle = 0;
    if (rise != 0)
        angle = rise <= run ? arctangent(rise / run) : QUARTER - arctangent(run / rise);
    return copysign(signbit(x) ? 2 * QUARTER - angle : angle, y);
}
