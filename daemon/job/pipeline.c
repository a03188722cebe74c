#include "daemon/job/pipeline.h"

#include <stdlib.h>

#include "adapters/formats/totals.h"
#include "core/base/error.h"
#include "core/geometry/arc.h"
#include "daemon/job/cutting.h"
#include "daemon/job/fitting.h"
#include "daemon/job/placing.h"
#include "daemon/job/recipe.h"
#include "daemon/job/tracing.h"
#include "daemon/settings/scanners.h"

static void summarize(PipelineResult *result)
{
    const Plan *plan = &result->plan;
    const FitTotals totals = fit_totals(&result->scan, result->fits);
    PipelineSummary *summary = &result->summary;
    summary->corners = totals.corners;
    summary->set_aside = totals.set_aside;
    summary->warnings = totals.warnings + plan->warnings.count;
    summary->lines = totals.lines;
    summary->arcs = totals.arcs;
    if (plan->cuts.count == 0)
        summary->max_deviation = totals.max_deviation;
    for (size_t i = 0; i < plan->segments.count; i++)
        summary->cut_length += arc_from_segment(&plan->segments.items[i]).length;
}

static double reach_of(const Scan *scan)
{
    double reach = 0;
    for (size_t c = 0; c < scan->contours.count; c++) {
        for (size_t i = 0; i < scan->contours.items[c].count; i++) {
            const ScPoint point = scan->contours.items[c].points[i];
            const double size = fabs(point.x) > fabs(point.y) ? fabs(point.x) : fabs(point.y);
            reach = size > reach && size <= SC_MAX_COORDINATE ? size : reach; /* the fit refuses the others by name */
        }
    }
    return reach;
}

/* The source's doubts and omissions are the job's first. */
static bool take_findings(PipelineResult *result)
{
    const Scan *scan = &result->scan;
    return doubts_append(&result->doubts, scan->doubts.items, scan->doubts.count, SC_NO_CONTOUR) &&
           omissions_append(&result->omissions, scan->omissions.items, scan->omissions.count, SC_NO_CONTOUR);
}

static bool run(const Scan *scan, const Edits *edits, const Settings *settings, PipelineResult *result, ScError *error)
{
    Recipe recipe;
    if (!trace_scan(scan, settings, &result->scan, error))
        return false;
    if (!scan_to_machine(&settings->machine.frame, result->tolerance, &result->scan, error))
        return false;
    result->summary.contours = result->scan.contours.count;
    result->summary.points = scan_point_count(&result->scan);
    if (!edits_constrain(edits, result->tolerance, &result->scan, error))
        return false;
    if (!take_findings(result))
        return error_no_memory(error);
    if (!recipe_for(settings, scan->material, result->tolerance, reach_of(&result->scan), &recipe, error) ||
        !recipe_spend_on_curves(&recipe, result->scan.curve_error, error) || !fit_contours(&recipe, result, error))
        return false;
    result->extension = recipe.format.extension;
    return make_program(&recipe, result, error);
}

bool pipeline_run(const Scan *scan, const Settings *settings, PipelineResult *result, ScError *error)
{
    return pipeline_run_edited(scan, NULL, settings, result, error);
}

bool pipeline_run_edited(const Scan *scan, const Edits *edits, const Settings *settings, PipelineResult *result,
                         ScError *error)
{
    Scan edited = *scan;
    Settings in_force = settings_for_scanner(settings, scan->scanner);
    edits_override(edits, &edited, &in_force);
    *result = (PipelineResult){.tolerance = edited.tolerance != 0 ? edited.tolerance : in_force.fit.tolerance,
                               .extension = ""};
    if (!run(&edited, edits, &in_force, result, error)) {
        buffer_free(&result->program);
        return false;
    }
    summarize(result);
    return true;
}

void pipeline_result_free(PipelineResult *result)
{
    for (size_t c = 0; c < result->fit_count; c++) {
        sc_fit_free(&result->fits[c]);
        sc_report_free(&result->reports[c]);
    }
    free(result->fits);
    free(result->reports);
    free(result->doubts.items);
    free(result->omissions.items);
    scan_free(&result->scan);
    plan_free(&result->plan);
    buffer_free(&result->program);
    *result = (PipelineResult){0};
}

Work pipeline_work(const PipelineResult *result)
{
    return (Work){.plan = &result->plan,
                  .scan = &result->scan,
                  .fits = result->fits,
                  .reports = result->reports,
                  .tolerance = result->tolerance,
                  .doubts = &result->doubts,
                  .omissions = &result->omissions};
}
