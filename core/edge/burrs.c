/* Walks along a contour, tries the stretches where it leaves its line, and flattens those that are burrs. */
#include "core/edge/burrs.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/array.h"
#include "core/base/error.h"
#include "core/clean/trace.h"
#include "core/edge/burr_search.h"

#define CLIMB 1.5         /* least heights: how far a wall at 45 degrees goes to reach one */
#define STAIR_NOISE 0.29  /* pitches: a staircase errs evenly over one, though its flat steps show no scatter */
#define NAMED_NARROWEST 4 /* tolerances: the first width that is tried at a named place */

enum {
    CHORD_CELLS = 4,
    NAMED_DOUBLINGS = 8 /* of that width: up to 50 mm at a tolerance of 0.1 mm */
};

/* The last cell that the scan needs after this one to climb a burr's wall to the least height. */
static ptrdiff_t look_ahead(const Search *search, ptrdiff_t index)
{
    const double climb = CLIMB * search->least_height;
    ptrdiff_t last = index + 2;
    while (last < index + CELLS_IN_A_FEATURE && has_cell(search, last + 1) &&
           vec_square(vec_sub(cell_at(search, last), cell_at(search, index))) < climb * climb)
        last++;
    return last;
}

static double farthest_off(const Search *search, ScPoint on_line, ScPoint heading, ptrdiff_t first, ptrdiff_t last)
{
    double farthest = 0;
    for (ptrdiff_t k = first; k <= last; k++)
        farthest = greater(farthest, fabs(vec_cross(heading, vec_sub(cell_at(search, k), on_line))));
    return farthest;
}

/* Whether the scan leaves the line that it has followed up to this cell. A chord rules out most cells first. */
static bool leaves_line(const Search *search, ptrdiff_t index)
{
    if (index < FEWEST_IN_FLANK - 1 || !has_cell(search, index + 2))
        return false;
    const ptrdiff_t last = look_ahead(search, index);
    const ScPoint at = cell_at(search, index);
    const ScPoint chord = vec_sub(at, cell_at(search, index > CHORD_CELLS ? index - CHORD_CELLS : 0));
    const double off = farthest_off(search, at, chord, index + 1, last);
    Flank flank;
    return 4 * off * off > search->least_height * search->least_height * vec_dot(chord, chord) &&
           flank_fit(search, index, -1, FLANK_LENGTH, &flank) &&
           farthest_off(search, flank.centre, flank.heading, index + 1, last) > search->least_height;
}

static bool is_wanted(const Search *search, ptrdiff_t first, ptrdiff_t last)
{
    bool at_named = !search->named;
    for (ptrdiff_t k = first; k <= last; k++) {
        if (search->keep && spots_near(search->keep, cell_at(search, k), search->feature))
            return false;
        at_named = at_named || vec_distance(cell_at(search, k), *search->named) <= search->feature / 2;
    }
    return at_named;
}

static bool copy_points(const ScContour *contour, Burrs *burrs)
{
    if (!burrs->points && (burrs->points = malloc(contour->count * sizeof *burrs->points)))
        memcpy(burrs->points, contour->points, contour->count * sizeof *burrs->points);
    return burrs->points;
}

static ScPoint nearest_on_base(const Found *found, ScPoint point)
{
    return found->in_corner ? wedge_nearest(&found->wedge, point) : local_circle_foot(&found->circle, point);
}

/* The place on the base that is `share` of the way between two points. A single point on a side goes between them
 * instead: it may be beside a slight corner, which a circle rounds. */
static ScPoint place_on_base(const Found *found, ScPoint from, ScPoint to, double share, bool single)
{
    const ScPoint between = vec_step(from, vec_sub(to, from), share);
    if (!found->in_corner)
        return single ? between : local_circle_foot(&found->circle, between);
    const double start = wedge_station(&found->wedge, from);
    return wedge_point(&found->wedge, start + share * (wedge_station(&found->wedge, to) - start));
}

/* Spreads the burr's points evenly over its base. */
static bool flatten(Search *search, const Found *found)
{
    const Cell *first = &search->cells.items[found->first], *last = &search->cells.items[found->last];
    if (!copy_points(search->contour, search->burrs))
        return false;
    const Ring ring = {search->burrs->points, (ptrdiff_t)search->contour->count};
    const ptrdiff_t count = last->first + last->count - first->first;
    const ScPoint from = ring_point(ring, first->first - 1), to = ring_point(ring, first->first + count);
    Burr burr = {(size_t)ring_index(ring, first->first), (size_t)count, .named = search->named};
    for (ptrdiff_t k = 0; k < count; k++) {
        ScPoint *point = &search->burrs->points[ring_index(ring, first->first + k)];
        const double height = vec_distance(*point, nearest_on_base(found, *point));
        burr.tall += height > search->feature;
        if (height > burr.height) {
            burr.height = height;
            burr.peak = *point;
        }
        *point = place_on_base(found, from, to, (double)(k + 1) / (double)(count + 1), count == 1);
    }
    for (ptrdiff_t k = found->first; k <= found->last; k++) {
        Cell *cell = &search->cells.items[k];
        cell->at =
            found->in_corner ? ring_point(ring, cell->first + cell->count / 2) : nearest_on_base(found, cell->at);
    }
    return LIST_PUSH(search->burrs, burr);
}

