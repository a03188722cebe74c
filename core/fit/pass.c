#include "core/fit/pass.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/base/error.h"
#include "core/fit/circle_fit.h"
#include "core/fit/declared.h"
#include "core/fit/proving.h"

/* The path is fitted to the edge, but proven against medians of the points. The two differ by about this many times the
 * edge's uncertainty, which is taken off the tolerance, within these shares of it. */
#define MARGIN_UNCERTAINTIES 2
#define LEAST_MARGIN 0.05
#define MOST_MARGIN 0.25
#define CLOSE_MARGIN 0.4 /* once a path has missed */

#define NEARLY_ROUND 1.5 /* tolerances from the edge to its circle, at most */

static const ToleranceLevel style_levels[] = {
    [STYLE_BEST] = LEVEL_FULL, [STYLE_HALF_TOLERANCE] = LEVEL_HALF, [STYLE_POLYLINE] = LEVEL_POLYLINE};

static bool take_findings(const Outline *outline, FitResult *result)
{
    result->stand_off = outline->stand_off;
    for (size_t i = 0; i < outline->bridges.count; i++)
        if (!LIST_PUSH(&result->bridges,
                       (ScBridge){outline->bridges.items[i].after, outline->bridges.items[i].sagitta}))
            return false;
    return doubts_append(&result->doubts, outline->doubts.items, outline->doubts.count, SC_NO_CONTOUR) &&
           omissions_append(&result->omissions, outline->omissions.items, outline->omissions.count, SC_NO_CONTOUR);
}

static bool clean_and_find_corners(Pass *pass, const FitTask *task, const Demands *demands, ScError *error)
{
    Deburred deburred;
    FitResult *result = &pass->result;
    const bool done =
        deburr(task, &demands->as_scanned, &deburred, error) &&
        outline_build(&deburred.contour, &task->options, &demands->declined, &pass->outline, &result->fit, error) &&
        ((take_findings(&pass->outline, result) && deburr_report(task, &deburred, result)) || error_no_memory(error));
    deburred_free(&deburred);
    return done && (result->fit.corner_count < demands->corner_limit ||
                    error_set(error, SC_REFUSED, "the declined corners are marked"));
}

static bool find_edge(Pass *pass, const FitTask *task, const Demands *demands, ScError *error)
{
    pass->followed = (Outline){.runs = pass->outline.runs, .run_count = pass->outline.run_count};
    if (task->scanner.min_feature == 0)
        return true;
    if (!edge_find(pass->outline.runs, pass->outline.run_count, task->options.tolerance, task->scanner.min_feature,
                   &demands->as_scanned, &pass->edge))
        return error_no_memory(error);
    pass->followed.runs = pass->edge.runs;
    return true;
}

static ScOptions options_for_path(const Pass *pass, const FitTask *task, const Demands *demands)
{
    ScOptions options = task->options;
    options.min_radius = greater(options.min_radius, demands->min_radius);
    options.refine = options.refine && demands->style == STYLE_BEST && !demands->untangling.unrefined;
    const double margin = MARGIN_UNCERTAINTIES * pass->edge.uncertainty / options.tolerance;
    if (task->scanner.min_feature > 0)
        options.tolerance *= 1 - (demands->close_to_edge ? CLOSE_MARGIN : lesser(LEAST_MARGIN + margin, MOST_MARGIN));
    return options;
}

static bool fit_smooth_and_refine(Pass *pass, const ScOptions *options, const Demands *demands, ScError *error)
{
    return (pass->path.starts || path_begin(&pass->followed, style_levels[demands->style], &pass->path, error)) &&
           path_fit(&pass->path, options, error);
}

static bool find_crossings(Pass *pass, const ScOptions *options, ScError *error)
{
    if (!crossings_mark(&pass->path, options, &pass->crossings))
        return error_no_memory(error);
    const ScPoint at = pass->crossings.at;
    if (pass->crossings.unfinished)
        return error_refuse_at(error, at,
                               "the scan is too tangled near (%.3f, %.3f) to rule out that its path adds crossings",
                               at.x, at.y);
    return pass->crossings.added == 0 ||
           error_set(error, SC_UNVERIFIED, "the path crosses itself at (%.3f, %.3f), where the scan does not", at.x,
                     at.y);
}

static bool make_room_for_segments(ScFit *fit, size_t count, ScError *error)
{
    free(fit->segments);
    fit->segments = malloc(count * sizeof *fit->segments);
    fit->segment_count = fit->segments ? count : 0;
    return fit->segments || error_no_memory(error);
}

