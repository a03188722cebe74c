#include "core/corners/chain.h"

#include "core/corners/modes.h"
#include "core/corners/prices.h"

/* In corner blurs. A spot's profile is not known, so the rounding is fitted too, with this as its prior. It
 * leans to wide spots, whose corners a fillet would otherwise explain better. */
#define USUAL_ROUNDING 0.65
#define ROUNDING_DEVIATION 0.15

#define MOST_STEPS 8    /* of Gauss and Newton's method; two or three are usual */
#define SETTLED 0.3     /* a smaller gain in cost decides nothing */
#define LONGEST_STEP 10 /* cells: damps the slide of a joint that the points do not fix */

/* The unknowns: first those of the whole chain, which is held at its first joint, then each link's. */
enum {
    SHIFT_X,
    SHIFT_Y,
    ROTATION,
    ROUNDING,
    OF_LINKS,
    UNKNOWNS = OF_LINKS + 3 * CHAIN_LINKS
};
_Static_assert((int)UNKNOWNS <= (int)MOST_UNKNOWNS, "the equations hold a whole chain");

/* What the cells of one step share about a link. A column is 0 if the link lacks that unknown. */
typedef struct {
    int turn, curvature, length; /* columns */
    int columns;                 /* that its cells depend on */
    ScPoint end_heading, centroid;
    ScPoint kink; /* the cosine and the absolute sine of the turn at its start */
} Frame;

/* How far a cell is from the chain. */
typedef struct {
    double distance;
    ScPoint direction; /* in which it grows */
    double by_rounding;
} Residual;

double chain_usual_rounding(double blur)
{
    return USUAL_ROUNDING * blur;
}

static ScPoint centroid_of(const Arc *arc)
{
    const double sweep = arc->curvature * arc->length;
    const ScPoint chord = vec_sub(arc->end, arc->start);
    if (fabs(sweep) < DEGREE)
        return vec_step(arc->start, chord, 0.5);
    return vec_step(arc_center(arc), vec_left(chord), -1 / sweep);
}

/* Puts each link at the end of the one before, and numbers the unknowns. Returns how many there are. */
static int lay_out(Chain *chain, Frame *frames)
{
    int size = OF_LINKS;
    for (int j = 0; j < chain->count; j++) {
        Link *link = chain->links + j;
        Frame *frame = frames + j;
        Arc *arc = &link->arc;
        *frame = (Frame){0};
        link->misfit = 0;
        if (j > 0) {
            const ScPoint before = frame[-1].end_heading;
            arc->start = link[-1].arc.end;
            arc->heading = link->turn == 0 ? before : vec_rotate(before, vec_polar(link->turn));
            frame->kink = (ScPoint){vec_dot(before, arc->heading), fabs(vec_cross(before, arc->heading))};
        }
        frame->turn = link->kinked || link->turn != 0 ? size++ : 0;
        frame->curvature = link->curved || arc->curvature != 0 ? size++ : 0;
        frame->columns = size;
        frame->length = j > 0 && j + 1 < chain->count ? size++ : 0;
        arc->end = frame->length ? arc_point_at(arc, arc->length) : arc->start;
        frame->end_heading = vec_step(arc->heading, vec_left(vec_sub(arc->end, arc->start)), arc->curvature);
        frame->centroid = frame->length ? centroid_of(arc) : arc->start;
    }
    return size;
}

static double square_to(const Cell *cell, ScPoint at)
{
    return vec_dot(vec_sub(cell->at, at), vec_sub(cell->at, at));
}

/* The cells keep their order: only the one nearest to a joint goes by where it lies. */
static void share_cells(const Window *window, const Frame *frames, Chain *chain)
{
    for (int j = 1; j < chain->count; j++) {
        Link *link = chain->links + j;
        const Cell *cells = window->cells;
        const ScPoint joint = link->arc.start;
        int i = link->first < chain->end ? link->first : chain->end - 1;
        while (i > chain->links[0].first && square_to(cells + i - 1, joint) < square_to(cells + i, joint))
            i--;
        while (i + 1 < chain->end && square_to(cells + i + 1, joint) < square_to(cells + i, joint))
            i++;
        i += vec_dot(vec_sub(cells[i].at, joint), vec_add(frames[j - 1].end_heading, link->arc.heading)) < 0;
        link->first = i > link[-1].first ? i : link[-1].first;
    }
}

/* Averaging over `rounding` each way turns a kink into a parabola. With x along one side from the kink and y towards
 * the other, this is the signed distance of `point` from it, and the direction in which that grows. */
