#include "core/corners/models.h"

#include <string.h>

#include "core/base/array.h"
#include "core/corners/corners.h"
#include "core/corners/prices.h"
#include "core/corners/sides.h"

#define HOPELESS PRICE_KINK /* cost for each cell: the points do not follow the chain */
#define MOST_ROUNDS 8       /* bounds the time; the sides' own reading needs about one change for each joint */

/* Each change makes a rival of the chain at link `j`, or at the joint at its start; it is false if there is none. */
typedef bool Change(const Window *window, int j, Chain *chain);

static bool is_inner(const Chain *chain, int j)
{
    return j > 0 && j + 1 < chain->count;
}

/* A link that has more cells is plainly what it seems. */
static bool is_short(const Chain *chain, int j)
{
    return is_inner(chain, j) && chain->links[j + 1].first - chain->links[j].first <= 2 * WINDOW_FINE;
}

/* Whether moving one of the two links by a cell or so would make them touch instead of cross. */
static bool is_nearly_tangent(const Window *window, const Link *link)
{
    const double bend = fabs(link->arc.curvature) + fabs(link[-1].arc.curvature);
    return bend > 0 && fabs(link->turn) < lesser(PI / 3, PI / 12 + sqrt(8 * bend * window->size));
}

static bool toggle_kink(const Window *window, int j, Chain *chain)
{
    Link *link = chain->links + j;
    link->kinked = !link->kinked;
    return j > 0 && (link->kinked || is_nearly_tangent(window, link));
}

/* What the best line through the link's cells would add to their chi-square, if they were evenly spread. */
static double misfit_as_line(const Window *window, const Chain *chain, int j)
{
    const int first = chain->links[j].first, end = chain_link_end(chain, j);
    double weight = 0;
    for (int i = first; i < end; i++)
        weight += window->cells[i].weight;
    const double bow = end > first ? chain->links[j].arc.curvature *
                                         vec_square(vec_sub(window->cells[end - 1].at, window->cells[first].at))
                                   : 0;
    return weight * bow * bow / 720;
}

static bool toggle_curve(const Window *window, int j, Chain *chain)
{
    Link *link = chain->links + j;
    link->curved = !link->curved;
    return link->curved || (misfit_as_line(window, chain, j) < chain->cost &&
                            (!is_inner(chain, j) || fabs(link->arc.curvature) * link->arc.length < PI / 3));
}

/* Gives an inner link that sweep between its two joints. */
static bool reshape(Chain *chain, int j, double sweep, bool is_fillet)
{
    Link *link = chain->links + j;
    const double more = (sweep - link->arc.curvature * link->arc.length) / 2;
    if (vec_equal(link->arc.start, link->arc.end) || fabs(sweep) > 1.5 * PI)
        return false;
    link->arc = arc_from_sweep(link->arc.start, link->arc.end, sweep);
    link[0].turn -= more;
    link[1].turn -= more;
    link->curved = is_fillet;
    link[0].kinked = link[1].kinked = !is_fillet;
    return true;
}

/* A flat end that is made round would stick out too far for the fit to find its way, so it starts farther back. */
static void draw_back(Chain *chain, int j)
{
    const Arc *arc = &chain->links[j].arc;
    Arc *before = &chain->links[j - 1].arc, *after = &chain->links[j + 1].arc;
    const double back = greater(-trig_cos(arc->curvature * arc->length), 0) * arc->length / 4;
    if (j == 1)
        before->start = vec_step(before->start, before->heading, -back);
    else
        before->length -= lesser(back, before->length / 2);
    after->length -= lesser(back, after->length / 2);
}

static bool make_fillet(const Window *window, int j, Chain *chain)
{
    (void)window;
    const Link *link = chain->links + j;
    const bool was_flat = !link->curved;
    if (!is_short(chain, j) || !(was_flat ? link[0].kinked || link[1].kinked : link[0].kinked && link[1].kinked) ||
        !reshape(chain, j, link[0].turn + link->arc.curvature * link->arc.length + link[1].turn, true))
        return false;
    if (was_flat)
        draw_back(chain, j);
    return true;
}

static bool make_chamfer(const Window *window, int j, Chain *chain)
{
    (void)window;
    return is_short(chain, j) && chain->links[j].curved && reshape(chain, j, 0, false);
}

/* Its neighbours meet in a corner. */
static bool remove_link(const Window *window, int j, Chain *chain)
{
    ScPoint apex;
    if (!is_short(chain, j) || !sides_apex(chain, j, &apex))
        return false;
    /* Only a tip with a point or two on it can be far from its corner. */
    const Link *link = chain->links + j;
    if (link[1].first - link[0].first > JOINT_CELLS &&
        chord_distance(apex, link[0].arc.start, link[1].arc.start) > SIDE_POINTS * window->size + window->trace->blur)
        return false;
    sides_remove(chain, j, apex);
    return true;
}

