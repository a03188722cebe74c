#include "adapters/sources/points/seams.h"

#include "core/geometry/chord.h"

enum {
    FEWEST_IN_RING = 8, /* evenly spaced points; fewer are a polygon's corners, whose steps say nothing */
    FEWEST_IN_POLYGON = 3,
    FEW_VERTICES = 24, /* a path with more is not only a polygon's corners */
    SPECK_ROWS = 48,   /* fewer may pass for a ring by chance */
    ROWS_AHEAD = 3,    /* that must all leave the path; fewer may be spikes */
};

/* In the path's mean steps. */
static const double CLOSED_GAP = 1.5;  /* the step back to the start is one like the others */
static const double NEARLY_CLOSED = 4; /* the scan may have missed the corner in which it started */
static const double JUMP = 4;
static const double FAR_JUMP = 8;

/* What a contour is like. */
static const double EVEN_SHARE = 0.6;   /* of its length is in ordinary steps; less is a drawing with long sides */
static const double GAP_SHARE = 0.1;    /* of its length: the longest gap that a scan may have lost at its start */
static const double LEAST_AREA = 0.002; /* of its squared size: a strip 500 times as long as wide */
static const double SMALL_SHARE = 0.01; /* of a size: so little counts as nothing */
static const double LIKE_A_SIDE = 1.3;  /* times the longest side; an arc of three points closes with 1.4 */
static const double MAYBE_A_SIDE = 3;   /* the base of a trapezium */

/* What a stylus at rest is like. */
static const double REVERSAL_SHARE = 0.35;  /* of the steps; scatter has a half to three quarters */
static const double RING_STEPS = 2.5;       /* across the smallest ring, an octagon */
static const double RESTING_STEPS = 10;     /* across the largest scatter */
static const double LEAST_RING_AREA = 0.04; /* of the squared length; a circle has 0.08 */
static const double DRIFT = 3;              /* mm that a resting hand may wander */
static const double SPECK = 1;              /* mm: wider than it trembles, and narrower than any cut */

/* What is far. A point that is nearer is a spike, and the fit's to judge. */
static const double LONGEST_SPIKE = 5;  /* mm */
static const double STRAY_SHARE = 0.08; /* of the outline's size */
static const double FAR_SHARE = 0.25;   /* of the file's diagonal */
static const double TURNS_BACK = -0.25; /* the cosine of about 105 degrees */

Track track_start(const Row *first)
{
    return (Track){.first = first, .count = 1, .gap = INFINITY};
}

void track_advance(Track *track)
{
    const Row *row = track->first + track->count;
    const ScPoint from = vec_sub(row[-1].at, track->first->at), to = vec_sub(row->at, track->first->at);
    const double step = vec_distance(from, to), distance = vec_length(to);
    track->length += step;
    track->roots += sqrt(step);
    track->longest = greater(track->longest, step);
    track->reversals += track->count > 1 && vec_dot(vec_sub(to, from), vec_sub(row[-1].at, row[-2].at)) < 0;
    track->area += vec_cross(from, to) / 2;
    if (distance > track->reach) {
        track->reach = distance;
        track->gap = INFINITY;
    } else if (distance < track->reach / 2 && distance <= track->gap) {
        track->gap = distance;
        track->gap_index = track->count;
    }
    track->count++;
}

Track track_of(const Row *first, size_t count)
{
    Track track = track_start(first);
    while (track.count < count)
        track_advance(&track);
    return track;
}

static const Row *last_of(const Track *track)
{
    return track->first + track->count - 1;
}

/* A mean on which a few gaps have little effect. */
static double mean_step(const Track *track)
{
    const double root = track->count > 1 ? track->roots / (double)(track->count - 1) : 0;
    return root * root;
}

/* Readings that scatter about one place, however evenly, are no contour. */
static bool is_at_rest(const Track *track)
{
    return track->count >= FEWEST_IN_RING &&
           ((double)track->reversals > REVERSAL_SHARE * (double)track->count ||
            track->reach < RING_STEPS * mean_step(track)) &&
           fabs(track->area) < LEAST_RING_AREA * track->length * track->length &&
           track->reach < greater(RESTING_STEPS * mean_step(track), DRIFT);
}