/* The search that sees most of the contour goes first. A corner beside a burr can itself pass for a nick in a side. */
static bool find_burr(const Search *search, ptrdiff_t index, ptrdiff_t earliest, Found *found)
{
    return round_burr_find(search, index, earliest, found) ||
           (leaves_line(search, index) &&
            (corner_burr_find(search, index, earliest, found) || side_burr_find(search, index, earliest, found)));
}

/* Searches the points from `from` to `to`, but takes only burrs that start from `own` on, and less than a lap later. */
static bool search_stretch(Search *search, ptrdiff_t from, ptrdiff_t to, ptrdiff_t own)
{
    const ScContour *contour = search->contour;
    const Ring ring = {search->burrs->points ? search->burrs->points : contour->points, (ptrdiff_t)contour->count};
    bool done = cells_gather(ring, from, to, search->feature, &search->cells);
    search->noise = greater(cells_noise(&search->cells), STAIR_NOISE * search->pitch);
    search->least_height = greater(search->tolerance, CLEAR_OF_NOISE * search->noise);
    if (done && !search->named && to - from > ring.count)
        search->round = round_of(search);
    for (ptrdiff_t k = 0, earliest = 0; done && has_cell(search, k); k++) {
        Found found;
        if (!find_burr(search, k, earliest, &found))
            continue;
        const ptrdiff_t start = search->cells.items[found.first].first;
        if (start >= own && start < own + ring.count && is_wanted(search, found.first, found.last)) {
            done = flatten(search, &found);
            earliest = found.last;
            k = k > found.last ? k : found.last;
        }
    }
    free(search->cells.items);
    search->cells = (Cells){0};
    return done;
}

static bool ends_meet(const ScContour *contour, double feature)
{
    return contour->closure != SC_CLOSURE_OPEN &&
           vec_distance(contour->points[0], contour->points[contour->count - 1]) <= feature;
}

/* The first index from `start` on that is well clear of a burr there; half a lap away at most. */
static ptrdiff_t clear_of(const ScContour *contour, ptrdiff_t start, ptrdiff_t direction, double feature)
{
    const Ring ring = {contour->points, (ptrdiff_t)contour->count};
    const double clear = feature * MOST_IN_BURR / (2 * CELLS_IN_A_FEATURE);
    ptrdiff_t index = start;
    for (ptrdiff_t far = 0; far < FEWEST_IN_FLANK && 2 * direction * (index - start) < ring.count; index += direction)
        far += vec_distance(ring_point(ring, index), ring_point(ring, start)) > clear;
    return index;
}

bool burrs_remove(const ScContour *contour, double tolerance, const ScScanner *scanner, const Spots *keep, Burrs *burrs)
{
    const double feature = scanner->min_feature;
    Search search = {contour, tolerance, feature, scanner->pitch, scanner->corner_blur, keep, .burrs = burrs};
    const ptrdiff_t count = (ptrdiff_t)contour->count;
    if (!ends_meet(contour, feature))
        return search_stretch(&search, 0, count, 0);
    return search_stretch(&search, clear_of(contour, 0, -1, feature), clear_of(contour, count, 1, feature), 0);
}

bool burrs_remove_at(const ScContour *contour, double tolerance, ScPoint place, Burrs *burrs, ScError *error)
{
    const ptrdiff_t count = (ptrdiff_t)contour->count;
    const ptrdiff_t nearest = (ptrdiff_t)contour_nearest_point(contour, place);
    Search search = {contour, tolerance, NAMED_NARROWEST * tolerance, .named = &contour->points[nearest],
                     .burrs = burrs};
    const size_t known = burrs->count;
    for (int doublings = 0; doublings < NAMED_DOUBLINGS && burrs->count == known; doublings++) {
        ptrdiff_t from = clear_of(contour, nearest, -1, search.feature),
                  to = clear_of(contour, nearest, 1, search.feature);
        if (!ends_meet(contour, search.feature)) {
            from = from > 0 ? from : 0;
            to = to < count ? to : count;
        }
        if (!search_stretch(&search, from, to, from))
            return error_no_memory(error);
        search.feature *= 2;
    }
    return burrs->count > known ||
           error_refuse_at(error, place,
                           "there is no burr to leave out at (%.3f, %.3f): nothing there stands out from a smooth side "
                           "by more than the tolerance",
                           place.x, place.y);
}

void burrs_free(Burrs *burrs)
{
    free(burrs->items);
    free(burrs->points);
    *burrs = (Burrs){0};
}
