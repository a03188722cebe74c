#include "core/clean/spikes.h"

#define STEEPNESS 0.15 /* height over base; anything flatter is the shape of a sparse outline */
#define FLANK_STEPS (SIDE_POINTS - 1)
#define FLANK_OFFSET 0.2  /* of the height: how far the edge may wander where a spike leaves it */
#define FLANK_ROUGHNESS 6 /* tolerances at most; the vertices of a sparse polygon wander more, and are never spikes */
#define TOO_FAR 1.5       /* steps of height that an even scan of a real tip does not reach */

/* The edge on one side of a suspect point. */
typedef struct {
    ScPoint near, far;
    double step;
    bool smooth;
} Flank;

static Flank flank_of(const Trace *trace, ptrdiff_t index, int direction, double slack)
{
    if (trace_room(trace, index, direction) <= FLANK_STEPS)
        return (Flank){.smooth = false};
    Flank flank = {.near = trace_point(trace, index + direction),
                   .far = trace_point(trace, index + (ptrdiff_t)direction * (FLANK_STEPS + 1)),
                   .smooth = true};
    flank.step = vec_distance(flank.near, flank.far) / FLANK_STEPS;
    const double jitter = NOISE_LIMIT * trace->noise;
    for (ptrdiff_t k = 1; k <= FLANK_STEPS; k++) {
        const ScPoint point = trace_point(trace, index + direction * k);
        const double step = vec_distance(point, trace_point(trace, index + direction * (k + 1)));
        flank.smooth = flank.smooth && step <= LONG_STEP * flank.step + jitter &&
                       flank.step <= LONG_STEP * step + jitter && chord_distance(point, flank.near, flank.far) <= slack;
    }
    return flank;
}

/* A spike stands in for one point, so its base is a step longer than a chord may be. */
static bool spans(const Trace *trace, const Flank *flank, double base)
{
    return flank->smooth && base <= (LONG_STEP + 1) * flank->step + NOISE_LIMIT * trace->noise;
}

/* Whether the edge carries on under the suspect to the point beyond it. */
static bool carries_on(const Trace *trace, const Flank *flank, ScPoint beyond, double slack)
{
    return spans(trace, flank, vec_distance(flank->near, beyond)) &&
           chord_distance(flank->near, flank->far, beyond) <= slack &&
           vec_distance(flank->near, beyond) > flank->step / 2 - NOISE_LIMIT * trace->noise;
}

static bool leads_to(const Flank *flank, ScPoint point, double slack)
{
    return flank->smooth && chord_distance(flank->near, flank->far, point) <= lesser(slack, flank->step / 2);
}

static bool is_spike(const Trace *trace, ptrdiff_t index, double height)
{
    const ScPoint before = trace_point(trace, index - 1), point = trace->points[index];
    const ScPoint after = trace_point(trace, index + 1);
    const double base = vec_distance(before, after),
                 slack = greater(lesser(FLANK_OFFSET * height, FLANK_ROUGHNESS * trace->tolerance), trace_peak(trace));
    const Flank back = flank_of(trace, index, -1, slack), ahead = flank_of(trace, index, 1, slack);
    const bool on_back = leads_to(&back, point, slack), on_ahead = leads_to(&ahead, point, slack);
    const bool too_far = height > TOO_FAR * greater(back.step, ahead.step);
    /* Sparse points are placed with care, and one that is no farther off than a step shows a notch or a tooth. */
    const bool is_sparse = greater(back.step, ahead.step) >= SPARSE_STEP * trace->tolerance;
    const ScPoint in = vec_sub(back.far, back.near), out = vec_sub(ahead.far, ahead.near);
    const bool is_tip = vec_dot(in, out) > 2 * fabs(vec_cross(in, out));
    if ((on_back || on_ahead || is_sparse || is_tip) && !too_far)
        return false;
    if ((!on_back && carries_on(trace, &back, after, slack)) || (!on_ahead && carries_on(trace, &ahead, before, slack)))
        return true;
    /* Beside a corner no edge carries on, but an evenly stepping scanner cannot have gone this far out and back. */
    return !on_back && !on_ahead && spans(trace, &back, base) && spans(trace, &ahead, base) && too_far;
}

size_t spikes_find(const Trace *trace, unsigned char *roles)
{
    if (trace->count < FEWEST_POINTS || trace->is_polygon)
        return 0;
    const double least = trace_grain(trace);
    const ptrdiff_t margin = trace->closed ? 0 : 1;
    size_t count = 0;
    for (ptrdiff_t i = margin; i < trace->count - margin; i++) {
        const ScPoint before = trace_point(trace, i - 1), after = trace_point(trace, i + 1);
        const ScPoint off = vec_sub(trace->points[i], vec_scale(vec_add(before, after), 0.5));
        if (vec_dot(off, off) <= least * least)
            continue;
        const double height = chord_distance(trace->points[i], before, after);
        if (height > greater(least, STEEPNESS * vec_distance(before, after)) && is_spike(trace, i, height)) {
            roles[trace->source[i++]] = SC_POINT_SPIKE;
            count++;
        }
    }
    return count;
}