static bool is_even(const Track *track)
{
    return track->count >= FEWEST_IN_RING &&
           mean_step(track) * (double)(track->count - 1) >= EVEN_SHARE * track->length;
}

/* The longest of the next steps from `row`, forwards (1) or backwards (-1); infinite if there are too few. */
static double step_beside(const Row *row, ptrdiff_t direction, ptrdiff_t rows_there)
{
    double longest = 0;
    for (ptrdiff_t i = 0; i < ROWS_AHEAD && rows_there > ROWS_AHEAD; i++)
        longest = greater(longest, vec_distance(row[i * direction].at, row[(i + 1) * direction].at));
    return rows_there > ROWS_AHEAD ? longest : INFINITY;
}

static bool has_area(const Track *track)
{
    return track->count >= FEWEST_IN_POLYGON && !is_at_rest(track) &&
           fabs(track->area) > LEAST_AREA * track->reach * track->reach;
}

static bool is_within(ScPoint point, const Row *first, size_t count, double reach)
{
    for (size_t i = 1; i < count; i++) {
        if (chord_distance(point, first[i - 1].at, first[i].at) <= reach)
            return true;
    }
    return false;
}

static bool ends_at_start(const Track *track)
{
    return track->count > FEWEST_IN_POLYGON && vec_equal(last_of(track)->at, track->first->at) && has_area(track);
}

/* Whether it has come within so many steps of its start, and since then has only gone over its first rows again. */
static bool has_come_round(const Track *track, double steps)
{
    const size_t overrun = track->count - 1 - track->gap_index;
    /* Noise at either end lengthens the steps there as much as the gap. */
    const ptrdiff_t count = (ptrdiff_t)track->count;
    const double at_ends = greater(step_beside(track->first, 1, count), step_beside(last_of(track), -1, count));
    const double step = greater(mean_step(track), lesser(at_ends, JUMP * mean_step(track)));
    if (!is_even(track) || track->gap > steps * step || !has_area(track))
        return false;
    const size_t retraced = 2 * overrun + ROWS_AHEAD < track->gap_index ? 2 * overrun + ROWS_AHEAD : track->gap_index;
    return overrun == 0 || is_within(last_of(track)->at, track->first, retraced, step);
}

static double closing_side(const Track *track)
{
    return vec_distance(last_of(track)->at, track->first->at);
}

bool track_is_closed(const Track *track)
{
    const Row *last = last_of(track);
    return ends_at_start(track) ||
           (has_come_round(track, NEARLY_CLOSED) && vec_distance(last[-1].at, last->at) <= JUMP * mean_step(track));
}

bool track_may_be_closed(const Track *track)
{
    return has_area(track) &&
           (closing_side(track) <= LIKE_A_SIDE * track->longest || track->gap <= GAP_SHARE * track->length);
}

static bool is_separated(const Row *row)
{
    return row->new_id || row->after_text || row->blank_lines > row[-1].blank_lines || row->empty_rows > 0;
}

size_t rows_to_come_round(const Row *first, const Row *end)
{
    for (Track track = track_start(first); first + track.count < end && !is_separated(first + track.count);) {
        track_advance(&track);
        /* Giving up at the next jump keeps the time linear. */
        if (is_even(&track) ? track.longest > FAR_JUMP * mean_step(&track) : track.count >= FEW_VERTICES)
            break;
        if (ends_at_start(&track) || (track.gap_index + 1 == track.count && has_come_round(&track, CLOSED_GAP)))
            return track.count;
    }
    return 0;
}

