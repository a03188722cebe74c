#include "core/clean/clean.h"

#include <stdlib.h>

#include "core/base/error.h"
#include "core/base/warning.h"
#include "core/clean/crossing.h"
#include "core/clean/folds.h"
#include "core/clean/noise.h"
#include "core/clean/overrun.h"
#include "core/clean/rests.h"
#include "core/clean/spikes.h"

#define SEAM_SHARE 0.1 /* of its length: a contour that leaves out more is open, however few steps that is */

/* The ends are about a step apart, or no farther apart than the points of a sparse polygon. */
static bool looks_closed(const Trace *trace)
{
    if (trace->count < 3)
        return false;
    double length = 0, longest = 0;
    for (ptrdiff_t i = 0; i + 1 < trace->count; i++) {
        const double step = vec_distance(trace->points[i], trace->points[i + 1]);
        length += step;
        longest = greater(longest, step);
    }
    const ScPoint first = trace->points[0], last = trace->points[trace->count - 1];
    if (length <= LOST_STEPS * trace->tolerance)
        return trace->count > 3 && trace_is_same(trace, first, last);
    const double gap = vec_distance(first, last) - trace->tolerance;
    return gap <= lesser(LOST_STEPS * trace->spacing, SEAM_SHARE * length) ||
           gap <= lesser(SAME_STEP * longest, length / 2);
}

void clean_share_roles(const ScContour *contour, const Trace *trace, unsigned char *roles)
{
    for (size_t i = 1; i < contour->count; i++)
        if (roles[i - 1] != SC_POINT_KEPT && trace_is_same(trace, contour->points[i], contour->points[i - 1]))
            roles[i] = roles[i - 1];
    for (size_t i = contour->count - 1;
         trace->closed && i > 0 && trace_is_same(trace, contour->points[i], contour->points[0]); i--)
        if (roles[0] != SC_POINT_KEPT)
            roles[i] = roles[0];
}

/* A point that the user has marked is never set aside. */
static void keep_marked(const ScContour *contour, const Trace *trace, unsigned char *roles)
{
    for (size_t i = 0; i < contour->marked_count; i++) {
        size_t first = contour->marked[i];
        while (first > 0 && roles[first] == SC_POINT_KEPT &&
               trace_is_same(trace, contour->points[first - 1], contour->points[first]))
            first--;
        roles[first] = SC_POINT_KEPT;
    }
}

/* False when memory runs out. */
static bool remove_rests(const ScContour *contour, Trace *trace, ScFit *fit)
{
    fit->roles = calloc(contour->count, sizeof *fit->roles);
    if (fit->roles && rests_find(trace, fit->roles) > 0) {
        keep_marked(contour, trace, fit->roles);
        trace_keep(trace, fit->roles);
    }
    return fit->roles != NULL;
}

/* The seam has a neighbour on each side if the ends meet. */
static void remove_spikes(const ScContour *contour, bool closes, Trace *trace, unsigned char *roles)
{
    Trace ring = *trace;
    if (closes)
        trace_close(&ring);
    if (trace->min_feature > 0 || spikes_find(&ring, roles) == 0)
        return;
    keep_marked(contour, trace, roles);
    if (ring.count < trace->count)
        roles[trace->source[trace->count - 1]] = roles[trace->source[0]];
    trace_keep(trace, roles);
}

/* A path that followed both passes would cut that stretch twice, and neither can be trusted. */
static bool remove_overrun(const ScContour *contour, Trace *trace, Overlap *overlap, unsigned char *roles,
                           ScError *error)
{
    const bool known_closed = contour->closure == SC_CLOSURE_CLOSED;
    const Overrun overrun = overrun_find(trace, known_closed);
    if (overrun.drifted)
        return error_refuse_at(
            error, trace->points[0],
            "the scan runs past its start at (%.3f, %.3f), too far to one side for the tolerance of %g mm; %s",
            trace->points[0].x, trace->points[0].y, trace->tolerance,
            known_closed ? "the part or the scanner may have moved"
                         : "scan it again or, if it is a spiral, say that it is open");
    return overrun.first == trace->count || overrun_trim(trace, overrun.first, roles, overlap) ||
           error_no_memory(error);
}

static bool reduce_to_one_pass(const ScContour *contour, bool merges, Trace *trace, Overlap *overlap,
                               unsigned char *roles, ScError *error)
{
    const bool closes =
        contour->closure == SC_CLOSURE_CLOSED || (contour->closure == SC_CLOSURE_DETECT && looks_closed(trace));
    /* Spikes go first, as they would hide a second pass. */
    remove_spikes(contour, closes, trace, roles);
    if (!folds_trim(trace, overlap))
        return error_no_memory(error);
    if (contour->closure != SC_CLOSURE_OPEN && !remove_overrun(contour, trace, overlap, roles, error))
        return false;
    if (contour->closure == SC_CLOSURE_CLOSED || (closes && looks_closed(trace)))
        trace_close(trace);
    for (size_t k = 0; k < overlap->count && !merges; k++)
        roles[overlap->items[k].source] = SC_POINT_RETRACED;
    overlap_sort(overlap);
    clean_share_roles(contour, trace, roles);
    return true;
}

