#include "core/corners/anchors.h"

#include "core/base/array.h"
#include "core/corners/corners.h"

#define LEAST_TURN (0.6 * LEAST_CORNER) /* two anchors show most of a corner's turn, not all */
#define SHARPEST 1000.0F                /* stands for the tangent of a reversal */
#define SHARPEST_CLEAR 1.2 /* a sharper turn is no better evidence: chords as short as the noise turn any way */

/* The trace at one scale. */
typedef struct {
    const ScPoint *points;
    ptrdiff_t count, scale;
    bool closed;
    float *turns;  /* twice the tangent of half the turn at each point: the angle itself, while it is small */
    float *chords; /* length from each point to the next */
} Level;

static ptrdiff_t wrap(const Level *level, ptrdiff_t index)
{
    return index < 0 ? index + level->count : index >= level->count ? index - level->count : index;
}

/* Returns the shortest chord. */
static double measure_turns(const Level *level)
{
    ScPoint before = vec_sub(level->points[0], level->points[level->count - 1]);
    double before_length = vec_length(before), shortest = INFINITY;
    for (ptrdiff_t i = 0; i < level->count; i++) {
        const ScPoint chord = vec_sub(level->points[i + 1 < level->count ? i + 1 : 0], level->points[i]);
        const double length = vec_length(chord), cross = 2 * vec_cross(before, chord);
        const double run = before_length * length + vec_dot(before, chord);
        level->turns[i] = fabs(cross) < SHARPEST * run ? (float)(cross / run) : cross < 0 ? -SHARPEST : SHARPEST;
        level->chords[i] = (float)length;
        shortest = lesser(shortest, length);
        before = chord;
        before_length = length;
    }
    if (!level->closed)
        level->turns[0] = level->turns[level->count - 1] = 0;
    return shortest;
}

/* The chord from which a pair of anchors shows a turn of one radian above the noise. */
static double noise_chord(const Trace *trace, ptrdiff_t scale)
{
    const double averaged = greater((double)scale / trace->alike, 1);
    return NOISE_LIMIT * trace->noise / sqrt(averaged);
}

/* The chord from which a coarser scale has nothing more to show. */
static double ample_chord(const Trace *trace, const ScOptions *options, ptrdiff_t scale)
{
    return greater(SAME_STEP * noise_chord(trace, scale) / LEAST_TURN,
                   greater(options->corner_blur, BAND * trace->tolerance));
}

static bool has_thresholds(const ScOptions *options)
{
    return options->anchor_cosine > 0 || options->anchor_radius > 0;
}

bool anchors_allow(const Trace *trace, const ScOptions *options, ptrdiff_t index)
{
    if (!has_thresholds(options))
        return true;
    const ScPoint u = trace_chord(trace, index - 1), v = trace_chord(trace, index);
    const double lengths = vec_length(u) * vec_length(v);
    if (options->anchor_cosine > 0 && vec_dot(u, v) > options->anchor_cosine * lengths)
        return false;
    return options->anchor_radius == 0 ||
           lengths * vec_length(vec_add(u, v)) <= 2 * fabs(vec_cross(u, v)) * options->anchor_radius;
}

/* The sharper point of a pair has at least half its turn. */
static bool may_be_anchor(const Level *level, ptrdiff_t i, double noise)
{
    const double turn = 2 * fabsf(level->turns[i]),
                 chord = greater(level->chords[i], level->chords[wrap(level, i - 1)]);
    return lesser(turn - LEAST_TURN, lesser(turn, SHARPEST_CLEAR) * chord - noise) >= 0;
}

/* Whether the next finer scale had chords long enough to show a corner at the pair from `first`. One short step among
 * long ones, as at a seam or where a point was read twice, hides it there. */