Seams seams_of(const Rows *rows)
{
    const Bounds bounds = rows_bounds(rows->items, rows->count);
    Seams seams = {.end = rows->items + rows->count, .diagonal = vec_distance(bounds.least, bounds.most)};
    for (const Row *row = rows->items + 1; rows->count >= FEW_VERTICES && row < seams.end; row++) {
        if (!row->other_change)
            continue;
        const double step = fmin(step_beside(row - 1, -1, row - rows->items), step_beside(row, 1, seams.end - row));
        seams.column_is_no_id |=
            FAR_JUMP * step < seams.diagonal && vec_distance(row[-1].at, row->at) <= CLOSED_GAP * step;
    }
    return seams;
}

static Hint hint_before(const Row *row)
{
    return row->other_change                       ? HINT_COLUMN
           : row->after_comment || row->after_text ? HINT_COMMENT
           : row->after_invalid                    ? HINT_INVALID
                                                   : HINT_NONE;
}

/* Up to the next hint of the same kind, or to where it closes. */
static Track track_from(const Seams *seams, const Row *row, Hint hint)
{
    Track track = track_start(row);
    for (const Row *next = row + 1;
         next < seams->end && hint_before(next) != hint && !is_separated(next) && !ends_at_start(&track); next++)
        track_advance(&track);
    return track;
}

static bool is_far_from(const Row *row, const Row *first, size_t count)
{
    const Bounds bounds = rows_bounds(first, count);
    double length = 0;
    for (size_t i = 1; i < count; i++)
        length += vec_distance(first[i - 1].at, first[i].at);
    const double near = fmax(JUMP * length / (double)count, STRAY_SHARE * vec_distance(bounds.least, bounds.most));
    return !is_within(row->at, first, count, fmax(near, LONGEST_SPIKE));
}

/* Too few rows to show whether they scatter, and too near each other to be a contour. */
static bool is_speck(const Seams *seams, const Row *first, size_t count)
{
    if (count >= SPECK_ROWS)
        return false;
    const Bounds bounds = rows_bounds(first, count);
    return vec_distance(bounds.least, bounds.most) < lesser(SPECK, SMALL_SHARE * seams->diagonal);
}

/* A jump to a scanned outline that closes by itself. */
static Seam before_closed(const Seams *seams, const Track *track)
{
    const Row *row = last_of(track) + 1;
    if (vec_equal(track->first->at, seams->end[-1].at) ||
        !(vec_distance(row[-1].at, row->at) > JUMP * step_beside(row, 1, seams->end - row)))
        return SEAM_NONE;
    const bool far = vec_distance(row[-1].at, row->at) >
                     FAR_JUMP * greater(step_beside(row, 1, seams->end - row), is_even(track) ? mean_step(track) : 0);
    const size_t count = far || track->count < FEW_VERTICES ? rows_to_come_round(row, seams->end) : 0;
    if (count < FEWEST_IN_RING || is_speck(seams, row, count) || !is_far_from(row - 1, row, count))
        return SEAM_NONE;
    if (track->count == 1)
        return SEAM_STRAY_BEFORE;
    const bool has_closed = track->gap <= GAP_SHARE * track->length && track->count >= FEW_VERTICES;
    return has_area(track) && (hint_before(row) != HINT_NONE || has_closed) ? SEAM_SURE : SEAM_MAYBE;
}

/* The path includes the gap back to its start. */
static bool leaves_path(const Seams *seams, const Track *track, double reach)
{
    const Row *next = last_of(track) + 1;
    for (const Row *row = next; row < seams->end && row < next + ROWS_AHEAD && (row == next || !is_separated(row));
         row++) {
        if (chord_distance(row->at, next[-1].at, track->first->at) <= reach ||
            is_within(row->at, track->first, track->count, reach))
            return false;
    }
    return true;
}

/* A scan that lost some points just before its start, and then jumps far away. */
static bool leaves_with_gap(const Seams *seams, const Track *track, double jump)
{
    return is_even(track) && track->count >= FEW_VERTICES && track->gap_index + 1 == track->count &&
           track->gap <= GAP_SHARE * track->length && jump > 2 * track->gap &&
           jump > lesser(track->reach, FAR_SHARE * seams->diagonal);
}

