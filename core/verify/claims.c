#include "core/verify/claims.h"

#include <assert.h>
#include <stdint.h>
#include <stdlib.h>

#include "core/base/error.h"
#include "core/verify/bridges.h"
#include "core/verify/track.h"

/* A corner may stand off the points on either side by this many of their steps, of the blur and of the tolerance: the
 * tip of a thin wedge lies well beyond the last points that can be told apart. */
#define CORNER_REACH_STEPS 10.0
#define CORNER_REACH_BLURS 4.0
#define CORNER_REACH_TOLERANCES 10.0
/* In tolerances: a second pass over an edge has drifted, and has its own noise. */
#define RETRACE_REACH 4.0
/* In tolerances: how far from a burr the operator may have pointed at it. */
#define NAMED_BURR_REACH 100.0
#define ROUNDING 1e-9

enum {
    NEARBY_CORNERS = 16, /* looked at about a blurred point */
    SEARCH_STEPS = 64    /* legs looked at for each retraced point and each leg, on average; keeps the time linear */
};

/* The nearest kept point from `index` on, or null. */
static const ScPoint *kept_from(const ScContour *contour, const ScFit *fit, size_t index, bool forward)
{
    const size_t last = contour->count - 1;
    for (size_t steps = 0; steps <= last; steps++) {
        if (is_on_edge(fit->roles[index]))
            return &contour->points[index];
        if (index != (forward ? last : 0))
            index = forward ? index + 1 : index - 1;
        else if (fit->closed)
            index = last - index;
        else
            break;
    }
    return NULL;
}

/* From a point to the farther of its kept neighbours in the scan, repeats aside. */
static double longer_step(const ScContour *contour, const ScFit *fit, size_t index)
{
    const size_t count = contour->count;
    double longest = 0;
    for (int forward = 0; forward < 2; forward++) {
        double step = 0;
        for (size_t i = index, steps = 0; step == 0 && steps < count; steps++) {
            if (!fit->closed && i == (forward ? count - 1 : 0))
                break;
            i = (forward ? i + 1 : i + count - 1) % count;
            step = is_on_edge(fit->roles[i]) ? span_between(contour->points[index], contour->points[i]) : 0;
        }
        longest = fmax(longest, step);
    }
    return longest;
}

static bool corner_is_near_gap(const Evidence *evidence, const ScCorner *corner)
{
    const ScContour *contour = evidence->contour;
    const ScOptions *options = evidence->options;
    const ScFit *fit = evidence->fit;
    assert(contour->points);
    const bool at_end = corner->after + 1 == contour->count;
    const ScPoint *before = kept_from(contour, fit, corner->after, false);
    const ScPoint *after =
        at_end && !fit->closed ? NULL : kept_from(contour, fit, at_end ? 0 : corner->after + 1, true);
    before = before ? before : &contour->points[0];
    after = after ? after : &contour->points[contour->count - 1];
    const double step = fmax(longer_step(contour, fit, (size_t)(before - contour->points)),
                             longer_step(contour, fit, (size_t)(after - contour->points)));
    const double reach = CORNER_REACH_STEPS * fmax(span_between(*before, *after), step) +
                         CORNER_REACH_BLURS * fmax(options->corner_blur, evidence->min_feature) +
                         CORNER_REACH_TOLERANCES * options->tolerance;
    return span_between(corner->at, *before) <= reach && span_between(corner->at, *after) <= reach;
}

static bool corners_are_fair(const Evidence *evidence, ScError *error)
{
    const ScFit *fit = evidence->fit;
    for (size_t i = 0; i < fit->corner_count; i++) {
        const ScCorner *corner = &fit->corners[i];
        if (corner->after >= evidence->contour->count || (i > 0 && corner->after < fit->corners[i - 1].after))
            return error_set(error, SC_UNVERIFIED, "corner %zu is out of scan order", i + 1);
        if (!corner_is_near_gap(evidence, corner))
            return error_set(error, SC_UNVERIFIED, "the corner at (%.3f, %.3f) is far from the points beside it",
                             corner->at.x, corner->at.y);
    }
    return true;
}

/* Looks about corner `near`, and leaves in *found the one that the point is within the blur of. */
static bool is_within_blur(const ScFit *fit, size_t near, ScPoint point, double blur, size_t *found)
{
    const size_t count = fit->corner_count;
    for (size_t step = 0; step < NEARBY_CORNERS && step < count; step++) {
        const size_t index = (step % 2 ? near + count - (step + 1) / 2 : near + step / 2) % count;
        if (span_between(point, fit->corners[index].at) <= blur * (1 + ROUNDING)) {
            *found = index;
            return true;
        }
    }
    return false;
}

