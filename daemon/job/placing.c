#include "daemon/job/placing.h"

#include <stdlib.h>

#include "adapters/drawn/drawn.h"
#include "core/base/error.h"

static const double ELLIPSE_SHARE = 0.25; /* of what a drawing's own curves have left of the tolerance */

static void move(const Frame *frame, ScPoint *points, size_t count)
{
    frame_apply(frame, points, count, points);
}

static void move_backdrop(const Frame *frame, Backdrop *backdrop)
{
    ScPoint centres[] = {backdrop->origin, vec_add(backdrop->origin, backdrop->column_step),
                         vec_add(backdrop->origin, backdrop->row_step)};
    move(frame, centres, 3);
    backdrop->origin = centres[0];
    backdrop->column_step = vec_sub(centres[1], centres[0]);
    backdrop->row_step = vec_sub(centres[2], centres[0]);
}

static void move_contour(const Frame *frame, Scan *scan, size_t index)
{
    const ScContour *contour = &scan->contours.items[index];
    move(frame, (ScPoint *)contour->points, contour->count);
    double *bulges = scan_facts(scan, index)->bulges;
    for (size_t i = 0; bulges && frame->mirror && i < contour->count; i++)
        bulges[i] = -bulges[i];
}

static void place_scan(const Frame *frame, Scan *scan)
{
    for (size_t c = 0; c < scan->contours.count; c++)
        move_contour(frame, scan, c);
    for (size_t i = 0; i < scan->doubts.count; i++)
        move(frame, &scan->doubts.items[i].at, 1);
    for (size_t i = 0; i < scan->omissions.count; i++)
        move(frame, &scan->omissions.items[i].at, 1);
    move_backdrop(frame, &scan->backdrop);
    scan->corner_blur *= frame_largest_scale(frame);
    scan->curve_error *= frame_largest_scale(frame);
    scan->pitch *= frame_largest_scale(frame);
}

static Affine affine_of(const Frame *frame)
{
    ScPoint points[] = {{1, 0}, {0, 1}, {0, 0}};
    move(frame, points, 3);
    return (Affine){vec_sub(points[0], points[2]), vec_sub(points[1], points[2]), points[2]};
}

/* From the contour as it was before the move. */
static bool redraw_arcs(const Affine *map, double tolerance, const Scan *before, size_t index, Scan *scan,
                        ScError *error)
{
    Sides drawn = {0}, mapped = {0};
    double reached;
    bool closed, done = drawn_sides(before, index, &drawn, &closed) || error_no_memory(error);
    for (size_t i = 0; done && i < drawn.count; i++)
        done = sides_add_mapped(&drawn.items[i], map, tolerance, &mapped, error) ||
               error_within(error, "contour %zu in the machine's frame", index + 1);
    done = done && (mapped.count == 0 || drawn_set_contour(scan, index, &mapped, closed, tolerance, &reached) ||
                    error_no_memory(error));
    free(drawn.items);
    free(mapped.items);
    return done;
}

bool scan_to_machine(const Frame *frame, double tolerance, Scan *scan, ScError *error)
{
    bool has_arcs = false;
    for (size_t c = 0; c < scan->contours.count; c++)
        has_arcs |= scan_facts(scan, c)->bulges != NULL;
    const bool redraws = has_arcs && !frame_is_conformal(frame) && tolerance >= SC_MIN_TOLERANCE;
    const Affine map = affine_of(frame);
    Scan before = {0};
    bool done = !redraws || scan_copy(scan, &before) || error_no_memory(error);
    place_scan(frame, scan);
    const double share = redraws ? ELLIPSE_SHARE * (tolerance - scan->curve_error) : 0;
    for (size_t c = 0; done && c < before.contours.count; c++)
        done = !scan_facts(scan, c)->bulges || redraw_arcs(&map, share, &before, c, scan, error);
    scan->curve_error += share;
    scan_free(&before);
    return done;
}