/* Whether enough follows a closed track to be a contour, and not a footer or the end of a neck. */
static bool contour_follows(const Seams *seams, const Track *track, Hint hint)
{
    const Row *row = last_of(track) + 1;
    /* The first of the next rows may be a count or a spike. */
    const double next_step =
        lesser(step_beside(row, 1, seams->end - row), step_beside(row + 1, 1, seams->end - row - 1));
    if (next_step <= greater(CLOSED_GAP * mean_step(track), vec_distance(row[-1].at, row->at) / JUMP))
        return true;
    if (hint == HINT_NONE)
        return ends_at_start(track) && seams->end - row >= FEWEST_IN_POLYGON;
    return track_from(seams, row, hint).count >= FEWEST_IN_POLYGON;
}

static Seam after_closed(const Seams *seams, const Track *track, Hint hint)
{
    const Row *row = last_of(track) + 1;
    const double step = mean_step(track), jump = vec_distance(row[-1].at, row->at);
    const bool exact = ends_at_start(track),
               scanned = is_even(track) && track->count >= (exact ? FEW_VERTICES : FEWEST_IN_RING);
    const double least_jump = hint == HINT_COLUMN ? 0 : exact || hint != HINT_NONE ? CLOSED_GAP : JUMP;
    const bool nears_start = !exact && vec_distance(row->at, track->first->at) <= track->gap + step;
    if (!(jump > (scanned ? least_jump * step : 0)) || nears_start ||
        !(exact || has_come_round(track, NEARLY_CLOSED) || leaves_with_gap(seams, track, jump)) ||
        !leaves_path(seams, track, scanned && !exact && hint != HINT_COLUMN ? step : SMALL_SHARE * lesser(step, jump)))
        return SEAM_NONE;
    if (!exact && hint != HINT_COLUMN && jump < LONGEST_SPIKE &&
        track_from(seams, row, HINT_COLUMN).count < FEW_VERTICES)
        return SEAM_NONE; /* a burr or spike among its last points */
    if (row + 1 == seams->end || is_separated(row + 1)) {
        if (scanned && is_far_from(row, track->first, track->count))
            return SEAM_STRAY_AFTER;
        return !scanned || hint == HINT_COLUMN ? SEAM_SURE : SEAM_NONE;
    }
    if (vec_equal(track->first->at, seams->end[-1].at)) /* the file is one outline, which passes near its start */
        return exact ? SEAM_MAYBE : SEAM_NONE;
    const bool closed =
        exact || has_come_round(track, CLOSED_GAP) || (hint != HINT_NONE && track->count >= FEW_VERTICES);
    return closed && contour_follows(seams, track, hint) ? SEAM_SURE : SEAM_MAYBE;
}

static bool could_be_polygon(const Seams *seams, const Track *track, double longest_sides)
{
    return has_area(track) && track->reach > SMALL_SHARE * seams->diagonal &&
           closing_side(track) <= longest_sides * track->longest;
}

/* Chords that only share an end do not. */
static bool cross(ScPoint a, ScPoint b, ScPoint c, ScPoint d)
{
    return chord_side(c, a, b) * chord_side(d, a, b) < 0 && chord_side(a, c, d) * chord_side(b, c, d) < 0;
}

static bool crosses(ScPoint from, ScPoint to, const Track *track)
{
    for (const Row *row = track->first; row < last_of(track); row++) {
        if (cross(from, to, row[0].at, row[1].at))
            return true;
    }
    return false;
}

/* Whether the two as one polygon cross themselves, while each by itself does not. */
static bool cross_if_joined(const Track *a, const Track *b)
{
    const ScPoint a0 = a->first->at, a1 = last_of(a)->at, b0 = b->first->at, b1 = last_of(b)->at;
    if (crosses(a1, a0, a) || crosses(b1, b0, b) || crosses(a1, a0, b) || crosses(b1, b0, a))
        return false;
    return crosses(a1, b0, a) || crosses(a1, b0, b) || crosses(b1, a0, a) || crosses(b1, a0, b) ||
           cross(a1, b0, b1, a0);
}

