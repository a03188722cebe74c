#include "core/refine/step.h"

#include <string.h>

#include "core/refine/pair.h"

enum {
    ACROSS,
    ALONG,
    TURN
};

/* What one move does to an arc, to first order: made at its start in the first lane, and at its end in the second. */
typedef struct {
    Pair modes[ARC_MODES], g1_residual;
} Effect;

static bool may_move(JointKind kind, int move)
{
    return kind == JOINT_FREE || (kind == JOINT_OPEN_END && move != ALONG) || (kind == JOINT_CORNER && move == TURN);
}

/* Returns the first row of the joint, or the next row to come if it has none. */
static int add_joint_rows(Step *step, const Spline *spline, int joint, int from)
{
    const int first = step->matrix.count;
    for (int move = 0; move < JOINT_MOVES; move++)
        step->unknown[joint][move] =
            may_move(spline->joints[joint].kind, move) ? skyline_add_row(&step->matrix, from) : -1;
    return first;
}

static void add_arc_rows(Step *step, const Spline *spline, int arc, int from)
{
    step->g1_row[arc] = skyline_add_row(&step->matrix, from);
    if (spline->joints[arc].straight)
        skyline_add_row(&step->matrix, from);
}

void step_lay_out(Step *step, const Spline *spline)
{
    skyline_start(&step->matrix);
    /* A ring's first joint is numbered as its last, so that only the last rows reach back to the start. */
    const int first = spline->ring ? 1 : 0;
    int previous = add_joint_rows(step, spline, first, 0);
    for (int arc = first; arc < spline->count; arc++) {
        const int from = spline->ring && arc + 1 == spline->count ? 0 : previous;
        previous = add_joint_rows(step, spline, arc + 1, from);
        add_arc_rows(step, spline, arc, from);
    }
    if (spline->ring) {
        memcpy(step->unknown[0], step->unknown[spline->count], sizeof step->unknown[0]);
        add_arc_rows(step, spline, 0, 0);
    }
}

static const Pair SIDE = {-1, 1};

/* Of moving a joint by (x, y) in the frame of the chord. */
static inline Effect shift_effect(const Span *span, Pair x, Pair y)
{
    const double per_half_chord = 1 / span->half_chord;
    const Pair chord_turn = SIDE * y * (per_half_chord / 2), widen = SIDE * x / 2;
    return (Effect){{[MODE_SHIFT] = y / 2 - widen * span->bulge,
                     [MODE_TILT] = chord_turn - span->curvature * (x / 2 + span->half_chord * span->bulge * chord_turn),
                     [MODE_CURVE] = -per_half_chord * span->curvature * widen},
                    -2 * chord_turn};
}

static inline Effect turn_effect(const Span *span)
{
    const double per_half_chord = 1 / span->half_chord;
    return (Effect){{[MODE_SHIFT] = -SIDE * (span->half_chord * (1 + span->bulge * span->bulge) / 4),
                     [MODE_CURVE] = SIDE * (per_half_chord * span->half_turn.x / 2)},
                    {1, 1}};
}

static inline void find_effects(const Spline *spline, int arc, Effect effects[JOINT_MOVES])
{
    const Span *span = &spline->spans[arc];
    const ScPoint start = spline->joints[arc].heading, end = spline->joints[arc + 1].heading;
    const Pair ahead = {vec_dot(span->along, start), vec_dot(span->along, end)};
    const Pair left = {vec_cross(span->along, start), vec_cross(span->along, end)};
    effects[ACROSS] = shift_effect(span, -left, ahead);
    effects[ALONG] = shift_effect(span, ahead, left);
    effects[TURN] = turn_effect(span);
}

/* Adds the mean square, over the arc, of the displacement that the modes cause. */
static void add_displacement(double square[ARC_MODES][ARC_MODES], double length, double weight)
{
    const double reach = length * length / 4;
    square[MODE_SHIFT][MODE_SHIFT] += weight;
    square[MODE_TILT][MODE_TILT] += weight * reach * (1.0 / 3);
    square[MODE_CURVE][MODE_CURVE] += weight * reach * reach * (1.0 / 20);
    square[MODE_SHIFT][MODE_CURVE] += weight * reach * (1.0 / 6);
    square[MODE_CURVE][MODE_SHIFT] += weight * reach * (1.0 / 6);
}

