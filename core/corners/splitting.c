#include "core/corners/splitting.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/corners/polyline.h"

typedef struct {
    const Trace *trace;
    const Corners *corners;
    const Overlap *overlap;
    const Gaps *gaps;
    size_t next_corner, next_extra, next_gap;
    size_t scanned; /* points in the contour */
    double blur;
    ScFit *fit;
    Bridges *bridges;
} Merger;

/* `number` is as in ScFit.order. */
static void add(const Merger *merger, Polyline *line, ScPoint point, size_t number, unsigned flags)
{
    if (merger->fit->order)
        merger->fit->order[merger->fit->order_count++] = number;
    if (line->count > 0 && vec_equal(line->points[line->count - 1], point)) {
        line->flags[line->count - 1] |= (unsigned char)flags;
        return;
    }
    line->points[line->count] = point;
    line->flags[line->count++] = (unsigned char)flags;
}

/* By the corner before it or the one after. */
static bool is_blurred(const Merger *merger, ScPoint point)
{
    const Corners *corners = merger->corners;
    for (size_t back = 0; back < 2 && corners->count > 0 && merger->blur > 0; back++) {
        const Corner *corner = corners->items + (merger->next_corner + corners->count - back) % corners->count;
        if (corner->kind == CORNER_REBUILT && vec_distance(point, corner->at) <= merger->blur)
            return true;
    }
    return false;
}

/* Whether an overlap point beside the chord that starts at `index` is on the near side of the corner in that chord. */
static bool comes_before(const Trace *trace, ptrdiff_t index, ScPoint extra, ScPoint corner)
{
    return !vec_equal(trace->points[index], corner) && chord_distance(extra, trace->points[index], corner) <
                                                           chord_distance(extra, corner, trace_point(trace, index + 1));
}

static void add_overlap_point(const Merger *merger, const OverlapPoint *extra, Polyline *line)
{
    unsigned char *role = merger->fit->roles + extra->source;
    if (*role == SC_POINT_KEPT && is_blurred(merger, extra->at))
        *role = SC_POINT_BLURRED;
    if (*role == SC_POINT_KEPT)
        add(merger, line, extra->at, extra->source, IS_SCANNED | IS_OUT_OF_ORDER);
}

/* Adds what lies between the point at `index` and the next. */
static void add_between(Merger *merger, ptrdiff_t index, Polyline *line)
{
    const Trace *trace = merger->trace;
    const Corners *corners = merger->corners;
    const Overlap *overlap = merger->overlap;
    for (;;) {
        const Corner *corner = merger->next_corner < corners->count ? corners->items + merger->next_corner : NULL;
        const OverlapPoint *extra = merger->next_extra < overlap->count ? overlap->items + merger->next_extra : NULL;
        const bool has_corner = corner && corner->after == index,
                   has_extra = extra && extra->host <= trace->source[index];
        if (has_extra && (!has_corner || comes_before(trace, index, extra->at, corner->at))) {
            add_overlap_point(merger, extra, line);
            merger->next_extra++;
        } else if (has_corner) {
            add(merger, line, corner->at, merger->scanned + merger->next_corner++, IS_CORNER);
        } else {
            return;
        }
    }
}

static size_t bridge_pieces(const Trace *trace, const Gap *gap)
{
    return 1 + (size_t)sqrt(fabs(gap->sagitta) / (NEGLIGIBLE * trace->tolerance));
}

/* If the chord from the point at `index` is bridged by an arc, adds points on that. */
static void add_bridge(Merger *merger, ptrdiff_t index, Polyline *line)
{
    const Trace *trace = merger->trace;
    if (merger->next_gap == merger->gaps->count || merger->gaps->items[merger->next_gap].index != index)
        return;
    const Gap *gap = merger->gaps->items + merger->next_gap++;
    const ptrdiff_t next = trace_wrap(trace, index + 1);
    const size_t pieces = bridge_pieces(trace, gap);
    if (pieces == 1 || merger->fit->roles[trace->source[index]] != SC_POINT_KEPT ||
        merger->fit->roles[trace->source[next]] != SC_POINT_KEPT)
        return;
    const ScPoint start = trace->points[index], end = trace->points[next];
    const Arc arc = arc_from_sweep(start, end, -4 * trig_atan2(2 * gap->sagitta, vec_distance(start, end)));
    merger->bridges->items[merger->bridges->count++] = (ScBridge){trace->source[index], gap->sagitta};
    for (size_t k = 1; k < pieces; k++) {
        line->points[line->count] = arc_point_at(&arc, arc.length * (double)k / (double)pieces);
        line->flags[line->count++] = IS_SCANNED | IS_OUT_OF_ORDER;
    }
}

