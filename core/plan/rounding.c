#include "core/plan/rounding.h"

#include <float.h>

#include "core/base/error.h"
#include "core/geometry/curves.h"

/* The budget is one step at least: an end moves by up to 0.71 of one. Three steps spare nearly every arc a split, and
 * are taken if that costs at most a tenth of the tolerance. A hundredth is always taken, to keep down the number of
 * lines that stand for a flat arc. */
static const double AMPLE_STEPS = 3;
static const double AMPLE_SHARE = 0.1;
static const double LEAST_SHARE = 0.01;
static const double MOST_SHARE = 0.5; /* the rest is for the scan's noise and the fit */

/* Enough to pass smooth junctions at speed. At a corner the machine all but stops, whatever it is allowed. */
static const double BLEND_SHARE = 0.02;

/* An arc with less between its ends could have them swapped by the controller's arithmetic, and gain a full turn. */
static const double LEAST_CHORD = 0.02; /* mm */
static const double LEAST_CHORD_STEPS = 4;
static const double LEAST_CHORD_ERRORS = 16; /* in units of Budget.arithmetic */
static const double LEAST_SWEEP = 1e-3;      /* radians */

/* A longer arc is halved where full circles are unsafe, as a small shift of either end could lose it a full turn. */
static const double MOST_SWEEP = 1.5 * PI;

static const double MISMATCH_ERRORS = 1.5; /* of Budget.arithmetic: what the controller may add to a mismatch */

enum {
    MOST_HALVINGS = 64,             /* each quarters an arc's height, so a line fits long before */
    MOST_MOVES = 2 * SC_MAX_POINTS, /* a segment and a join for each point of the largest scan; bounds the memory */
};

typedef struct {
    const Precision *precision;
    double budget, least_chord, most_mismatch;
    bool full_circles, lines_only;
    Plan *out;
} Rounder;

double rounding_blend(double step, double tolerance)
{
    return step * fmax(1, round(BLEND_SHARE * tolerance / step));
}

bool rounding_budget(const Precision *precision, double tolerance, double reach, Budget *budget, ScError *error)
{
    const double ample = fmin(AMPLE_STEPS * precision->step, AMPLE_SHARE * tolerance);
    budget->rounding = fmax(precision->step, fmax(ample, LEAST_SHARE * tolerance));
    budget->arithmetic = precision->single_floats ? FLT_EPSILON * (reach + precision->max_radius) : 0;
    budget->blending = precision->blends ? rounding_blend(precision->step, tolerance) : 0;
    const double least = (budget->rounding + budget->arithmetic + budget->blending) / MOST_SHARE;
    budget->lines_only = precision->chord_error > 0 && least + precision->chord_error / MOST_SHARE > tolerance;
    budget->blending += budget->lines_only ? 0 : precision->chord_error;
    if (least <= tolerance * (1 + FLT_EPSILON))
        return true;
    if (budget->arithmetic > budget->rounding)
        return error_set(
            error, SC_REFUSED,
            "the controller's 32-bit numbers have a resolution of %.2g mm here, too coarse for a tolerance "
            "of %g mm",
            budget->arithmetic, tolerance);
    /* The advice is rounded up to the three digits that are printed, or it would be refused in turn. */
    double digit = 1;
    while (digit > least / 100)
        digit /= 10;
    return error_set(
        error, SC_REFUSED,
        "a resolution of %g mm is too coarse for a tolerance of %g mm: give a tolerance of %.3g mm or more, "
        "or a finer resolution if the controller takes one",
        precision->step, tolerance, ceil(least / digit * (1 - FLT_EPSILON / 2)) * digit);
}

static ScPoint snap(const Rounder *rounder, ScPoint point)
{
    const double step = rounder->precision->step;
    return (ScPoint){round(point.x / step) * step, round(point.y / step) * step};
}

static bool add_line(const Rounder *rounder, ScPoint start, ScPoint end)
{
    return vec_equal(start, end) || plan_add_segment(rounder->out, (ScSegment){.start = start, .end = end});
}

