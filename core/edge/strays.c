/* A circle and a corner are each fitted to the neighbours of a suspect point, less the few that are strays themselves.
 * Costs are squared distances in standard deviations. The point is a stray if leaving it out is cheaper than keeping
 * it on either model. */
#include "core/edge/strays.h"

#include "core/edge/local_circle.h"
#include "core/edge/wedge.h"

#define REACH 0.6                             /* features to each side, which a circle or a corner can describe */
#define STRAY_PRICE (NOISE_PEAK * NOISE_PEAK) /* of leaving a point out */
#define CORNER_PRICE 4                        /* a corner has two more free numbers than a circle, with its split */
#define MOST_MISFIT 2                         /* for each neighbour; more shows a shape that neither model has */

/* Normal noise passes three standard deviations often enough to bend a tight arc, if those points were all moved. So
 * unless the scan has a point that is plainly thrown off, at twice that, a suspect must be at four. */
#define PLAIN_STRAY 2
#define RARE_STRAY_PRICE 16

enum {
    FEWEST_ON_A_SIDE = 4,
    MOST_ON_A_SIDE = 6, /* a denser scan is thinned */
    FEWEST_ON_A_LINE = 3,
    MOST_LEFT_OUT = 2, /* of the neighbours */
    SWEEPS = 2         /* a stray that a later one hides shows once that is gone */
};

/* In order along the edge, from the suspect, in standard deviations. */
typedef struct {
    ScPoint points[2 * MOST_ON_A_SIDE];
    int count;
} Neighbours;

typedef struct {
    bool is_corner;
    LocalCircle circle;
    Wedge wedge;
    double cost;
} Model;

typedef struct {
    double count, xx, xy, yy;
    ScPoint sum;
} LineSums;

static LineSums with_point(LineSums sums, ScPoint point, double weight)
{
    return (LineSums){sums.count + weight, sums.xx + weight * point.x * point.x, sums.xy + weight * point.x * point.y,
                      sums.yy + weight * point.y * point.y, vec_step(sums.sum, point, weight)};
}

/* Returns the sum of the squared distances from the best line. `heading` is not of unit length. */
static double fit_line(const LineSums *sums, ScPoint *centre, ScPoint *heading)
{
    *centre = vec_scale(sums->sum, 1 / sums->count);
    const double xx = sums->xx - sums->sum.x * centre->x, yy = sums->yy - sums->sum.y * centre->y;
    const double xy = sums->xy - sums->sum.x * centre->y, half = (xx - yy) / 2, root = sqrt(half * half + xy * xy);
    *heading = half > 0 ? (ScPoint){half + root, xy} : (ScPoint){xy, root - half};
    return (xx + yy) / 2 - root;
}

static ScPoint foot_on_line(ScPoint centre, ScPoint heading, ScPoint point)
{
    return vec_step(centre, heading, vec_dot(vec_sub(point, centre), heading) / vec_dot(heading, heading));
}

/* Two lines, split where they fit best. False if they are parallel. */
static bool fit_corner(const Neighbours *near, Model *model)
{
    LineSums before = {0}, after = {0};
    for (int k = 0; k < near->count; k++)
        after = with_point(after, near->points[k], 1);
    double least = INFINITY;
    for (int k = 0; k < near->count - FEWEST_ON_A_LINE; k++) {
        before = with_point(before, near->points[k], 1);
        after = with_point(after, near->points[k], -1);
        if (k + 1 < FEWEST_ON_A_LINE)
            continue;
        ScPoint from, in, to, out;
        const double misfit = fit_line(&before, &from, &in) + fit_line(&after, &to, &out);
        if (misfit < least && vec_cross(in, out) != 0) {
            least = misfit;
            model->wedge.start = foot_on_line(from, in, near->points[0]);
            model->wedge.apex = vec_step(from, in, vec_cross(vec_sub(to, from), out) / vec_cross(in, out));
            model->wedge.end = foot_on_line(to, out, near->points[near->count - 1]);
        }
    }
    return least < INFINITY;
}

static bool fit_circle(const Neighbours *near, Model *model)
{
    const ScPoint chord = vec_sub(near->points[near->count - 2], near->points[1]);
    if (!(vec_dot(chord, chord) > 0))
        return false;
    model->circle = (LocalCircle){.ahead = vec_unit(chord)};
    CircleSums sums = {0};
    for (int k = 0; k < near->count; k++)
        circle_sums_add(&sums, local_point(&model->circle, near->points[k]), 1);
    return local_circle_solve(&model->circle, &sums);
}

