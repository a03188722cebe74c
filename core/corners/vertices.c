#include "core/corners/vertices.h"

#include "core/base/array.h"
#include "core/clean/sagitta.h"
#include "core/corners/corners.h"
#include "core/corners/tangents.h"

#define TAKEN_GIVE 0.75 /* share of the arms' give that a path may use, and must still turn by a corner's worth */

#define LONGEST_ARM 4096 /* points; bounds the work for one vertex */

#define NOSE_TURN (100 * DEGREE) /* at most, at one point of a curve */
#define NOSE_FALL 0.24           /* the least that its neighbours turn, as a share of that */

/* Evenly turning chords may be a curve or a polygon. They are a polygon if they turn by more than this at both ends and
 * the curve would leave them by more than this many slacks. Small holes are drawn with as few as twelve chords. */
static const struct {
    double turn, sagitta;
} polygons[] = {{32 * DEGREE, 4}, {19.5 * DEGREE, 8}, {0, 25}};

/* The straight stretch on one side of a vertex. */
typedef struct {
    ScPoint first;   /* from the vertex to the first point that is clear of the tip */
    ScPoint whole;   /* to the end of the stretch */
    ptrdiff_t count; /* of its chords */
    double sagitta;  /* how far the outline may curve away from it */
} Arm;

static double slack_of(const Trace *trace)
{
    return trace_grain(trace) / BAND;
}

/* Nearer than this to a vertex, points show the noise and the rounding of its tip rather than its sides. */
static double tip_radius(const Trace *trace)
{
    return greater(trace_grain(trace), trace->min_feature);
}

bool vertex_stands_out(const Trace *trace, ptrdiff_t index)
{
    const ScPoint u = trace_chord(trace, index - 1), v = trace_chord(trace, index);
    const double first = vec_dot(u, u), second = vec_dot(v, v), cross = vec_cross(u, v), tip = tip_radius(trace);
    const double longer = greater(first, second), noise = NOISE_LIMIT * trace->noise;
    if (longer < tip * tip)
        return false;
    return vec_dot(u, v) <= 0 || lesser(first, second) * LONG_STEP * LONG_STEP < longer ||
           cross * cross > greater(noise * noise * longer, LEAST_CORNER * LEAST_CORNER * vec_dot(u, v) * vec_dot(u, v));
}

bool vertex_shares_tip(const Trace *trace, ptrdiff_t first, ptrdiff_t last)
{
    for (ptrdiff_t i = last; i > first; i--)
        if (vec_distance(trace_point(trace, i), trace_point(trace, first)) >= tip_radius(trace))
            return false;
    return true;
}

static bool is_straight(const Trace *trace, ptrdiff_t index, int direction, ptrdiff_t count)
{
    const ScPoint start = trace_point(trace, index), end = trace_point(trace, index + direction * count);
    const double band = slack_of(trace) / 2;
    for (ptrdiff_t k = 1; k < count; k++)
        if (chord_distance(trace_point(trace, index + direction * k), start, end) > band)
            return false;
    return true;
}

static double chord_sagitta(const Trace *trace, ptrdiff_t index, int direction)
{
    const Bend here = bend_at(trace, index);
    const Bend there = trace_room(trace, index, direction) > 1 ? bend_at(trace, index + direction) : here;
    const double sagitta = bend_sagitta(here, there);
    const double turn = lesser(fabs(here.turn), fabs(there.turn));
    for (size_t i = 0; i < COUNT_OF(polygons); i++)
        if (turn > polygons[i].turn && sagitta > polygons[i].sagitta * slack_of(trace))
            return 0;
    return sagitta;
}

/* Whether the chords that lead to points `from` + 1 to `to` of an arm are unclaimed. */
static bool is_free(const Trace *trace, const bool *claimed, ptrdiff_t index, int direction, ptrdiff_t from,
                    ptrdiff_t to)
{
    for (ptrdiff_t k = from; k < to; k++)
        if (claimed[trace_wrap(trace, direction > 0 ? index + k : index - k - 1)])
            return false;
    return true;
}