static bool roles_are_fair(const ScContour *contour, const ScOptions *options, const ScFit *fit, ScError *error)
{
    const double blur = options->corner_blur;
    /* The corners of a second pass are not where scan order puts them, but they follow the last that was found. */
    size_t spikes = 0, next = 0, found = 0;
    for (size_t i = 0; i < contour->count; i++) {
        if (is_on_edge(fit->roles[i]) || fit->roles[i] == SC_POINT_RETRACED || fit->roles[i] == SC_POINT_BURR)
            continue;
        while (next < fit->corner_count && fit->corners[next].after < i)
            next++;
        if (fit->roles[i] == SC_POINT_SPIKE)
            spikes++;
        else if (fit->roles[i] != SC_POINT_BLURRED || !(is_within_blur(fit, next, contour->points[i], blur, &found) ||
                                                        is_within_blur(fit, found, contour->points[i], blur, &found)))
            return error_set(error, SC_UNVERIFIED, "point %zu is set aside, but is not within the blur of a corner", i);
    }
    if ((double)spikes > fmax(1, options->max_spike_share * (double)contour->count))
        return error_set(error, SC_UNVERIFIED, "%zu of %zu points are set aside as spikes, which is too many", spikes,
                         contour->count);
    return true;
}

/* Two points in a row are a feature. With a smallest feature every point counts in the medians. */
static bool spikes_are_single(const Evidence *evidence, ScError *error)
{
    const ScPoint *points = evidence->contour->points;
    const unsigned char *roles = evidence->fit->roles;
    for (size_t i = 0; i < evidence->contour->count; i++)
        if (roles[i] == SC_POINT_SPIKE &&
            (evidence->min_feature > 0 || (i > 0 && roles[i - 1] == SC_POINT_SPIKE &&
                                           span_between(points[i - 1], points[i]) > evidence->options->tolerance)))
            return error_set(error, SC_UNVERIFIED, "point %zu is set aside, but cannot be a spike", i);
    return true;
}

/* A stretch that was measured twice leaves no gap when one pass is set aside: the points on either side of that pass
 * are about as close as its own. */
static bool retraces_leave_no_gap(const Evidence *evidence, ScError *error)
{
    const ScPoint *points = evidence->contour->points;
    const unsigned char *roles = evidence->fit->roles;
    const size_t count = evidence->contour->count;
    for (size_t before = 0; before + 1 < count; before++) {
        if (roles[before] == SC_POINT_RETRACED || roles[before + 1] != SC_POINT_RETRACED)
            continue;
        size_t after = before + 1;
        double step = span_between(points[before], points[after]);
        while (after + 1 < count && roles[after] == SC_POINT_RETRACED) {
            step = fmax(step, span_between(points[after], points[after + 1]));
            after++;
        }
        if (roles[after] != SC_POINT_RETRACED &&
            span_between(points[before], points[after]) > 2 * (step + RETRACE_REACH * evidence->options->tolerance))
            return error_set(error, SC_UNVERIFIED,
                             "points %zu to %zu are set aside as measured twice, but no other pass covers them",
                             before + 1, after - 1);
    }
    return true;
}

/* Merging two passes puts points between neighbours, so it makes no step much longer than the scan's own, or than
 * the blur on both sides of a corner. */
static bool order_is_fair(const ScContour *contour, const ScOptions *options, const ScFit *fit, ScError *error)
{
    size_t last = SIZE_MAX;
    for (size_t i = 0; i < fit->order_count + fit->closed; i++) {
        const size_t index = fit->order[i < fit->order_count ? i : 0];
        if (index >= contour->count + fit->corner_count ||
            (index < contour->count && !is_on_edge(fit->roles[index]) && fit->roles[index] != SC_POINT_BURR))
            return error_set(error, SC_UNVERIFIED, "the fit's order names %zu, which is no kept point or corner",
                             index);
        if (index >= contour->count)
            continue;
        const double reach = RETRACE_REACH * options->tolerance + 2 * options->corner_blur;
        if (last != SIZE_MAX && index != last + 1 &&
            span_between(contour->points[last], contour->points[index]) >
                fmax(longer_step(contour, fit, last), longer_step(contour, fit, index)) + reach)
            return error_set(error, SC_UNVERIFIED, "the fit's order jumps from point %zu to point %zu", last, index);
        last = index;
    }
    return true;
}