static double off_parabola(ScPoint point, ScPoint kink, double rounding, ScPoint *normal)
{
    const ScPoint pull = {1 - kink.x, kink.y};
    ScPoint offset = point, tangent = {1, 0};
    double along = greater(point.x, 0);
    for (int step = 0; step < 3 && rounding > 0; step++) {
        const double slope = (rounding - along) / (2 * rounding);
        offset = vec_step((ScPoint){point.x - along, point.y}, pull, -slope * slope * rounding);
        tangent = vec_step((ScPoint){1, 0}, pull, -slope);
        along = lesser(greater(along + vec_dot(offset, tangent) / (vec_square(tangent) + 0.1), 0), rounding);
    }
    if (along == 0 && vec_square(offset) > 0 && (offset.x < 0 || vec_square(tangent) == 0))
        *normal = vec_scale(vec_unit(offset), -1);
    else
        *normal = vec_square(tangent) > 0 ? vec_left(vec_unit(tangent)) : (ScPoint){1, 0};
    return vec_dot(offset, *normal);
}

/* If the cell lies in the rounding of the kink at the start of link `j`, or beyond the kink, measures it from there.
 * `away` leads from the kink along the cell's own link. The cell's own length adds to the rounding. */
static inline bool round_kink(const Chain *chain, const Frame *frames, int j, ScPoint away, const Cell *cell,
                              Residual *residual)
{
    const Link *link = chain->links + j;
    const double side = link->turn < 0 ? -1 : 1, square = chain->rounding * chain->rounding + 3 * cell->spread;
    const ScPoint point = {vec_dot(vec_sub(cell->at, link->arc.start), away), side * residual->distance};
    if (!link->kinked || (point.x >= 0 && point.x * point.x >= square))
        return false;
    ScPoint normal;
    const double distance = off_parabola(point, frames[j].kink, sqrt(greater(square, 0)), &normal);
    residual->distance = side * distance;
    residual->direction = vec_step(vec_scale(away, side * normal.x), residual->direction, normal.y);
    if (square > 0)
        residual->by_rounding = side * (distance - vec_dot(normal, point)) * chain->rounding / square;
    return true;
}

static Residual residual_of(const Chain *chain, const Frame *frames, int j, const Cell *cell)
{
    const Arc *arc = &chain->links[j].arc;
    const ScPoint offset = vec_sub(cell->at, arc->start);
    Residual residual = {vec_cross(arc->heading, offset), vec_left(arc->heading), 0};
    if (arc->curvature != 0) {
        const double power = arc_power(arc, cell->at) - arc->curvature * cell->spread;
        const double slope = sqrt(fabs(1 - arc->curvature * power));
        residual.distance = power / (1 + slope);
        residual.direction = vec_scale(vec_step(residual.direction, offset, -arc->curvature), 1 / greater(slope, 0.1));
    }
    /* An arc comes round behind its own ends, so a kink counts only within a quarter turn. */
    const ScPoint heading = vec_scale(vec_left(residual.direction), -1);
    if (j > 0 && vec_dot(heading, arc->heading) > 0 && round_kink(chain, frames, j, arc->heading, cell, &residual))
        return residual;
    if (j + 1 < chain->count && vec_dot(heading, frames[j].end_heading) > 0)
        (void)round_kink(chain, frames, j + 1, vec_scale(frames[j].end_heading, -1), cell, &residual);
    return residual;
}

/* What each unknown does to link `j`. */
static void find_modes(const Chain *chain, const Frame *frames, int j, Modes *columns)
{
    const ScPoint start = chain->links[j].arc.start, still = {0, 0};
    for (int i = 0; i <= j; i++) {
        const Arc *arc = &chain->links[i].arc;
        const Frame *frame = frames + i;
        columns[i == 0 ? ROTATION : frame->turn] = modes_of_motion(1, vec_sub(arc->start, start), still);
        if (i == j) {
            columns[frame->curvature] = (Modes){{[MODE_BEND] = 1}};
        } else {
            columns[frame->curvature] =
                modes_of_motion(i > 0 ? arc->length : 0, vec_sub(frame->centroid, start), still);
            columns[frame->length] = modes_of_motion(arc->curvature, vec_sub(arc->end, start), frame->end_heading);
        }
    }
    /* Last, since the unknowns that a link lacks were written to column 0. */
    columns[SHIFT_X] = (Modes){{[MODE_X] = 1}};
    columns[SHIFT_Y] = (Modes){{[MODE_Y] = 1}};
    columns[ROUNDING] = (Modes){{[MODE_ROUNDING] = 1}};
}

static void add_cells(const Window *window, Chain *chain, const Frame *frames, int j, Equations *equations)
{
    Link *link = chain->links + j;
    const int end = chain_link_end(chain, j);
    ModeSums sums = {0};
    for (int i = link->first; i < end; i++) {
        const Cell *cell = window->cells + i;
        const Residual residual = residual_of(chain, frames, j, cell);
        const ScPoint offset = vec_sub(cell->at, link->arc.start), towards = residual.direction;
        const Modes row = {
            {towards.x, towards.y, vec_cross(offset, towards), vec_square(offset) / 2, -residual.by_rounding}};
        modes_add(&sums, row, residual.distance, cell->weight);
        const double square = cell->weight * residual.distance * residual.distance;
        if (i < link->first + JOINT_CELLS)
            link->misfit += square;
        if (j + 1 < chain->count && i >= end - JOINT_CELLS)
            link[1].misfit += square;
    }
    Modes columns[UNKNOWNS];
    find_modes(chain, frames, j, columns);
    modes_spread(sums, columns, frames[j].columns, equations);
}

