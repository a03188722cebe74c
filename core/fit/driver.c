#include "core/fit/driver.h"

#include <stdint.h>
#include <stdlib.h>

#include "core/base/error.h"
#include "core/base/warning.h"
#include "core/fit/doubts.h"
#include "core/fit/flat_corners.h"
#include "core/fit/pass.h"

/* mm: arcs are asked to be this much wider than the radius to avoid, so that rounding leaves them above it. */
#define RADIUS_MARGIN 0.002

enum {
    /* Following the points in one place moves the path beside it, where it may miss in turn. */
    MOST_ROUNDS_AS_SCANNED = 4,
    /* Likewise, a path without one corner may turn less at the next. */
    MOST_ROUNDS_DECLINING = 4
};

typedef struct {
    const FitTask *task;
    Demands demands;
    Pass pass;
    size_t rounds_as_scanned, rounds_declining;
    ScPoint first_miss;
    FitResult best; /* proven; has no segments until there is one */
    size_t best_kinks;
    FitResult tight; /* the best with arcs to avoid, while one without is sought */
    ScError *error;
} Driver;

static bool has_radius_below(const ScFit *fit, double radius)
{
    for (size_t i = 0; i < fit->segment_count; i++)
        if (fit->segments[i].direction != 0 && vec_distance(fit->segments[i].start, fit->segments[i].center) < radius)
            return true;
    return false;
}

/* Each ask_ function changes the demands on the next pass, or is false if it has nothing more to ask. */

static bool ask_new_path(Driver *driver, PathStyle style)
{
    pass_drop_path(&driver->pass);
    driver->demands.style = style;
    driver->demands.untangling = (Untangling){0};
    return true;
}

static bool ask_new_outline(Driver *driver)
{
    pass_drop_all(&driver->pass);
    driver->demands.corner_limit = driver->best.fit.segments ? driver->best.fit.corner_count : SIZE_MAX;
    return ask_new_path(driver, STYLE_BEST);
}

static bool ask_first_pass(Driver *driver)
{
    const FitTask *task = driver->task;
    driver->demands.declined.given = (Given){.min_feature = task->scanner.min_feature,
                                             .pitch = task->scanner.pitch,
                                             .max_bridge = task->constraints.max_bridge,
                                             .no_corner = task->constraints.no_corner,
                                             .no_corner_count = task->constraints.no_corner_count,
                                             .may_bridge = task->may_bridge};
    return spots_add(&driver->demands.as_scanned, task->constraints.keep, task->constraints.keep_count)
               ? ask_new_outline(driver)
               : error_no_memory(driver->error);
}

static bool ask_closer_path(Driver *driver)
{
    return untangle_tighten(&driver->demands.untangling, &driver->pass.crossings, driver->task->options.tolerance,
                            &driver->pass.path);
}

static bool ask_other_circle(Driver *driver)
{
    driver->demands.circle++;
    return true;
}

/* The path keeps closer to the edge. If that is not enough, the edge was wrong where the path missed. */
static bool ask_closer_edge(Driver *driver)
{
    Demands *demands = &driver->demands;
    const Misses *misses = &driver->pass.proof.misses;
    if (!demands->close_to_edge) {
        demands->close_to_edge = true;
        return ask_new_path(driver, demands->style);
    }
    if (driver->rounds_as_scanned == MOST_ROUNDS_AS_SCANNED)
        return false;
    if (driver->rounds_as_scanned++ == 0)
        driver->first_miss = misses->items[0];
    return spots_add(&demands->as_scanned, misses->items, misses->count) ? ask_new_outline(driver)
                                                                         : error_no_memory(driver->error);
}

static bool ask_plainer_path(Driver *driver)
{
    return driver->demands.style != STYLE_POLYLINE && ask_new_path(driver, driver->demands.style + 1);
}

/* Gaps are crossed by their chords, and where an edge was scanned twice the second measurement is set aside. */
static bool ask_plainer_outline(Driver *driver)
{
    Declined *declined = &driver->demands.declined;
    if (driver->best.fit.segments)
        return false;
    if (driver->pass.result.fit.order && !declined->merging)
        declined->merging = true;
    else if (driver->pass.result.bridges.count > 0)
        declined->given.may_bridge = false;
    else
        return false;
    return ask_new_outline(driver);
}

