#include "core/raster/trace.h"

#include <stdio.h>
#include <stdlib.h>

#include "core/base/array.h"
#include "core/base/error.h"
#include "core/geometry/vec.h"
#include "core/raster/contour.h"
#include "core/raster/doubts.h"
#include "core/raster/dropouts.h"

#define LEAST_SAMPLES 3.0  /* across a shape that can be told from noise */
#define RAGGED_SHARE 0.75  /* of its true width, at least, is what a small shape's ragged boundary shows */
#define LEAST_SOFTNESS 1.1 /* samples; the noise of a sharp picture makes it a little more than 1 */

static bool is_left_out(const Edges *edges, const Boundary *boundary)
{
    if (boundary->is_unseen)
        return boundary->is_shadow || edges->window.raster->hints.unseen == UNSEEN_PART ||
               boundary->width < edges->least_width;
    return boundary->width < RAGGED_SHARE * edges->least_width;
}

/* The omissions are kept largest first. */
static bool report_left_out(const Edges *edges, const Boundary *boundary, Traced *traced)
{
    Omissions *omissions = &traced->omissions;
    if (!boundary->is_unseen && boundary->extent > LONG_WIDTHS * edges->least_width)
        return traced->doubts.count >= RASTER_MOST_OMISSIONS ||
               doubt_add(&traced->doubts, SC_DOUBT_SOURCE, boundary->centre, boundary->extent,
                         "if it is a shiny flank, set a level nearer to the ground's; if it is the part's own shape, "
                         "lower the smallest feature",
                         "a %s of %.3g mm is left out, as it is narrower than %.3g mm",
                         boundary->is_hole ? "slit" : "sliver", boundary->extent, edges->least_width);
    if (omissions->count == RASTER_MOST_OMISSIONS) {
        if (boundary->extent <= omissions->items[omissions->count - 1].size)
            return true;
        omissions->count--;
    }
    if (!omission_add(omissions, boundary->is_unseen ? SC_OMISSION_DROPOUT : SC_OMISSION_SPECK, boundary->centre,
                      boundary->extent))
        return false;
    for (ScOmission *at = omissions->items + omissions->count - 1; at > omissions->items && at->size > at[-1].size;
         at--) {
        const ScOmission swapped = at[-1];
        at[-1] = *at;
        *at = swapped;
    }
    return true;
}

/* What was measured inside the hole is then no part of its own. The hole's far side has just been marked as seen. */
static void fill_hole(Edges *edges, const Follower *follower, const Boundary *hole)
{
    for (size_t i = 0; i < hole->count; i++) {
        const Crossing c = edges->crossings.items[hole->first + i];
        for (int x = c.x + 1; c.dx > 0 && x < edges->window.columns && !mask_has(&follower->seen, x, c.y); x++)
            if (window_is_missing(&edges->window, x, c.y))
                mask_set(&edges->parts, x, c.y);
    }
}

static bool add_boundary(Edges *edges, Follower *follower, Crossing start, Traced *traced, ScError *error)
{
    const size_t first = edges->crossings.count;
    if (!follow_boundary(follower, start, &edges->crossings, error))
        return false;
    const Boundary boundary = edges_measure(edges, first);
    if (is_left_out(edges, &boundary)) {
        if (boundary.is_unseen)
            fill_hole(edges, follower, &boundary);
        edges->crossings.count = first;
        return report_left_out(edges, &boundary, traced) || error_no_memory(error);
    }
    if (edges->boundaries.count == SC_MAX_CONTOURS)
        return error_set(error, SC_REFUSED,
                         "there are more than %d parts and holes; if they are noise, set a smallest feature",
                         SC_MAX_CONTOURS);
    return LIST_PUSH(&edges->boundaries, boundary) || error_no_memory(error);
}

static bool find_boundaries(Edges *edges, Traced *traced, ScError *error)
{
    Follower follower = {.parts = &edges->parts};
    bool going = mask_init(&follower.seen, &edges->window) || error_no_memory(error);
    for (Crossing start; going && follow_next(&follower, &start);)
        going = add_boundary(edges, &follower, start, traced, error);
    free(follower.seen.words);
    if (!going || edges->boundaries.count > 0)
        return going;
    const Raster *raster = edges->window.raster;
    if (raster->hints.has_level)
        return error_set(error, SC_REFUSED, "no part was found: nothing %.3g mm wide is %s the level of %.8g",
                         edges->least_width, raster->kind == RASTER_DARK ? "below" : "above",
                         raster_file_value(raster, raster->hints.level));
    return error_set(error, SC_REFUSED, "no part was found: nothing that stands out is %.3g mm wide",
                     edges->least_width);
}