/* An order that named a stretch twice would excuse a path that cuts it twice. */
static bool order_is_single(const ScContour *contour, const ScFit *fit, ScError *error)
{
    bool *named = calloc(contour->count + fit->corner_count + 1, sizeof *named);
    if (!named)
        return error_no_memory(error);
    size_t i = 0;
    for (; i < fit->order_count && !named[fit->order[i]]; i++)
        named[fit->order[i]] = true;
    free(named);
    return i == fit->order_count || error_set(error, SC_UNVERIFIED, "the fit's order names %zu twice", fit->order[i]);
}

size_t claims_named_burr(const Evidence *evidence, size_t first)
{
    const ScContour *contour = evidence->contour;
    const ScConstraints *constraints = evidence->constraints;
    size_t count = 0;
    double size = 0;
    for (; first + count < contour->count && evidence->fit->roles[first + count] == SC_POINT_BURR; count++)
        size = fmax(size, span_between(contour->points[first], contour->points[first + count]));
    for (size_t i = 0; i < constraints->leave_out_count; i++)
        if (span_between(constraints->leave_out[i], contour->points[first]) <=
            size + NAMED_BURR_REACH * evidence->options->tolerance)
            return count;
    return 0;
}

/* With a smallest feature, burrs and ragged points count in the medians, so that calling them so gains nothing. */
static bool left_out_is_allowed(const Evidence *evidence, ScError *error)
{
    const unsigned char *roles = evidence->fit->roles;
    for (size_t i = 0; evidence->min_feature == 0 && i < evidence->contour->count; i++) {
        const size_t named = roles[i] == SC_POINT_BURR ? claims_named_burr(evidence, i) : 0;
        if (named > 0)
            i += named - 1;
        else if (roles[i] == SC_POINT_BURR || roles[i] == SC_POINT_RAGGED)
            return error_set(error, SC_UNVERIFIED, "point %zu is left out, but no smallest feature is set", i);
    }
    return true;
}

bool claims_are_fair(const Evidence *evidence, ScError *error)
{
    const ScContour *contour = evidence->contour;
    const ScOptions *options = evidence->options;
    const ScFit *fit = evidence->fit;
    return corners_are_fair(evidence, error) && roles_are_fair(contour, options, fit, error) &&
           spikes_are_single(evidence, error) && retraces_leave_no_gap(evidence, error) &&
           left_out_is_allowed(evidence, error) && bridges_are_fair(evidence, error) &&
           (!fit->order || fit->order_count == 0 ||
            (order_is_fair(contour, options, fit, error) && order_is_single(contour, fit, error)));
}

/* Looks outward from leg *hint for one within reach, and leaves the hint there. */
static bool find_leg(const Legs *legs, ScPoint point, double reach, size_t *hint, size_t *budget)
{
    for (size_t step = 0; *budget > 0 && step < legs->count; step++, --*budget) {
        const size_t index = (step % 2 ? *hint + (step + 1) / 2 : *hint + legs->count - step / 2) % legs->count;
        if (leg_distance(&legs->items[index], point) <= reach) {
            *hint = index;
            return true;
        }
    }
    return false;
}

bool claims_retrace_path(const Evidence *evidence, const unsigned char *roles, const Legs *legs, ScError *error)
{
    const ScContour *contour = evidence->contour;
    const ScFit *fit = evidence->fit;
    const double tolerance = evidence->options->tolerance, reach = RETRACE_REACH * tolerance + evidence->min_feature;
    size_t hint = 0, budget = SEARCH_STEPS * (contour->count + legs->count);
    for (size_t i = 0; i < contour->count; i++) {
        const ScPoint point = contour->points[i];
        if (fit->roles[i] == SC_POINT_RETRACED && !find_leg(legs, point, reach, &hint, &budget))
            return error_set(error, SC_UNVERIFIED,
                             "point %zu at (%.3f, %.3f) is set aside as measured twice, but the path does not pass it",
                             i, point.x, point.y);
        if (fit->order && roles[i] == SC_POINT_KEPT && !find_leg(legs, point, tolerance, &hint, &budget))
            return error_set(error, SC_UNVERIFIED, "the path misses point %zu at (%.3f, %.3f)", i, point.x, point.y);
    }
    for (size_t i = 0; fit->order && i < fit->corner_count; i++)
        if (!find_leg(legs, fit->corners[i].at, tolerance, &hint, &budget))
            return error_set(error, SC_UNVERIFIED, "the path misses corner %zu", i + 1);
    return true;
}