static ScPoint nearest_on(const Model *model, ScPoint point)
{
    if (!model->is_corner)
        return vec_add(point, local_circle_step(&model->circle, local_point(&model->circle, point)));
    return wedge_nearest(&model->wedge, point);
}

static double cost_of(const Model *model, ScPoint point)
{
    return vec_square(vec_sub(nearest_on(model, point), point));
}

/* Leaves out the farthest neighbour for as long as that pays. The cost is infinite if the model does not fit. */
static Model fit_model(Neighbours near, bool is_corner)
{
    Model model = {.is_corner = is_corner}, best = {.cost = INFINITY};
    for (int left_out = 0; left_out <= MOST_LEFT_OUT && (is_corner ? fit_corner : fit_circle)(&near, &model);
         left_out++) {
        double misfit = 0, worst = 0;
        int farthest = 0;
        for (int k = 0; k < near.count; k++) {
            const double cost = cost_of(&model, near.points[k]);
            misfit += cost;
            farthest = cost > worst ? k : farthest;
            worst = greater(worst, cost);
        }
        model.cost = misfit + left_out * STRAY_PRICE + is_corner * CORNER_PRICE;
        if (misfit <= MOST_MISFIT * near.count && model.cost < best.cost)
            best = model;
        if (2 * worst < STRAY_PRICE) /* a point draws the fit towards itself by up to about half */
            break;
        for (near.count--; farthest < near.count; farthest++)
            near.points[farthest] = near.points[farthest + 1];
    }
    return best;
}

/* It goes between the points beside it, so that it keeps its place in their order. */
static void flatten_if_stray(Trace *trace, ptrdiff_t index, ptrdiff_t side, ptrdiff_t stride, double deviation,
                             double price)
{
    const ScPoint suspect = trace->points[index], origin = {0, 0};
    Neighbours near = {.count = 0};
    for (ptrdiff_t k = -side; k <= side; k++)
        if (k != 0)
            near.points[near.count++] =
                vec_scale(vec_sub(trace_point(trace, index + k * stride), suspect), 1 / deviation);
    const Model circle = fit_model(near, false);
    if (circle.cost < INFINITY && cost_of(&circle, origin) <= price)
        return;
    const Model corner = fit_model(near, true), *best = corner.cost < circle.cost ? &corner : &circle;
    if (best->cost == INFINITY ||
        (corner.cost < INFINITY && corner.cost + cost_of(&corner, origin) <= best->cost + price))
        return;
    const ScPoint before = trace_point(trace, index - 1), after = trace_point(trace, index + 1);
    const ScPoint between = vec_scale(vec_sub(vec_scale(vec_add(before, after), 0.5), suspect), 1 / deviation);
    const ScPoint moved = vec_step(suspect, nearest_on(best, between), deviation);
    if (!trace_is_same(trace, moved, before) && !trace_is_same(trace, moved, after))
        trace->points[index] = moved;
}

static bool is_off_chord(const Trace *trace, ptrdiff_t index, ptrdiff_t stride, double least)
{
    const ScPoint before = trace_point(trace, index - stride), after = trace_point(trace, index + stride);
    return vec_square(vec_sub(chord_nearest(trace->points[index], before, after), trace->points[index])) >
           least * least;
}

void edge_flatten_strays(Trace *trace)
{
    if (trace->is_polygon || trace->spacing > trace->min_feature / 2)
        return;
    const double steps = lesser(REACH * trace->min_feature / trace->spacing, (double)trace->count);
    const ptrdiff_t side = (ptrdiff_t)greater(FEWEST_ON_A_SIDE, lesser(steps + 0.5, MOST_ON_A_SIDE));
    const ptrdiff_t stride = (ptrdiff_t)greater(1, steps / MOST_ON_A_SIDE);
    const double least = greater(trace_peak(trace), trace->tolerance);
    const ptrdiff_t margin = trace->closed ? 0 : side * stride;
    if (2 * side * stride >= trace->count)
        return;
    double price = RARE_STRAY_PRICE;
    for (ptrdiff_t i = margin; i < trace->count - margin && price > STRAY_PRICE; i++)
        price = is_off_chord(trace, i, stride, PLAIN_STRAY * least) ? STRAY_PRICE : price;
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        for (ptrdiff_t i = margin; i < trace->count - margin; i++)
            if (is_off_chord(trace, i, stride, least))
                flatten_if_stray(trace, i, side, stride, least / NOISE_PEAK, price);
}
