#include "core/corners/models.h"

#include <string.h>

#include "core/base/array.h"
#include "core/corners/prices.h"
#include "core/corners/sides.h"

#define HOPELESS (NOISE_PEAK * NOISE_PEAK) /* cost for each cell: no chain was found that the points follow */
#define MOST_ROUNDS 8 /* bounds the time; the sides' own reading needs about one change for each joint */

/* Each change makes a rival of the chain at link `j`, or at the joint at its start; it is false if there is none. */
typedef bool Change(const Window *window, int j, Chain *chain);

static bool is_inner(const Chain *chain, int j)
{
    return j > 0 && j + 1 < chain->count;
}

/* A link that has more cells is plainly what it seems. */
static bool is_short(const Chain *chain, int j, int count)
{
    return j > 0 && j + count < chain->count &&
           chain->links[j + count].first - chain->links[j].first <= 2 * WINDOW_FINE;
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

static bool toggle_curve(const Window *window, int j, Chain *chain)
{
    (void)window;
    Link *link = chain->links + j;
    link->curved = !link->curved;
    return link->curved || !is_inner(chain, j) || fabs(link->arc.curvature) * link->arc.length < PI / 3;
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
    if (!is_short(chain, j, 1) || !(was_flat ? link[0].kinked || link[1].kinked : link[0].kinked && link[1].kinked) ||
        !reshape(chain, j, link[0].turn + link->arc.curvature * link->arc.length + link[1].turn, true))
        return false;
    if (was_flat)
        draw_back(chain, j);
    return true;
}

static bool make_chamfer(const Window *window, int j, Chain *chain)
{
    (void)window;
    return is_short(chain, j, 1) && chain->links[j].curved && reshape(chain, j, 0, false);
}

/* Their neighbours meet in a corner. */
static bool remove_links(const Window *window, int j, int count, Chain *chain)
{
    ScPoint apex;
    if (!is_short(chain, j, count) || !sides_apex(chain, j, count, &apex))
        return false;
    const ScPoint start = chain->links[j].arc.start;
    const ScPoint end = chain->links[j + count].arc.start;
    /* Only a rounding, or a tip with a point or two on it, can be that far from its corner. */
    const int cells = chain->links[j + count].first - chain->links[j].first;
    if (vec_distance(apex, start) > 4 * (vec_distance(start, end) + window->size) ||
        (cells > JOINT_CELLS && chord_distance(apex, start, end) > 4 * window->size + window->trace->blur))
        return false;
    sides_remove(chain, j, count, apex);
    return true;
}

static bool remove_link(const Window *window, int j, Chain *chain)
{
    return remove_links(window, j, 1, chain);
}

static bool remove_pair(const Window *window, int j, Chain *chain)
{
    return remove_links(window, j, 2, chain);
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
    double setback = chain->rounding + (is_fillet ? 1 : 0.6) * (vec_distance(cell[-1].at, link->arc.start) +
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
               {remove_link, true},  {remove_pair, true},   {insert_fillet, true}, {insert_chamfer, true}};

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

bool models_choose(const Window *window, Chain *chain)
{
    if (!sides_divide(window, chain))
        return false;
    chain_fit(window, INFINITY, chain);
    for (int round = 0; chain->count > 1 && round < MOST_ROUNDS && improve(window, round == 0, chain); round++)
        continue;
    return chain->cost < HOPELESS * window->count;
}