static void build_equations(const Window *window, Chain *chain, Frame *frames, Equations *equations)
{
    equations_clear(equations, lay_out(chain, frames));
    share_cells(window, frames, chain);
    const double slide = LONGEST_STEP * window->size;
    for (int j = 0; j < chain->count; j++) {
        add_cells(window, chain, frames, j, equations);
        if (frames[j].length)
            equations_add_prior(equations, frames[j].length, 0, slide);
        if (frames[j].turn)
            equations_add_prior(equations, frames[j].turn, 0, 1);
        if (frames[j].curvature)
            equations_add_prior(equations, frames[j].curvature, 0, 1 / window->size);
    }
    equations_add_prior(equations, SHIFT_X, 0, slide);
    equations_add_prior(equations, SHIFT_Y, 0, slide);
    equations_add_prior(equations, ROTATION, 0, 1);
    equations_add_prior(equations, ROUNDING, chain_usual_rounding(window->trace->blur) - chain->rounding,
                        window->trace->blur > 0 ? ROUNDING_DEVIATION * window->trace->blur : 1);
}

/* Makes 0 the turns and curvatures that are not free. Returns whether there were any. */
static bool constrain(const Chain *chain, const Frame *frames, Equations *equations)
{
    bool any = false;
    for (int j = 0; j < chain->count; j++) {
        const Link *link = chain->links + j;
        if (frames[j].turn && !link->kinked)
            equations_prescribe(equations, frames[j].turn, -link->turn);
        if (frames[j].curvature && !link->curved)
            equations_prescribe(equations, frames[j].curvature, -link->arc.curvature);
        any = any || (frames[j].turn && !link->kinked) || (frames[j].curvature && !link->curved);
    }
    return any;
}

/* Of the step, so that no link halves or doubles, and nothing turns by over half a radian. */
static double safe_share(const Chain *chain, const Frame *frames, const double *step)
{
    double worst = greater(1, 2 * fabs(step[ROTATION]));
    for (int j = 1; j < chain->count; j++) {
        const double longer = frames[j].length ? step[frames[j].length] / chain->links[j].arc.length : 0;
        worst =
            greater(greater(worst, greater(longer, -2 * longer)), frames[j].turn ? 2 * fabs(step[frames[j].turn]) : 0);
    }
    return 1 / worst;
}

static void take_step(const Window *window, const Frame *frames, const double *step, Chain *chain)
{
    const double share = safe_share(chain, frames, step);
    Arc *first = &chain->links[0].arc;
    first->start = vec_step(first->start, (ScPoint){step[SHIFT_X], step[SHIFT_Y]}, share);
    first->heading = vec_rotate(first->heading, vec_polar(share * step[ROTATION]));
    chain->rounding = lesser(greater(chain->rounding + share * step[ROUNDING], 0), window->trace->blur);
    for (int j = 0; j < chain->count; j++) {
        Link *link = chain->links + j;
        Arc *arc = &link->arc;
        link->turn += share * (link->kinked ? step[frames[j].turn] : -link->turn);
        double bend = share * (link->curved ? step[frames[j].curvature] : -arc->curvature);
        if (frames[j].length) {
            /* The sweep changes as the equations foresaw, or all that follows would swing. */
            const double length = arc->length + share * step[frames[j].length];
            bend *= link->curved ? arc->length / length : 1;
            arc->length = length;
        }
        arc->curvature += bend;
    }
}

void chain_fit(const Window *window, double to_beat, Chain *chain)
{
    Chain trial = *chain;
    Frame frames[CHAIN_LINKS] = {0};
    chain->cost = INFINITY;
    for (int steps = 0; steps < MOST_STEPS; steps++) {
        const double price = prices_sum(window, &trial);
        Equations equations;
        build_equations(window, &trial, frames, &equations);
        const double misfit = equations.misfit;
        const bool moves = constrain(&trial, frames, &equations);
        trial.cost = moves ? INFINITY : misfit + price;
        if (trial.cost < chain->cost)
            *chain = trial;
        const double foreseen = equations.misfit - equations_solve(&equations) + price;
        /* The equations are linear only near the chain, so a long step may gain more than they foresee. */
        if (!(foreseen - fabs(misfit + price - foreseen) / 2 < to_beat) || trial.cost - foreseen < SETTLED)
            return;
        take_step(window, frames, equations.right, &trial);
    }
}