/* Two polygons that do not repeat their first points lie one in the other, or side by side. */
static bool look_apart(const Track *a, const Track *b)
{
    const Bounds first = rows_bounds(a->first, a->count), second = rows_bounds(b->first, b->count);
    const Bounds inner_first = bounds_grow(first, -SMALL_SHARE * a->reach),
                 inner_second = bounds_grow(second, -SMALL_SHARE * b->reach);
    const double links = vec_distance(last_of(a)->at, b->first->at) + vec_distance(last_of(b)->at, a->first->at);
    return bounds_hold(&inner_first, &second) || bounds_hold(&inner_second, &first) ||
           closing_side(a) + closing_side(b) < links;
}

static Seam between_polygons(const Seams *seams, const Track *a, const Track *b, Hint hint)
{
    const bool plainly = could_be_polygon(seams, a, LIKE_A_SIDE) && could_be_polygon(seams, b, LIKE_A_SIDE);
    if (cross_if_joined(a, b) || seams->shown[hint] || (hint == HINT_COLUMN && plainly))
        return SEAM_SURE;
    return hint != HINT_COMMENT || look_apart(a, b) ? SEAM_MAYBE : SEAM_NONE;
}

/* After a track that has not closed. */
static Seam at_hint(const Seams *seams, const Track *track, Hint hint)
{
    const Row *row = last_of(track) + 1;
    const ScPoint jump = vec_sub(row->at, row[-1].at);
    const double before = step_beside(row - 1, -1, (ptrdiff_t)track->count),
                 after = step_beside(row, 1, seams->end - row);
    const bool is_id = hint == HINT_COLUMN && !seams->column_is_no_id;
    if (hint == HINT_COLUMN && !is_id)
        return SEAM_NONE;
    const double step = fmax(fmin(before, after), is_even(track) ? mean_step(track) : 0);
    const bool goes_on = !is_id && vec_length(jump) <= JUMP * step && FAR_JUMP * step < seams->diagonal;
    if (!goes_on && could_be_polygon(seams, track, MAYBE_A_SIDE)) {
        const Track next = track_from(seams, row, hint);
        if (could_be_polygon(seams, &next, MAYBE_A_SIDE))
            return between_polygons(seams, track, &next, hint);
    }
    if (seams->shown[hint] && has_area(track) &&
        (is_id || (!goes_on && (hint == HINT_COMMENT || vec_length(jump) > track->reach))))
        return SEAM_SURE;
    if (is_id && row + 1 == seams->end) /* a footer, unless it closes the outline */
        return vec_equal(row->at, track->first->at) ? SEAM_NONE : SEAM_MAYBE;
    if (is_id)
        return vec_length(jump) > FAR_JUMP * (track->count == 1 ? after : fmax(before, after)) ? SEAM_MAYBE : SEAM_NONE;
    const bool far = vec_length(jump) > fmax(FAR_JUMP * fmax(before, after), FAR_SHARE * seams->diagonal);
    return far && vec_dot(jump, vec_sub(row[-1].at, row[-1 - ROWS_AHEAD].at)) < TURNS_BACK * vec_length(jump) * before
               ? SEAM_MAYBE
               : SEAM_NONE;
}

Seam seam_after(Seams *seams, const Track *track)
{
    const Hint hint = hint_before(last_of(track) + 1);
    if (track->count > 1 && hint != HINT_COLUMN && (is_at_rest(track) || is_speck(seams, track->first, track->count)))
        return SEAM_NONE;
    Seam seam = track->gap < INFINITY ? after_closed(seams, track, hint) : SEAM_NONE;
    if (seam == SEAM_NONE && hint != HINT_NONE && !ends_at_start(track))
        seam = at_hint(seams, track, hint);
    if (seam != SEAM_SURE && seam != SEAM_STRAY_AFTER) {
        const Seam ahead = before_closed(seams, track);
        seam = ahead > seam ? ahead : seam;
    }
    seams->shown[hint] |= seam == SEAM_SURE;
    return seam;
}