/* Also drops the path, to make room for the verifier. */
static bool write_segments(Pass *pass, const ScOptions *options, ScError *error)
{
    const Pieces *pieces = &pass->path.pieces;
    ScFit *fit = &pass->result.fit;
    if (!make_room_for_segments(fit, pieces->count, error))
        return false;
    for (size_t i = 0; i < pieces->count; i++)
        fit->segments[i] = arc_to_segment(&pieces->items[i].arc);
    pass->flaws = (Flaws){0};
    for (size_t run = 0; run < pass->followed.run_count; run++) {
        const Band band = band_of(&pass->followed.runs[run], options);
        const Pieces of_run = path_pieces_of(&pass->path, run);
        flaws_count(&band, &of_run, &pass->flaws);
    }
    pass_drop_path(pass);
    return true;
}

static bool verify(Pass *pass, const FitTask *task, const ScOptions *options, ScError *error)
{
    proof_free(&pass->proof);
    return proving_run(task, &pass->result, &pass->proof, error) &&
           (flaws_warn(&pass->flaws, options, &pass->result.fit) || error_no_memory(error));
}

/* For segments that no path has given. */
static bool count_flaws_and_verify(Pass *pass, const FitTask *task, ScError *error)
{
    const ScFit *fit = &pass->result.fit;
    const Band band = band_of(&(Run){0}, &task->options);
    pass->flaws = (Flaws){0};
    for (size_t i = 0; i < fit->segment_count; i++)
        flaws_count(&band, &(Pieces){&(Piece){.arc = arc_from_segment(&fit->segments[i])}, 1, 1}, &pass->flaws);
    return verify(pass, task, &task->options, error);
}

static ScContour ring_of(const Run *run)
{
    return (ScContour){.points = run->points, .count = run->count - 1};
}

/* False unless the edge is nearly round, and its circle is to be tried. */
static bool find_circle(const Pass *pass, const FitTask *task, const Demands *demands, const ScOptions *options,
                        Circle *circle)
{
    const ScContour edge = ring_of(pass->followed.runs);
    if (task->scanner.min_feature == 0 || !options->refine || !pass->followed.runs->cyclic ||
        demands->circle == CIRCLE_RULED_OUT || demands->as_scanned.count > 0 || !circle_estimate(&edge, circle) ||
        circle_miss(circle, circle_farthest_point(&edge, circle)) > NEARLY_ROUND * task->options.tolerance)
        return false;
    if (demands->circle == CIRCLE_ON_MEDIANS)
        circle_centre_on_medians(task->contour, task->scanner.min_feature, circle);
    return circle->radius >= options->min_radius && (options->max_radius == 0 || circle->radius <= options->max_radius);
}

static Need try_circle(Pass *pass, const FitTask *task, const Circle *circle, ScError *error)
{
    const ScContour edge = ring_of(pass->followed.runs);
    ScFit *fit = &pass->result.fit;
    if (!make_room_for_segments(fit, 1, error))
        return NEED_OTHER_INPUT;
    fit->segments[0] = circle_segment(&edge, circle);
    if (count_flaws_and_verify(pass, task, error))
        return NEED_NOTHING;
    return error->status == SC_UNVERIFIED ? NEED_OTHER_CIRCLE : NEED_OTHER_INPUT;
}

static Need try_path(Pass *pass, const FitTask *task, const Demands *demands, const ScOptions *options, ScError *error)
{
    if (!fit_smooth_and_refine(pass, options, demands, error))
        return NEED_OTHER_INPUT;
    if (!find_crossings(pass, options, error))
        return error->status == SC_UNVERIFIED ? NEED_CLOSER_PATH : NEED_OTHER_INPUT;
    if (write_segments(pass, options, error) && verify(pass, task, options, error))
        return NEED_NOTHING;
    if (error->status != SC_UNVERIFIED)
        return NEED_OTHER_INPUT;
    return task->scanner.min_feature > 0 && pass->proof.misses.count > 0 ? NEED_CLOSER_EDGE : NEED_PLAINER_PATH;
}

Need pass_run(Pass *pass, const FitTask *task, const Demands *demands, ScError *error)
{
    if (task_is_declared(task)) {
        const bool taken = (task->constraints.circle ? declared_circle : declared_drawing)(task, &pass->result, error);
        return taken && count_flaws_and_verify(pass, task, error) ? NEED_NOTHING : NEED_OTHER_INPUT;
    }
    if (!pass->followed.runs &&
        !(clean_and_find_corners(pass, task, demands, error) && find_edge(pass, task, demands, error)))
        return NEED_OTHER_INPUT;
    const ScOptions options = options_for_path(pass, task, demands);
    Circle circle;
    return find_circle(pass, task, demands, &options, &circle) ? try_circle(pass, task, &circle, error)
                                                               : try_path(pass, task, demands, &options, error);
}

void pass_drop_path(Pass *pass)
{
    path_free(&pass->path);
}

void pass_drop_all(Pass *pass)
{
    pass_drop_path(pass);
    outline_free(&pass->outline);
    edge_free(&pass->edge);
    pass->followed = (Outline){0};
    proof_free(&pass->proof);
    result_free(&pass->result);
}