/* The farthest that a cutter gets from `arc` when it runs on either radius of `rounded`, or between them. */
static double radial_error(const Arc *arc, ScPoint center, const ScSegment *rounded)
{
    const double radius = 1 / fabs(arc->curvature);
    const double shift = vec_distance(center, rounded->center);
    double farthest = fmax(vec_distance(arc->start, rounded->center), vec_distance(arc->end, rounded->center));
    const double opposite = arc_along(arc, vec_add(center, vec_sub(center, rounded->center)));
    if (opposite >= 0 && opposite <= arc->length)
        farthest = radius + shift;
    const double to_start = vec_distance(rounded->start, rounded->center);
    const double to_end = vec_distance(rounded->end, rounded->center);
    return fmax(farthest - fmin(to_start, to_end), fmax(to_start, to_end) - arc_distance(arc, rounded->center));
}

/* Tries the grid points around the true centre, and around the nearest point that is equally far from both rounded
 * ends. False if none is within the budget. */
static bool choose_center(const Rounder *rounder, const Arc *arc, double budget, ScSegment *rounded)
{
    const ScPoint center = arc_center(arc);
    ScPoint seeds[2] = {center, center};
    if (!vec_equal(rounded->start, rounded->end)) {
        const ScPoint along = vec_unit(vec_sub(rounded->end, rounded->start));
        const ScPoint middle = vec_scale(vec_add(rounded->start, rounded->end), 0.5);
        seeds[0] = vec_step(center, along, vec_dot(vec_sub(middle, center), along));
    }
    double least = INFINITY;
    ScSegment tried = *rounded;
    for (int i = 0; i < 2 * 9; i++) {
        const ScPoint neighbour = {i % 3 - 1, (int)(i / 3 % 3) - 1};
        tried.center = snap(rounder, vec_step(seeds[i / 9], neighbour, rounder->precision->step));
        const double mismatch = segment_mismatch(&tried);
        if (mismatch > rounder->most_mismatch || mismatch >= least)
            continue;
        const double cost = radial_error(arc, center, &tried) + mismatch;
        if (cost < least) {
            least = cost;
            rounded->center = tried.center;
        }
    }
    return least <= budget;
}

static bool is_safe_arc(const Rounder *rounder, const Arc *arc, const ScSegment *rounded)
{
    const double max_radius = rounder->precision->max_radius;
    const double radius = 1 / fabs(arc->curvature);
    const double sweep = curve_sweep(arc);
    if (rounder->lines_only || sweep < LEAST_SWEEP || (sweep > MOST_SWEEP && !rounder->full_circles) ||
        (max_radius > 0 && radius > max_radius - rounder->budget))
        return false;
    const bool full_circle = sweep > PI && vec_equal(arc->start, arc->end);
    return (full_circle ? radius : vec_distance(rounded->start, rounded->end)) >= rounder->least_chord;
}

static bool fits_as_line(const Rounder *rounder, const Arc *arc, const ScSegment *rounded)
{
    const double height = 2 * pow(trig_sin(curve_sweep(arc) / 4), 2) / fabs(arc->curvature);
    const double moved = fmax(vec_distance(arc->start, rounded->start), vec_distance(arc->end, rounded->end));
    return height + moved <= rounder->budget;
}

/* An arc of less than twice the largest radius is nearer to one of that radius than to its chord, so it takes fewer of
 * those to stand for it. Just over the limit it takes far fewer. */
static Arc within_max_radius(const Rounder *rounder, const Arc *arc)
{
    const double largest = rounder->precision->max_radius - 2 * rounder->budget;
    const double bend = fabs(arc->curvature) * largest, sine = vec_distance(arc->start, arc->end) / (2 * largest);
    if (bend >= 1 || bend <= 0.5 || curve_sweep(arc) > PI / 4)
        return *arc;
    return arc_from_sweep(arc->start, arc->end, copysign(2 * trig_atan2(sine, sqrt(1 - sine * sine)), arc->curvature));
}

static bool fits_as_arc(const Rounder *rounder, const Arc *arc, ScSegment *rounded)
{
    const Arc written = within_max_radius(rounder, arc);
    const double budget = rounder->budget - vec_distance(curve_middle(arc), curve_middle(&written));
    return budget > 0 && is_safe_arc(rounder, &written, rounded) && choose_center(rounder, &written, budget, rounded);
}