static size_t count_role(const ScContour *contour, const ScFit *fit, ScPointRole role, ScPoint *first)
{
    size_t count = 0;
    for (size_t i = 0; i < contour->count; i++)
        if (fit->roles[i] == role && count++ == 0)
            *first = contour->points[i];
    return count;
}

static bool report_set_aside(const ScContour *contour, const ScOptions *options, ScFit *fit, ScError *error)
{
    ScPoint at = {0, 0};
    const size_t spikes = count_role(contour, fit, SC_POINT_SPIKE, &at);
    if ((double)spikes > greater(1, options->max_spike_share * (double)contour->count))
        return error_refuse_at(error, at,
                               "%zu of the %zu points are spikes, over the limit of %g%%; the first is at (%.3f, %.3f)",
                               spikes, contour->count, 100 * options->max_spike_share, at.x, at.y);
    if (spikes > 0 && !warning_add(fit, SC_WARNING_SET_ASIDE, at, "set aside %zu spike%s, the first at (%.3f, %.3f)",
                                   spikes, spikes == 1 ? "" : "s", at.x, at.y))
        return error_no_memory(error);
    const size_t retraced = count_role(contour, fit, SC_POINT_RETRACED, &at);
    if (retraced > 0 && !warning_add(fit, SC_WARNING_SET_ASIDE, at,
                                     "set aside %zu point%s measured a second time, the first at (%.3f, %.3f)",
                                     retraced, retraced == 1 ? "" : "s", at.x, at.y))
        return error_no_memory(error);
    return true;
}

static bool check_gaps(const Trace *trace, double max_gap, ScError *error)
{
    for (ptrdiff_t i = 0; max_gap > 0 && i < trace_chord_count(trace); i++) {
        const ptrdiff_t next = trace_wrap(trace, i + 1);
        const ScPoint a = trace->points[i], b = trace->points[next];
        if (vec_distance(a, b) > max_gap)
            return error_refuse_at(
                error, a,
                "a gap of %.3f mm, over the limit of %g mm, between point %u at (%.3f, %.3f) and point %u "
                "at (%.3f, %.3f)",
                vec_distance(a, b), max_gap, trace->source[i], a.x, a.y, trace->source[next], b.x, b.y);
    }
    return true;
}

/* False when memory runs out. */
static bool warn_of_flaws(const Trace *trace, ScFit *fit)
{
    if (trace->min_feature == 0 && trace->tolerance < trace_peak(trace) &&
        !warning_add(fit, SC_WARNING_NOISE, trace->points[0],
                     "the tolerance of %g mm is below the scan's noise (standard deviation %.2g mm, peaks of %.2g mm), "
                     "so the path will follow the noise",
                     trace->tolerance, trace->noise, trace_peak(trace)))
        return false;
    bool crosses;
    ScPoint at;
    if (!crossing_find(trace, &crosses, &at))
        return false;
    return !crosses || warning_add(fit, SC_WARNING_CROSSING, at, "the scan crosses itself at (%.3f, %.3f)", at.x, at.y);
}

bool clean_contour(const ScContour *contour, const ScOptions *options, const Cleaning *cleaning, Trace *trace,
                   Overlap *overlap, ScFit *fit, ScError *error)
{
    if (!trace_init(trace, contour, options->tolerance, cleaning->scratch, error))
        return false;
    trace->blur = options->corner_blur;
    trace->min_feature = cleaning->min_feature;
    trace->raster_pitch = cleaning->raster_pitch;
    if (!remove_rests(contour, trace, fit))
        return error_no_memory(error);
    noise_measure(trace);
    if (noise_is_all(trace))
        return error_set(error, SC_REFUSED,
                         "the points follow no outline: they are noise, scattered around (%.3f, %.3f)",
                         trace->points[0].x, trace->points[0].y);
    if (!reduce_to_one_pass(contour, !cleaning->keeps_one_pass, trace, overlap, fit->roles, error))
        return false;
    if (trace->closed && trace->count < 3)
        return error_set(error, SC_REFUSED, "a closed contour needs at least 3 different points, and this one has %td",
                         trace->count);
    fit->closed = trace->closed;
    fit->noise = trace->noise;
    fit->spacing = trace->spacing;
    if (!report_set_aside(contour, options, fit, error) || !check_gaps(trace, options->max_gap, error))
        return false;
    return warn_of_flaws(trace, fit) || error_no_memory(error);
}
