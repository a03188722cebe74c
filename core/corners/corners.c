#include "core/corners/corners.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/corners/anchors.h"
#include "core/corners/drawn_arcs.h"
#include "core/corners/marks.h"
#include "core/corners/search.h"
#include "core/corners/vertices.h"

static bool add_gaps(Finder *finder, const Given *given)
{
    const Trace *trace = finder->trace;
    for (ptrdiff_t i = 0; i < trace_chord_count(trace); i++) {
        if (!gap_is_long(trace, i) || finder_is_claimed(finder, i, i + 1))
            continue;
        Gap gap = {0};
        const bool is_gap = gap_read(trace, i, &gap);
        if (is_gap && !given->may_bridge && fabs(gap.sagitta) > trace->tolerance)
            gap = (Gap){i, GAP_DISAGREES, 0, fabs(gap.sagitta)};
        gap.sagitta = given->may_bridge ? gap.sagitta : 0;
        if (is_gap && !LIST_PUSH(finder->gaps, gap))
            return false;
        finder->claimed[i] = is_gap && gap.kind == GAP_BRIDGED;
    }
    return true;
}

/* 0 unless the point is the tip of an anchor or ends a long chord. */
static double sharpness_at(const Finder *finder, ptrdiff_t index)
{
    const Trace *trace = finder->trace;
    if (finder->flags[index] & (POINT_EXPLAINED | POINT_IN_TIP))
        return 0;
    if (!(finder->flags[index] & POINT_SUSPECT) && !vertex_stands_out(trace, index))
        return 0;
    if ((finder->flags[index] & POINT_MARKED) || !anchors_allow(trace, finder->options, index))
        return 0;
    return vertex_sharpness(trace, finder->claimed, index);
}

/* Drops the blunter of the last corner and the one at `first`. */
static void merge_at_seam(Finder *finder, size_t first, double last_sharpness)
{
    Corner *items = finder->corners->items;
    const size_t last = --finder->corners->count;
    if (last_sharpness > sharpness_at(finder, items[first].after))
        items[first] = items[last];
}

/* Of vertices that share one tip, the sharpest is the corner. */
static bool add_vertices(Finder *finder)
{
    const Trace *trace = finder->trace;
    Corners *corners = finder->corners;
    const size_t first = corners->count;
    const ptrdiff_t margin = trace->closed ? 0 : 1;
    double last_sharpness = 0;
    for (ptrdiff_t i = margin; i < trace->count - margin; i++) {
        const double sharpness = sharpness_at(finder, i);
        if (sharpness == 0)
            continue;
        if (corners->count > first && vertex_shares_tip(trace, corners->items[corners->count - 1].after, i)) {
            if (sharpness <= last_sharpness)
                continue;
            corners->count--;
        }
        last_sharpness = sharpness;
        if (!LIST_PUSH(corners, (Corner){trace->points[i], i, CORNER_VERTEX}))
            return false;
    }
    if (trace->closed && corners->count > first + 1 &&
        vertex_shares_tip(trace, corners->items[corners->count - 1].after, corners->items[first].after + trace->count))
        merge_at_seam(finder, first, last_sharpness);
    return true;
}

static int compare_corners(const void *left, const void *right)
{
    const Corner *a = left, *b = right;
    return (a->after > b->after) - (a->after < b->after);
}

/* Two windows may rebuild one corner, and tie it to different points of a rough tip. */
static bool is_same_corner(const Trace *trace, const Corner *first, const Corner *second)
{
    return first->kind == CORNER_REBUILT && second->kind == CORNER_REBUILT &&
           vec_distance(first->at, second->at) < trace_grain(trace) &&
           vertex_shares_tip(trace, first->after, second->after + (second->after < first->after ? trace->count : 0));
}

static void sort_corners(const Trace *trace, Corners *corners)
{
    if (corners->count < 2)
        return;
    qsort(corners->items, corners->count, sizeof *corners->items, compare_corners);
    size_t kept = 1;
    for (size_t k = 1; k < corners->count; k++)
        if (!is_same_corner(trace, corners->items + kept - 1, corners->items + k))
            corners->items[kept++] = corners->items[k];
    corners->count =
        kept - (trace->closed && kept > 1 && is_same_corner(trace, corners->items + kept - 1, corners->items));
}

static int compare_gaps(const void *left, const void *right)
{
    const Gap *a = left, *b = right;
    return a->index != b->index ? (a->index > b->index) - (a->index < b->index) : (int)a->kind - (int)b->kind;
}

/* No chord is bridged that has a rebuilt corner, points of a second pass, or a second bridge. */
static void tidy_gaps(const Trace *trace, const Overlap *overlap, Features *features)
{
    Gaps *gaps = &features->gaps;
    const Corners *corners = &features->corners;
    if (gaps->count > 1)
        qsort(gaps->items, gaps->count, sizeof *gaps->items, compare_gaps);
    size_t kept = 0, extra = 0, corner = 0;
    for (size_t k = 0; k < gaps->count; k++) {
        const Gap gap = gaps->items[k];
        while (extra < overlap->count && overlap->items[extra].host < trace->source[gap.index])
            extra++;
        while (corner < corners->count && corners->items[corner].after < gap.index)
            corner++;
        const bool has_corner = corner < corners->count && corners->items[corner].after == gap.index &&
                                !vec_equal(corners->items[corner].at, trace->points[gap.index]);
        if (!has_corner && !(extra < overlap->count && overlap->items[extra].host == trace->source[gap.index]) &&
            !(kept > 0 && gaps->items[kept - 1].index == gap.index))
            gaps->items[kept++] = gap;
    }
    gaps->count = kept;
}

bool features_find(const Trace *trace, const ScContour *contour, const ScOptions *options, const Given *given,
                   const Overlap *overlap, Features *features)
{
    Corners *corners = &features->corners;
    Finder finder = {trace,
                     options,
                     calloc((size_t)trace->count, 1),
                     calloc((size_t)trace->count, sizeof *finder.claimed),
                     corners,
                     &features->fillets,
                     &features->gaps};
    bool done = finder.flags && finder.claimed && marks_add_corners(&finder, contour, overlap) &&
                (given->smooth || (search_anchors(&finder) && add_gaps(&finder, given) && add_vertices(&finder))) &&
                marks_remove_corners(&finder, contour, overlap, given);
    free(finder.claimed);
    free(finder.flags);
    if (done)
        sort_corners(trace, corners);
    done = done && (!given->may_bridge || given->smooth || drawn_arcs_find(trace, corners, &features->gaps));
    if (done)
        tidy_gaps(trace, overlap, features);
    return done;
}

void features_free(Features *features)
{
    free(features->corners.items);
    free(features->fillets.items);
    free(features->gaps.items);
    *features = (Features){0};
}