/* One arc's part of the system, by move. */
typedef struct {
    Pair own[JOINT_MOVES][JOINT_MOVES];    /* of each joint with itself; the lower triangle */
    Pair mutual[JOINT_MOVES][JOINT_MOVES]; /* likewise, of each joint's move [i] with the other's move [j] */
    Pair pull[JOINT_MOVES], g1_residual[JOINT_MOVES];
} Block;

static inline Pair weigh(const double weights[ARC_MODES], const Effect *effect)
{
    return weights[0] * effect->modes[0] + weights[1] * effect->modes[1] + weights[2] * effect->modes[2];
}

static inline Pair product(const Effect *a, const Effect *b)
{
    return a->modes[0] * b->modes[0] + a->modes[1] * b->modes[1] + a->modes[2] * b->modes[2] +
           a->g1_residual * b->g1_residual;
}

static inline void fill_block(const Effect effects[JOINT_MOVES], const NormalEquations *sums, double g1_weight,
                              Block *block)
{
    Effect swapped[JOINT_MOVES];
#pragma GCC unroll 3
    for (int i = 0; i < JOINT_MOVES; i++) {
        const Effect *effect = &effects[i];
        const Effect weighted = {
            {weigh(sums->square[0], effect), weigh(sums->square[1], effect), weigh(sums->square[2], effect)},
            g1_weight * effect->g1_residual};
        swapped[i] = (Effect){{pair_swap(effect->modes[0]), pair_swap(effect->modes[1]), pair_swap(effect->modes[2])},
                              pair_swap(effect->g1_residual)};
        block->pull[i] = weigh(sums->pull, effect);
        block->g1_residual[i] = effect->g1_residual;
#pragma GCC unroll 3
        for (int j = 0; j <= i; j++) {
            block->own[i][j] = product(&weighted, &effects[j]);
            block->mutual[i][j] = product(&weighted, &swapped[j]);
        }
    }
}

static inline void add_entry(Step *step, int row, int column, double value)
{
    if (row >= 0 && column >= 0)
        *skyline_at(&step->matrix, row, column) += value;
}

static inline void add_block(Step *step, int arc, const Block *block)
{
#pragma GCC unroll 2
    for (int end = 0; end < 2; end++) {
        const int *rows = step->unknown[arc + end], *others = step->unknown[arc + 1 - end];
#pragma GCC unroll 3
        for (int i = 0; i < JOINT_MOVES; i++) {
            if (rows[i] < 0)
                continue;
            step->pull[rows[i]] += block->pull[i][end];
            add_entry(step, step->g1_row[arc], rows[i], block->g1_residual[i][end]);
#pragma GCC unroll 3
            for (int j = 0; j <= i; j++) {
                add_entry(step, rows[i], rows[j], block->own[i][j][end]);
                if (j < i || end == 0)
                    add_entry(step, rows[i], others[j], block->mutual[i][j][end]);
            }
        }
    }
}

static void add_arc(Step *step, const Spline *spline, int arc, const NormalEquations *equations, const Damping *damping)
{
    Effect effects[JOINT_MOVES];
    find_effects(spline, arc, effects);
    NormalEquations sums = equations ? equations[arc] : (NormalEquations){0};
    const double length = spline->spans[arc].length, stretch = step->per_length[arc] = 1 / length;
    add_displacement(sums.square, length, damping->move);
    /* The G1 residual is constrained, so a weight on it changes no answer; it keeps the joints' own block definite. */
    Block block;
    fill_block(effects, &sums, damping->move * length * length, &block);
    const double slide = (damping->slide * damping->stiff[arc] + sums.stretch_square) * stretch * stretch;
    block.own[ALONG][ALONG] += slide;
    block.mutual[ALONG][ALONG] -= slide;
    block.pull[ALONG] += SIDE * (sums.stretch_pull * stretch);
    add_block(step, arc, &block);
    for (int end = 0; end < 2 && spline->joints[arc].straight; end++)
        add_entry(step, step->g1_row[arc] + 1, step->unknown[arc + end][TURN], SIDE[end]);
}