static bool ask_fewer_corners(Driver *driver)
{
    const FitTask *task = driver->task;
    Declined *declined = &driver->demands.declined;
    const size_t known = declined->corners.count;
    if (driver->rounds_declining++ >= MOST_ROUNDS_DECLINING)
        return false;
    const bool rough = driver->best.fit.noise > ROUGH_NOISE * task->options.tolerance;
    if (!flat_corners_decline(task->contour, rough, &driver->best.fit, declined))
        return error_no_memory(driver->error);
    return declined->corners.count > known && ask_new_outline(driver);
}

static bool ask_wider_arcs(Driver *driver)
{
    const double radius = driver->task->constraints.avoid_radius, largest = driver->task->options.max_radius;
    if (driver->tight.fit.segments || !driver->best.fit.closed || (largest > 0 && radius + RADIUS_MARGIN > largest) ||
        !has_radius_below(&driver->best.fit, radius))
        return false;
    result_move(&driver->tight, &driver->best);
    driver->demands.declined.corners.count = driver->rounds_declining = 0;
    driver->demands.min_radius = radius + RADIUS_MARGIN;
    return ask_new_outline(driver);
}

/* A fit with fewer corners is kept only if it has smoothed them. */
static bool keep_if_better(Driver *driver)
{
    if (driver->best.fit.segments && driver->pass.flaws.kinks.count > driver->best_kinks)
        return false;
    driver->best_kinks = driver->pass.flaws.kinks.count;
    result_move(&driver->best, &driver->pass.result);
    return true;
}

/* Every retry, in the order in which they are tried. */
static bool ask_again(Driver *driver, Need need)
{
    const bool kept = need == NEED_NOTHING && keep_if_better(driver);
    if (task_is_declared(driver->task))
        return false;
    if ((need == NEED_OTHER_CIRCLE && ask_other_circle(driver)) ||
        (need == NEED_CLOSER_PATH && ask_closer_path(driver)) ||
        (need == NEED_CLOSER_EDGE && ask_closer_edge(driver)) || (kept && ask_fewer_corners(driver)))
        return true;
    if (driver->error->status == SC_NO_MEMORY)
        return false;
    const bool unproven = need != NEED_NOTHING && need != NEED_OTHER_INPUT;
    return (unproven && (ask_plainer_path(driver) || ask_plainer_outline(driver))) || ask_wider_arcs(driver);
}

static bool warn_if_as_scanned(const Driver *driver, ScFit *fit)
{
    const ScPoint at = driver->first_miss;
    return driver->rounds_as_scanned == 0 ||
           warning_add(fit, SC_WARNING_NOISE, at,
                       "the scan has detail below the smallest feature that is too dense to leave out, so the path "
                       "follows every point there; the first such place is at (%.3f, %.3f)",
                       at.x, at.y);
}

static bool explain_rejection(const Driver *driver)
{
    if (!driver->task->constraints.circle && driver->rounds_as_scanned < MOST_ROUNDS_AS_SCANNED)
        return error_within(driver->error, "no path could be proven to follow the scan");
    driver->error->status = SC_REFUSED;
    if (driver->task->constraints.circle)
        return error_within(driver->error, "the contour is declared a circle, but is none");
    return error_within(driver->error, "the scan is too ragged; raise the tolerance or the smallest feature");
}

static bool choose_result(Driver *driver, FitResult *result)
{
    FitResult *best = &driver->best, *tight = &driver->tight;
    if (driver->error->status == SC_NO_MEMORY)
        return false;
    if (tight->fit.segments &&
        (!best->fit.segments || has_radius_below(&best->fit, driver->task->constraints.avoid_radius) ||
         best->fit.warning_count > tight->fit.warning_count))
        best = tight;
    if (!best->fit.segments)
        return driver->error->status == SC_UNVERIFIED && explain_rejection(driver);
    if (!doubt_if_nearly_closed(driver->task->contour, &best->fit, &best->doubts) ||
        !warn_if_as_scanned(driver, &best->fit))
        return error_no_memory(driver->error);
    result_move(result, best);
    return true;
}

bool driver_fit(const FitTask *task, FitResult *result, size_t *passes, ScError *error)
{
    Driver driver = {.task = task, .error = error};
    *passes = 0;
    error->status = SC_OK;
    for (bool again = ask_first_pass(&driver); again && *passes < SC_MAX_PASSES; ++*passes)
        again = ask_again(&driver, pass_run(&driver.pass, task, &driver.demands, error));

    const bool done = choose_result(&driver, result);
    pass_drop_all(&driver.pass);
    result_free(&driver.best);
    result_free(&driver.tight);
    free(driver.demands.declined.corners.items);
    free(driver.demands.as_scanned.items);
    return done;
}
