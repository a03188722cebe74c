#include "core/corners/outline.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"
#include "core/clean/clean.h"
#include "core/corners/doubts.h"
#include "core/corners/self_intersection.h"
#include "core/corners/splitting.h"
#include "core/edge/strays.h"

/* A point whose rounding is put down to the scanner is not held to the tolerance. */
static void set_aside_blurred(const Trace *trace, const Corner *corner, double blur, unsigned char *roles)
{
    for (int direction = -1; direction <= 1; direction += 2) {
        ptrdiff_t i = direction > 0 ? corner->after + 1 : corner->after;
        for (ptrdiff_t room = trace_room(trace, i, direction); room > 0; room--, i += direction) {
            if (vec_distance(trace_point(trace, i), corner->at) > blur)
                break;
            roles[trace->source[trace_wrap(trace, i)]] = SC_POINT_BLURRED;
        }
    }
}

static bool report_corners(const Trace *trace, const Corners *corners, ScFit *fit)
{
    if (corners->count == 0)
        return true;
    fit->corners = malloc(corners->count * sizeof *fit->corners);
    if (!fit->corners)
        return false;
    for (size_t k = 0; k < corners->count; k++)
        fit->corners[k] = (ScCorner){corners->items[k].at, trace->source[corners->items[k].after]};
    fit->corner_count = corners->count;
    return true;
}

static void leave_out(const Trace *trace, const ScCorner *declined, size_t declined_count, Corners *corners)
{
    size_t kept = 0, next = 0;
    for (size_t k = 0; k < corners->count; k++) {
        const Corner corner = corners->items[k];
        while (next < declined_count && declined[next].after < trace->source[corner.after])
            next++;
        if (corner.kind == CORNER_MARKED || next == declined_count || !vec_equal(declined[next].at, corner.at))
            corners->items[kept++] = corner;
    }
    corners->count = kept;
}

static bool crosses_itself(const ScFit *fit)
{
    for (size_t i = 0; i < fit->warning_count; i++)
        if (fit->warnings[i].kind == SC_WARNING_CROSSING)
            return true;
    return false;
}

/* False when memory runs out. */
static bool split_at_corners(const ScContour *contour, double blur, const Trace *trace, const Overlap *overlap,
                             const Features *features, Outline *outline, ScFit *fit)
{
    const Corners *corners = &features->corners;
    for (size_t k = 0; blur > 0 && k < corners->count; k++)
        if (corners->items[k].kind == CORNER_REBUILT)
            set_aside_blurred(trace, corners->items + k, blur, fit->roles);
    if (!report_corners(trace, corners, fit) ||
        !splitting_make_runs(trace, features, overlap, contour->count, fit, outline))
        return false;
    if (blur > 0)
        clean_share_roles(contour, trace, fit->roles);
    return true;
}

/* What the stages hand on. */
typedef struct {
    Trace trace;
    Trace edge; /* the trace without its stray points; it has points of its own only under a smallest feature */
    Overlap overlap;
    Features features;
    Scratch scratch;
} Work;

static bool find_edge(Work *work)
{
    work->edge = work->trace;
    if (work->trace.min_feature == 0)
        return true;
    const size_t size = (size_t)work->trace.count * sizeof *work->edge.points;
    work->edge.points = malloc(size);
    if (!work->edge.points)
        return false;
    memcpy(work->edge.points, work->trace.points, size);
    edge_flatten_strays(&work->edge);
    return true;
}

static bool find_corners(const ScContour *contour, const ScOptions *options, const Declined *declined, const ScFit *fit,
                         Work *work)
{
    if (!find_edge(work) ||
        !features_find(&work->edge, contour, options, &declined->given, &work->overlap, &work->features))
        return false;
    leave_out(&work->trace, declined->corners.items, declined->corners.count, &work->features.corners);
    return crosses_itself(fit) || self_intersection_remove_corners(&work->edge, &work->features.corners);
}

bool outline_build(const ScContour *contour, const ScOptions *options, const Declined *declined, Outline *outline,
                   ScFit *fit, ScError *error)
{
    *outline = (Outline){0};
    Work work = {0};
    const Cleaning cleaning = {declined->given.min_feature, declined->given.pitch, declined->merging, &work.scratch};
    const bool built =
        clean_contour(contour, options, &cleaning, &work.trace, &work.overlap, fit, error) &&
        ((find_corners(contour, options, declined, fit, &work) &&
          split_at_corners(contour, options->corner_blur, &work.trace, &work.overlap, &work.features, outline, fit) &&
          doubts_of_outline(&work.trace, &declined->given, &work.features, outline, fit)) ||
         error_no_memory(error));
    if (work.edge.points != work.trace.points)
        free(work.edge.points);
    features_free(&work.features);
    free(work.overlap.items);
    free(work.scratch.grown);
    trace_free(&work.trace);
    return built;
}

void outline_free(Outline *outline)
{
    free(outline->runs);
    free(outline->points);
    free(outline->sagittas);
    free(outline->bridges.items);
    free(outline->doubts.items);
    free(outline->omissions.items);
    *outline = (Outline){0};
}