static const Span *span_before(const Spline *spline, int joint)
{
    return &spline->spans[joint > 0 ? joint - 1 : spline->ring ? spline->count - 1 : 0];
}

static const Span *span_after(const Spline *spline, int joint)
{
    return &spline->spans[joint < spline->count ? joint : spline->ring ? 0 : spline->count - 1];
}

void step_prepare(Step *step, const Spline *spline, const NormalEquations *equations, const Damping *damping)
{
    skyline_zero(&step->matrix);
    memset(step->pull, 0, (size_t)step->matrix.count * sizeof *step->pull);
    for (int arc = 0; arc < spline->count; arc++) {
        add_arc(step, spline, arc, equations, damping);
        /* Joints that all slide together change no length, so sliding is damped in itself too. */
        const int row = step->unknown[arc][ALONG];
        const double room = span_before(spline, arc)->length + spline->spans[arc].length;
        if (row >= 0)
            *skyline_at(&step->matrix, row, row) += damping->slide / (room * room);
    }
    skyline_factor(&step->matrix);
}

void step_towards_smooth(Step *step, const Spline *spline)
{
    memset(step->moves, 0, (size_t)step->matrix.count * sizeof *step->moves);
    for (int arc = 0; arc < spline->count; arc++) {
        step->moves[step->g1_row[arc]] = -spline->spans[arc].g1_residual;
        if (spline->joints[arc].straight)
            step->moves[step->g1_row[arc] + 1] = -spline->spans[arc].bend;
    }
    skyline_solve(&step->matrix, step->moves);
}

double step_towards_probes(Step *step)
{
    memcpy(step->moves, step->pull, (size_t)step->matrix.count * sizeof *step->moves);
    skyline_solve(&step->matrix, step->moves);
    double gain = 0;
    for (int row = 0; row < step->matrix.count; row++)
        gain += step->pull[row] * step->moves[row];
    return gain;
}

static double move_of(const Step *step, int joint, int move)
{
    const int row = step->unknown[joint][move];
    return row < 0 ? 0 : step->moves[row];
}

double step_stretch(const Step *step, int arc)
{
    return step->per_length[arc] * (move_of(step, arc + 1, ALONG) - move_of(step, arc, ALONG));
}

bool step_apply(const Step *step, double share, Spline *spline)
{
    ScPoint chords[SPLINE_MAX_ARCS] = {0};
    for (int i = 0; i <= spline->count; i++) {
        Joint *joint = &spline->joints[i];
        if (i < spline->count)
            chords[i] = spline->spans[i].along;
        if (joint->kind == JOINT_PINNED)
            continue;
        /* A joint slides along a curve, which the longer of its arcs shapes the more. */
        const Span *before = span_before(spline, i), *after = span_after(spline, i);
        const double curvature =
            (before->curvature * before->length + after->curvature * after->length) / (before->length + after->length);
        const double along = share * move_of(step, i, ALONG);
        const double across = share * move_of(step, i, ACROSS) + curvature * along * along / 2;
        const double turn = share * move_of(step, i, TURN);
        const ScPoint left = vec_left(joint->heading);
        const double shortening = 1 - curvature * along * curvature * along * (1.0 / 6);
        joint->at = vec_step(vec_step(joint->at, joint->heading, along * shortening), left, across);
        joint->heading = vec_unit(vec_step(joint->heading, left, turn * (1 + turn * turn * (1.0 / 3))));
        if (joint->kind == JOINT_OPEN_END)
            joint->at = vec_step(joint->at, joint->heading,
                                 vec_dot(joint->heading, vec_sub(spline->scan_ends[i > 0], joint->at)));
    }
    if (!spline_shape(spline))
        return false;
    for (int i = 0; i < spline->count; i++) {
        if (!(vec_dot(chords[i], spline->spans[i].along) > 0))
            return false; /* the arc has passed through zero length */
    }
    return true;
}