static bool doubt_rival(const Edges *edges, Doubts *doubts)
{
    const Raster *raster = edges->window.raster;
    const Layer *rival = &edges->level.rival;
    if (!edges->level.has_rival)
        return true;
    const int x = (int)rival->sample.x, y = (int)rival->sample.y;
    char height[SC_MESSAGE_SIZE] = "";
    if (window_has_heights(&edges->window) && raster->z_scale > 0)
        (void)snprintf(height, sizeof height, ", %+.3g mm from the ground", raster_height_of(raster, rival->offset));
    return doubt_add(doubts, SC_DOUBT_SOURCE, window_place(&edges->window, x, y),
                     sqrt(rival->area * raster->pitch.x * raster->pitch.y),
                     "if that is wrong, set the level, or a region that holds only the parts and their ground",
                     "there is a third %s besides ground and part, here %.8g%s; it is taken as %s",
                     window_has_heights(&edges->window) ? "height" : "grey",
                     raster_file_value(raster, window_row(&edges->window, y)[x]), height,
                     mask_has(&edges->parts, x, y) ? "part" : "ground");
}

static bool find_parts(Edges *edges, Doubts *doubts)
{
    const Window *window = &edges->window;
    const double row_pitch = window->raster->pitch.y;
    LostRows lost;
    if (!mask_init(&edges->parts, window) || !mask_set_parts(&edges->parts, window, &edges->level) ||
        !dropouts_fill(window, &edges->parts, (int)lesser(edges->least_width / row_pitch, window->rows), &lost))
        return false;
    return doubt_rival(edges, doubts) &&
           (lost.count == 0 || doubt_add(doubts, SC_DOUBT_DROPOUT, window_place(window, lost.sample.x, lost.sample.y),
                                         lost.count * row_pitch, "scan again",
                                         "%d whole rows are missing, and a part is split in two there", lost.count));
}

/* Without a smallest feature, every point counts. */
static bool make_contours(const Edges *edges, double min_feature, Traced *traced)
{
    Omissions *faint = traced->pitch == 0 && min_feature > 0 ? &traced->omissions : NULL;
    if (!LIST_RESERVE(&traced->contours, edges->boundaries.count))
        return false;
    for (size_t b = 0; b < edges->boundaries.count; b++, traced->contours.count++)
        if (!contour_of_boundary(edges, &edges->boundaries.items[b], faint, &traced->contours.items[b]))
            return false;
    if (traced->omissions.count > RASTER_MOST_OMISSIONS)
        traced->omissions.count = RASTER_MOST_OMISSIONS;
    return true;
}

/* A laser's heights jump at an edge, and the few between part and table say little of where it lies. */
static void model_scanner(const Edges *edges, Traced *traced)
{
    const Raster *raster = edges->window.raster;
    const double softness = window_has_heights(&edges->window) ? 1 : edges_softness(edges);
    const bool is_soft = softness >= LEAST_SOFTNESS;
    traced->pitch = is_soft ? 0 : raster_resolution(raster);
    traced->corner_blur = is_soft ? softness * raster_resolution(raster) : raster->corner_blur;
}

bool raster_trace(const Raster *raster, double min_feature, Traced *traced, ScError *error)
{
    *traced = (Traced){0};
    Edges edges = {.least_width = greater(min_feature, LEAST_SAMPLES * raster_resolution(raster))};
    bool done = raster_check(raster, error) && window_of(raster, &edges.window, error) &&
                level_find(&edges.window, &edges.level, error) &&
                (find_parts(&edges, &traced->doubts) || error_no_memory(error)) &&
                find_boundaries(&edges, traced, error);
    if (done) {
        model_scanner(&edges, traced);
        done = (edges_add_doubts(&edges, &traced->doubts) && make_contours(&edges, min_feature, traced)) ||
               error_no_memory(error);
    }
    edges_free(&edges);
    return done;
}

void traced_free(Traced *traced)
{
    for (size_t i = 0; i < traced->contours.count; i++)
        free((void *)traced->contours.items[i].points);
    free(traced->contours.items);
    free(traced->doubts.items);
    free(traced->omissions.items);
    *traced = (Traced){0};
}