/* As an arc if that is safe, or else as a line if that is near enough, or else as two halves in the same way. */
static bool add_arc(const Rounder *rounder, const Arc *whole)
{
    Arc pending[MOST_HALVINGS];
    size_t count = 0;
    pending[count++] = *whole;
    while (count > 0) {
        const Arc arc = pending[--count];
        ScSegment rounded = {snap(rounder, arc.start), snap(rounder, arc.end), {0, 0}, arc.curvature > 0 ? 1 : -1};
        if (fits_as_arc(rounder, &arc, &rounded)) {
            if (!plan_add_segment(rounder->out, rounded))
                return false;
        } else if (fits_as_line(rounder, &arc, &rounded) || count + 2 > MOST_HALVINGS) {
            if (!add_line(rounder, rounded.start, rounded.end))
                return false;
        } else {
            pending[count++] = curve_slice(&arc, arc.length / 2, arc.length);
            pending[count++] = curve_slice(&arc, 0, arc.length / 2);
        }
    }
    return true;
}

/* *written is how many segments they became. */
static bool add_rounded(const Rounder *rounder, const ScSegment *segments, size_t count, size_t *written)
{
    const size_t before = rounder->out->segments.count;
    for (size_t i = 0; i < count; i++) {
        const Arc arc = arc_from_segment(&segments[i]);
        if (segments[i].direction == 0 ? !add_line(rounder, snap(rounder, arc.start), snap(rounder, arc.end))
                                       : !add_arc(rounder, &arc))
            return false;
    }
    *written = rounder->out->segments.count - before;
    return true;
}

static bool round_cut(Rounder *rounder, const Plan *plan, const Cut *cut, ScError *error)
{
    /* Compensation moves a full circle's start and end apart, and the controller may then skip it. */
    rounder->full_circles = rounder->precision->full_circles && cut->kerf_side == 0;
    if (!plan_begin_cut(rounder->out, *cut))
        return error_no_memory(error);
    Cut *rounded = &rounder->out->cuts.items[rounder->out->cuts.count - 1];
    const ScSegment *path = cut_path(plan, cut);
    size_t path_count;
    if (!add_rounded(rounder, path - cut->lead_in, cut->lead_in, &rounded->lead_in) ||
        !add_rounded(rounder, path, cut_path_count(cut), &path_count) ||
        !add_rounded(rounder, path + cut_path_count(cut), cut->lead_out, &rounded->lead_out))
        return error_no_memory(error);
    if (rounder->out->segments.count > MOST_MOVES)
        return error_refuse_at(
            error, path->start,
            "with contour %zu the program passes the limit of %d moves: arcs that are too flat for the controller are "
            "written as many short moves, so raise the tolerance or split the job",
            cut->contour + 1, MOST_MOVES);
    return path_count > 0 ||
           error_refuse_at(error, path->start, "contour %zu, at (%.3f, %.3f), is smaller than the resolution of %g mm",
                           cut->contour + 1, path->start.x, path->start.y, rounder->precision->step);
}

bool plan_round(Plan *plan, const Precision *precision, const Budget *budget, ScError *error)
{
    Plan out = {0};
    Rounder rounder = {
        .precision = precision,
        .budget = budget->rounding,
        .least_chord =
            fmax(LEAST_CHORD, fmax(LEAST_CHORD_STEPS * precision->step, LEAST_CHORD_ERRORS * budget->arithmetic)),
        .most_mismatch =
            precision->max_mismatch > 0 ? precision->max_mismatch - MISMATCH_ERRORS * budget->arithmetic : INFINITY,
        .lines_only = budget->lines_only,
        .out = &out,
    };
    for (size_t c = 0; c < plan->cuts.count; c++) {
        if (!round_cut(&rounder, plan, &plan->cuts.items[c], error)) {
            plan_free(&out);
            return false;
        }
    }
    const Plan before = {.cuts = plan->cuts, .segments = plan->segments};
    plan->cuts = out.cuts;
    plan->segments = out.segments;
    out = before;
    plan_free(&out);
    return true;
}
