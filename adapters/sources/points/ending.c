/* A point file does not say where it ends, so one that was cut short still reads. These are the signs of it. */
#include "adapters/sources/points/rows.h"

#include "adapters/sources/points/track.h"

static const char fewer_points[] = "it has fewer points than it announces";

static bool is_closed_by_bulge(const Rows *rows)
{
    return rows->third == THIRD_BULGE && rows->items[rows->count - 1].third != 0;
}

static Track first_track(const Rows *rows, const Scan *scan)
{
    const Row *first = rows->items;
    while (first->stray)
        first++;
    return track_of(first, scan->contours.items[0].count);
}

static Track last_track(const Rows *rows, const Scan *scan)
{
    const size_t count = scan->contours.items[scan->contours.count - 1].count;
    const Row *end = rows->items + rows->count;
    while (end[-1].stray)
        end--;
    return track_of(end - count, count);
}

static const char *sign_in_outlines(const Rows *rows, const PointOptions *options, const Scan *scan, bool mid_line)
{
    const Track last = last_track(rows, scan), first = first_track(rows, scan);
    if (mid_line && !track_is_closed(&last))
        return SOURCE_MID_LINE;
    if (track_may_be_closed(&last) || rows->closed || is_closed_by_bulge(rows))
        return NULL;
    if (rows->announced > rows->count_read)
        return fewer_points;
    if (options->closure == SC_CLOSURE_CLOSED ||
        (options->closure == SC_CLOSURE_DETECT && scan->contours.count > 1 && track_may_be_closed(&first)))
        return "its last contour stops far from its start";
    return NULL;
}

const char *rows_sign_of_early_end(const Rows *rows, const PointOptions *options, const Scan *scan, bool mid_line)
{
    if (scan->contours.count > 0)
        return sign_in_outlines(rows, options, scan, mid_line);
    return mid_line ? SOURCE_MID_LINE : rows->announced > rows->count_read ? fewer_points : NULL;
}