/* Cuts off a kink with a new link, about two cells back on each side. */
static bool insert_link(const Window *window, int j, bool is_fillet, Chain *chain)
{
    Link *link = chain->links + j;
    if (!link->kinked || chain->count == CHAIN_LINKS || link->first <= link[-1].first ||
        link->first >= chain_link_end(chain, j))
        return false;
    /* The new link must earn its price from the cells at the kink, or by straightening a side. */
    if (link->misfit < PRICE_LINK && !is_nearly_tangent(window, link) && window->trace->raster_pitch == 0)
        return false;
    const Cell *cell = window->cells + link->first;
    double setback = chain->rounding + (vec_distance(cell[-1].at, link->arc.start) +
                                        vec_distance(cell->at, link->arc.start) + window->size);
    setback = lesser(setback, lesser(j > 1 ? link[-1].arc.length / 2 : INFINITY,
                                     is_inner(chain, j) ? link->arc.length / 2 : INFINITY));
    Arc *before = &link[-1].arc;
    const ScPoint from = arc_point_at(before, before->length - setback), to = arc_point_at(&link->arc, setback);
    if (vec_equal(from, to))
        return false;
    const ScPoint end = link->arc.end;
    memmove(link + 1, link, (size_t)(chain->count++ - j) * sizeof *link);
    link->arc = arc_from_sweep(from, to, 0);
    link->curved = false;
    sides_join(chain, j, from);
    sides_join(chain, j + 1, to);
    if (j + 2 < chain->count)
        sides_join(chain, j + 2, end);
    return !is_fillet || reshape(chain, j, link[0].turn + link[1].turn, true);
}

static bool insert_fillet(const Window *window, int j, Chain *chain)
{
    return insert_link(window, j, true, chain);
}

static bool insert_chamfer(const Window *window, int j, Chain *chain)
{
    return insert_link(window, j, false, chain);
}

static const struct {
    Change *make;
    bool reshapes; /* it adds, removes or replaces a link */
} changes[] = {{toggle_kink, false}, {toggle_curve, false}, {make_fillet, true},   {make_chamfer, true},
               {remove_link, true},  {insert_fillet, true}, {insert_chamfer, true}};

static void compare(const Window *window, Chain *rival, double margin, Chain *best)
{
    chain_fit(window, best->cost + margin, rival);
    if (rival->cost < best->cost)
        *best = *rival;
}

/* A side may have been curved, or a joint kinked, only to make up for what a reshaped rival has put right. So one that
 * loses narrowly is also tried without each of those. */
static void compare_reshaped(const Window *window, Chain *rival, Chain *best)
{
    compare(window, rival, PRICE_CURVE, best);
    for (int j = 0; j < rival->count && rival->cost > best->cost && rival->cost < best->cost + PRICE_CURVE; j++) {
        Chain plainer = *rival;
        if (rival->links[j].curved && toggle_curve(window, j, &plainer))
            compare(window, &plainer, 0, best);
        plainer = *rival;
        if (rival->links[j].kinked && toggle_kink(window, j, &plainer))
            compare(window, &plainer, 0, best);
    }
}

/* The division into sides has just chosen between line and arc, so the first round does not. */
static bool improve(const Window *window, bool is_first, Chain *chain)
{
    const Chain present = *chain;
    for (size_t c = 0; c < COUNT_OF(changes); c++) {
        for (int j = 0; j < present.count && !(is_first && changes[c].make == toggle_curve && window->trace->blur == 0);
             j++) {
            Chain rival = present;
            if (!changes[c].make(window, j, &rival))
                continue;
            if (changes[c].reshapes)
                compare_reshaped(window, &rival, chain);
            else
                compare(window, &rival, 0, chain);
        }
    }
    return chain->cost < present.cost;
}

/* No rival has a corner unless a joint, or a short link with its two joints, turns by much of one. */
static bool may_have_corner(const Chain *chain)
{
    for (int j = 1; j < chain->count; j++) {
        const Link *link = chain->links + j;
        const double beyond = is_short(chain, j) ? link->arc.curvature * link->arc.length + link[1].turn : 0;
        if (greater(fabs(link->turn), fabs(link->turn + beyond)) >= LEAST_CORNER / 2)
            return true;
    }
    return false;
}

bool models_choose(const Window *window, Chain *chain)
{
    if (!sides_divide(window, chain))
        return false;
    chain_fit(window, INFINITY, chain);
    const double hopeless = HOPELESS * window->count;
    for (int round = 0; round < MOST_ROUNDS && may_have_corner(chain); round++) {
        const double before = chain->cost;
        /* The change that mends a hopeless chain takes away most of its cost. */
        if (!improve(window, round == 0, chain) || chain->cost > greater(hopeless, before / 2))
            break;
    }
    return chain->cost < hopeless;
}