static void merge(Merger *merger, Polyline *line)
{
    const Trace *trace = merger->trace;
    const bool has_overlap = merger->overlap->count > 0;
    for (ptrdiff_t i = 0; i < trace->count; i++) {
        const bool skips =
            has_overlap && (i == 0 || i + 1 == trace->count || trace->source[i + 1] != trace->source[i] + 1);
        if (merger->fit->roles[trace->source[i]] == SC_POINT_KEPT)
            add(merger, line, trace->points[i], trace->source[i], IS_SCANNED | (skips ? IS_OUT_OF_ORDER : 0U));
        add_between(merger, i, line);
        add_bridge(merger, i, line);
    }
    if (line->closed && line->count > 1 && vec_equal(line->points[0], line->points[line->count - 1]))
        line->flags[0] |= line->flags[--line->count];
}

static void split(const Polyline *line, ptrdiff_t first, const Trace *trace, Outline *outline)
{
    const ptrdiff_t chords = line->closed ? line->count : line->count - 1;
    for (ptrdiff_t start = 0, k = 1; k <= chords; k++) {
        const bool at_corner = line->flags[polyline_wrap(line, first + k)] & IS_CORNER;
        if (!at_corner && k < chords)
            continue;
        outline->runs[outline->run_count++] =
            (Run){.points = outline->points + start,
                  .count = (size_t)(k - start) + 1,
                  .sagitta = outline->sagittas + start,
                  .cyclic = line->closed && !at_corner,
                  .starts_at_corner = line->flags[polyline_wrap(line, first + start)] & IS_CORNER,
                  .ends_at_corner = at_corner,
                  .noise = trace->noise};
        polyline_keep_lines_straight(outline->runs + outline->run_count - 1, trace->tolerance,
                                     outline->sagittas + start);
        start = k;
    }
}

bool splitting_make_runs(const Trace *trace, const Features *features, const Overlap *overlap, size_t scanned,
                         ScFit *fit, Outline *outline)
{
    const Corners *corners = &features->corners;
    size_t most = (size_t)trace->count + corners->count + overlap->count + 1;
    for (size_t k = 0; k < features->gaps.count; k++)
        most += bridge_pieces(trace, features->gaps.items + k) - 1;
    Polyline line = {scratch_take(trace->scratch, most * (sizeof *line.points + 1)), NULL, 0, trace->closed,
                     trace_grain(trace) + trace->tolerance};
    outline->points = malloc(most * sizeof *outline->points);
    outline->sagittas = malloc(most * sizeof *outline->sagittas);
    outline->runs = malloc((corners->count + 1) * sizeof *outline->runs);
    if (overlap->count > 0)
        fit->order = malloc(most * sizeof *fit->order);
    const bool allocated = (fit->order || overlap->count == 0) && line.points && outline->points && outline->sagittas &&
                           outline->runs && LIST_RESERVE(&outline->bridges, features->gaps.count);
    if (allocated) {
        line.flags = (unsigned char *)(line.points + most);
        Merger merger = {trace,   corners,     overlap, &features->gaps,  0, 0, 0,
                         scanned, trace->blur, fit,     &outline->bridges};
        merge(&merger, &line);
        ptrdiff_t first = 0;
        while (line.closed && corners->count > 0 && !(line.flags[first] & IS_CORNER))
            first++;
        polyline_lay_out(&line, first, outline);
        split(&line, first, trace, outline);
    }
    return allocated;
}