/* False if the trace ends, or is claimed, within the tip. */
static bool begin_arm(const Trace *trace, const bool *claimed, ptrdiff_t index, int direction, Arm *arm)
{
    const ptrdiff_t room = fewer(trace_room(trace, index, direction), LONGEST_ARM);
    arm->count = 0;
    do {
        if (++arm->count > room || !is_free(trace, claimed, index, direction, arm->count - 1, arm->count))
            return false;
        arm->first = vec_sub(trace_point(trace, index + direction * arm->count), trace->points[index]);
    } while (vec_length(arm->first) < tip_radius(trace));
    return true;
}

static bool extend_arm(const Trace *trace, const bool *claimed, ptrdiff_t index, int direction, Arm *arm)
{
    const ScPoint vertex = trace->points[index];
    const ptrdiff_t room = fewer(trace_room(trace, index, direction), LONGEST_ARM);
    for (ptrdiff_t more; arm->count < room; arm->count = more) {
        more = fewer(arm->count + 1 + arm->count / 3, room);
        if (!is_free(trace, claimed, index, direction, arm->count, more) || !is_straight(trace, index, direction, more))
            break;
    }
    arm->whole = vec_sub(trace_point(trace, index + direction * arm->count), vertex);
    arm->sagitta = arm->count == 1 ? chord_sagitta(trace, index, direction)
                                   : chord_distance(trace_point(trace, index + direction * (arm->count / 2)), vertex,
                                                    vec_add(vertex, arm->whole));
    return vec_length(arm->whole) > 0;
}

/* The angle that an arc along the arm can take off the turn without straying from it. */
static double give_of(const Trace *trace, const Arm *arm)
{
    return 4 * (slack_of(trace) + arm->sagitta) / vec_length(arm->whole);
}

/* For how many points from the one at `peak` the turns die away gradually, as a curve's do and a polygon's do not. */
static int falling_turns(const Trace *trace, ptrdiff_t peak, int direction)
{
    double last = trace_turn(trace, peak);
    int count = 0;
    for (; count < SIDE_POINTS; count++) {
        const double turn = trace_turn(trace, peak + (ptrdiff_t)direction * (count + 1)), ratio = turn / last;
        if (!(ratio >= NOSE_FALL / (count > 0 ? 2 : 1) && ratio <= (count == 1 ? 1 - NOSE_FALL : 1)))
            break;
        last = turn;
    }
    return count;
}

/* Whether the point is at or near the tightest place of a coarsely sampled curve, such as the nose of an aerofoil. */
static bool is_on_nose(const Trace *trace, ptrdiff_t index)
{
    for (ptrdiff_t peak = index - 2; peak <= index + 2 && trace->count > 4 * SIDE_POINTS; peak++) {
        const double turn = fabs(trace_turn(trace, peak));
        if (turn < LEAST_CORNER || turn > NOSE_TURN)
            continue;
        const int back = falling_turns(trace, peak, -1), ahead = falling_turns(trace, peak, 1);
        if (back + ahead >= 2 * SIDE_POINTS - 2 && fewer(back, ahead) >= 2)
            return true;
    }
    return false;
}

double vertex_sharpness(const Trace *trace, const bool *claimed, ptrdiff_t index)
{
    if (tangents_differ(trace, index) && is_free(trace, claimed, index, -1, 0, 1) &&
        is_free(trace, claimed, index, 1, 0, 1) && !is_on_nose(trace, index))
        return PI + fabs(trace_turn(trace, index));
    Arm back, ahead;
    if (!begin_arm(trace, claimed, index, -1, &back) || !begin_arm(trace, claimed, index, 1, &ahead))
        return 0;
    const double local = PI - fabs(vec_turn(back.first, ahead.first));
    if (local <= LEAST_CORNER || !extend_arm(trace, claimed, index, -1, &back) ||
        !extend_arm(trace, claimed, index, 1, &ahead))
        return 0;
    const double turn = PI - fabs(vec_turn(back.whole, ahead.whole));
    const double give = give_of(trace, &back) + give_of(trace, &ahead);
    const bool sharp = turn > give && turn > LEAST_CORNER + TAKEN_GIVE * give && local > turn / 2;
    return (sharp && !is_on_nose(trace, index)) || lesser(turn, local) > CUSP_TURN ? local : 0;
}