static bool was_ample(const Trace *trace, const ScOptions *options, const Level *level, ptrdiff_t first, double chord)
{
    if (level->scale == 1)
        return false;
    const double ample = ample_chord(trace, options, level->scale / 2);
    if (chord <= 2 * ample)
        return false;
    if (level->scale > 2)
        return true;
    for (ptrdiff_t i = 2 * first - 1; i <= 2 * first + 4; i++)
        if (trace_has(trace, i) && trace_has(trace, i + 1) && vec_length(trace_chord(trace, i)) < ample / 2)
            return false;
    return true;
}

/* Pairs the sharpest point of a bend with its sharper neighbour. The pair must turn by more than the noise and the
 * curve around it explain. */
static bool test_point(const Trace *trace, const ScOptions *options, const Level *level, ptrdiff_t i, Anchors *anchors)
{
    const float *turns = level->turns;
    const double sign = turns[i] < 0 ? -1 : 1, turn = sign * turns[i];
    const double before = sign * turns[wrap(level, i - 1)], after = sign * turns[wrap(level, i + 1)];
    if (before >= turn || after > turn)
        return true;
    const ptrdiff_t first = wrap(level, before > after ? i - 1 : i), second = wrap(level, first + 1);
    const double chord = lesser(level->chords[wrap(level, first - 1)], level->chords[second]);
    const double pair = sign * (turns[first] + turns[second]);
    const double around = lesser(sign * turns[wrap(level, first - 1)], sign * turns[wrap(level, second + 1)]);
    const double excess = pair - 2 * greater(around, 0);
    if (has_thresholds(options)) {
        if (!anchors_allow(trace, options, i))
            return true;
    } else if (excess < LEAST_TURN || lesser(excess, SHARPEST_CLEAR) * chord < noise_chord(trace, level->scale) ||
               chord < greater(trace->tolerance, options->corner_blur / 2) / 2 ||
               was_ample(trace, options, level, first, chord)) {
        return true;
    }
    const double share = pair > 0 ? lesser(greater(sign * turns[second] / pair, 0), 1) : 0;
    const ptrdiff_t offset = level->scale > 1 ? (ptrdiff_t)((share + 0.5) * (double)level->scale - 0.5) : 0;
    return LIST_PUSH(anchors, (Anchor){trace_wrap(trace, first * level->scale + offset), level->scale,
                                       chord / (double)level->scale});
}

static bool search_levels(const Trace *trace, const ScOptions *options, Level *level, ScPoint *means, Anchors *anchors)
{
    while (level->count >= SIDE_POINTS) {
        const double shortest = measure_turns(level);
        const double noise = has_thresholds(options) ? 0 : noise_chord(trace, level->scale);
        for (ptrdiff_t i = 0; i < level->count; i++)
            if (may_be_anchor(level, i, noise) && !test_point(trace, options, level, i, anchors))
                return false;
        if (has_thresholds(options) || shortest >= ample_chord(trace, options, level->scale))
            break;
        /* A point left over joins the last mean, so that the seam of a closed trace has no hole. */
        const ptrdiff_t pairs = level->count / 2;
        for (ptrdiff_t i = 0; i < pairs; i++)
            means[i] = vec_scale(vec_add(level->points[2 * i], level->points[2 * i + 1]), 0.5);
        if (level->count % 2)
            means[pairs - 1] = vec_scale(vec_step(level->points[level->count - 1], means[pairs - 1], 2), 1.0 / 3);
        level->points = means;
        level->count = pairs;
        level->scale *= 2;
    }
    return true;
}

bool anchors_find(const Trace *trace, const ScOptions *options, Anchors *anchors)
{
    const size_t count = (size_t)trace->count;
    ScPoint *means = scratch_take(trace->scratch, count / 2 * sizeof *means + 2 * count * sizeof(float));
    if (!means)
        return false;
    float *turns = (float *)(means + count / 2);
    Level level = {trace->points, trace->count, 1, trace->closed, turns, turns + count};
    return search_levels(trace, options, &level, means, anchors);
}
