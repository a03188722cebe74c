#include "core/fit/deburr.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"
#include "core/geometry/chord.h"

#define RAGGED_HEIGHT 3 /* tolerances: a single point that is lower is only counted among the ragged ones */
#define NEEDLE_HEIGHT 3 /* features: a burr that is higher may be a thin tab or a slit, unless it is one spike */

/* Without a smallest feature only spikes are left out, and a marked point is never one. */
static bool mark_kept_spikes(const FitTask *task, Deburred *deburred)
{
    const ScContour *contour = task->contour;
    deburred->marked = malloc((contour->marked_count + task->constraints.keep_count) * sizeof *deburred->marked);
    if (!deburred->marked)
        return false;
    for (size_t i = 0; i < contour->marked_count; i++)
        deburred->marked[i] = contour->marked[i];
    for (size_t i = 0; i < task->constraints.keep_count; i++)
        deburred->marked[deburred->contour.marked_count++] = contour_nearest_point(contour, task->constraints.keep[i]);
    deburred->contour.marked = deburred->marked;
    return true;
}

static bool remove_narrow_burrs(const FitTask *task, const Spots *as_scanned, Burrs *burrs)
{
    const ScContour *contour = task->contour;
    Spots keep = {0};
    ScPoint *marks = malloc((contour->marked_count + 1) * sizeof *marks);
    for (size_t i = 0; marks && i < contour->marked_count; i++)
        marks[i] = contour->points[contour->marked[i]];
    const bool done = marks && spots_add(&keep, marks, contour->marked_count) &&
                      spots_add(&keep, as_scanned->items, as_scanned->count) &&
                      burrs_remove(contour, task->options.tolerance, &task->scanner, &keep, burrs);
    free(marks);
    free(keep.items);
    return done;
}

bool deburr(const FitTask *task, const Spots *as_scanned, Deburred *deburred, ScError *error)
{
    const ScConstraints *constraints = &task->constraints;
    *deburred = (Deburred){.contour = *task->contour};
    for (size_t i = 0; i < constraints->leave_out_count; i++)
        if (!burrs_remove_at(task->contour, task->options.tolerance, constraints->leave_out[i], &deburred->burrs,
                             error))
            return false;
    const bool done = task->scanner.min_feature > 0 ? remove_narrow_burrs(task, as_scanned, &deburred->burrs)
                                                    : constraints->keep_count == 0 || mark_kept_spikes(task, deburred);
    if (deburred->burrs.points)
        deburred->contour.points = deburred->burrs.points;
    return done || error_no_memory(error);
}

void deburred_free(Deburred *deburred)
{
    burrs_free(&deburred->burrs);
    free(deburred->marked);
    memset(deburred, 0, sizeof *deburred);
}

/* The medians take no blurred points, so beside a corner a burr would be half of those that they do take. */
static void count_blur_with_burr(unsigned char *roles, size_t count, const Burr *burr)
{
    for (size_t i = burr->first + burr->count; roles[i % count] == SC_POINT_BLURRED; i++)
        roles[i % count] = SC_POINT_BURR;
    for (size_t i = burr->first + count - 1; roles[i % count] == SC_POINT_BLURRED; i--)
        roles[i % count] = SC_POINT_BURR;
}

static bool report_burr(const FitTask *task, const Burr *burr, FitResult *result)
{
    for (size_t i = burr->first; i < burr->first + burr->count; i++)
        result->fit.roles[i % task->contour->count] = SC_POINT_BURR;
    if (!burr->named)
        count_blur_with_burr(result->fit.roles, task->contour->count, burr);
    return omission_add(&result->omissions, SC_OMISSION_BURR, burr->peak, burr->height) &&
           (burr->named || burr->tall <= 1 || burr->height <= NEEDLE_HEIGHT * task->scanner.min_feature ||
            doubt_add(&result->doubts, SC_DOUBT_BURR, burr->peak, burr->height,
                      "Keep it or leave it out at this place, or lower the smallest feature.",
                      "a tab or slit of %.3g mm is left out as a burr, since it is narrower than %g mm", burr->height,
                      task->scanner.min_feature));
}

static bool report_spikes(const ScContour *contour, FitResult *result)
{
    const size_t count = contour->count;
    for (size_t i = 0; i < count; i++) {
        if (result->fit.roles[i] != SC_POINT_SPIKE)
            continue;
        const ScPoint before = contour->points[i > 0 ? i - 1 : result->fit.closed ? count - 1 : 1];
        const ScPoint after = contour->points[i + 1 < count ? i + 1 : result->fit.closed ? 0 : count - 2];
        const double height = chord_distance(contour->points[i], before, after);
        if (height > 0 && !omission_add(&result->omissions, SC_OMISSION_BURR, contour->points[i], height))
            return false;
    }
    return true;
}

bool deburr_report(const FitTask *task, const Deburred *deburred, FitResult *result)
{
    for (size_t i = 0; i < deburred->burrs.count; i++) {
        const Burr *burr = &deburred->burrs.items[i];
        if ((burr->named || burr->count > 1 || burr->height > RAGGED_HEIGHT * task->options.tolerance) &&
            !report_burr(task, burr, result))
            return false;
    }
    return report_spikes(task->contour, result);
}
