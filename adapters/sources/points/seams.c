#include "adapters/sources/points/seams.h"

#include "core/geometry/chord.h"

enum {
    SPECK_ROWS = 48, /* fewer may pass for a ring by chance */
};

static const double SMALL_SHARE = 0.01; /* of a size: so little counts as nothing */
static const double MAYBE_A_SIDE = 3;   /* the base of a trapezium */

static const double SPECK = 1; /* mm: wider than a stylus at rest trembles, and narrower than any cut */

static const double STRAY_SHARE = 0.08; /* of the outline's size: a row that is nearer may belong to it */
static const double TURNS_BACK = -0.25; /* the cosine of about 105 degrees */

Seams seams_of(const Rows *rows)
{
    const Bounds bounds = rows_bounds(rows->items, rows->count);
    Seams seams = {.end = rows->items + rows->count, .diagonal = vec_distance(bounds.least, bounds.most)};
    for (const Row *row = rows->items + 1; rows->count >= FEW_VERTICES && row < seams.end; row++) {
        if (!row->other_change)
            continue;
        const double step =
            fmin(rows_longest_step(row - 1, -1, row - rows->items), rows_longest_step(row, 1, seams.end - row));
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
         next < seams->end && hint_before(next) != hint && !row_is_separated(next) && !track_ends_at_start(&track);
         next++)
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
    return !rows_pass_within(row->at, first, count, fmax(near, LONGEST_SPIKE));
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
    const Row *row = track_last(track) + 1;
    if (vec_equal(track->first->at, seams->end[-1].at) ||
        !(vec_distance(row[-1].at, row->at) > JUMP * rows_longest_step(row, 1, seams->end - row)))
        return SEAM_NONE;
    const bool far =
        vec_distance(row[-1].at, row->at) > FAR_JUMP * greater(rows_longest_step(row, 1, seams->end - row),
                                                               track_is_even(track) ? track_mean_step(track) : 0);
    const size_t count = far || track->count < FEW_VERTICES ? rows_to_come_round(row, seams->end) : 0;
    if (count < FEWEST_IN_RING || is_speck(seams, row, count) || !is_far_from(row - 1, row, count))
        return SEAM_NONE;
    if (track->count == 1)
        return SEAM_STRAY_BEFORE;
    const bool has_closed = track->gap <= GAP_SHARE * track->length && track->count >= FEW_VERTICES;
    return track_has_area(track) && (hint_before(row) != HINT_NONE || has_closed) ? SEAM_SURE : SEAM_MAYBE;
}

/* The path includes the gap back to its start. */
static bool leaves_path(const Seams *seams, const Track *track, double reach)
{
    const Row *next = track_last(track) + 1;
    for (const Row *row = next; row < seams->end && row < next + ROWS_AHEAD && (row == next || !row_is_separated(row));
         row++) {
        if (chord_distance(row->at, next[-1].at, track->first->at) <= reach ||
            rows_pass_within(row->at, track->first, track->count, reach))
            return false;
    }
    return true;
}

/* A scan that lost some points just before its start, and then jumps far away. */
static bool leaves_with_gap(const Seams *seams, const Track *track, double jump)
{
    return track_is_even(track) && track->count >= FEW_VERTICES && track->gap_index + 1 == track->count &&
           track->gap <= GAP_SHARE * track->length && jump > 2 * track->gap &&
           jump > lesser(track->reach, FAR_SHARE * seams->diagonal);
}

/* Whether enough follows a closed track to be a contour, and not a footer or the end of a neck. */
static bool contour_follows(const Seams *seams, const Track *track, Hint hint)
{
    const Row *row = track_last(track) + 1;
    /* The first of the next rows may be a count or a spike. */
    const double next_step =
        lesser(rows_longest_step(row, 1, seams->end - row), rows_longest_step(row + 1, 1, seams->end - row - 1));
    if (next_step <= greater(CLOSED_GAP * track_mean_step(track), vec_distance(row[-1].at, row->at) / JUMP))
        return true;
    if (hint == HINT_NONE)
        return track_ends_at_start(track) && seams->end - row >= FEWEST_IN_POLYGON;
    return track_from(seams, row, hint).count >= FEWEST_IN_POLYGON;
}

static Seam after_closed(const Seams *seams, const Track *track, Hint hint)
{
    const Row *row = track_last(track) + 1;
    const double step = track_mean_step(track), jump = vec_distance(row[-1].at, row->at);
    const bool exact = track_ends_at_start(track),
               scanned = track_is_even(track) && track->count >= (exact ? FEW_VERTICES : FEWEST_IN_RING);
    const double least_jump = hint == HINT_COLUMN ? 0 : exact || hint != HINT_NONE ? CLOSED_GAP : JUMP;
    const bool nears_start = !exact && vec_distance(row->at, track->first->at) <= track->gap + step;
    if (!(jump > (scanned ? least_jump * step : 0)) || nears_start ||
        !(exact || track_has_come_round(track, NEARLY_CLOSED) || leaves_with_gap(seams, track, jump)) ||
        !leaves_path(seams, track, scanned && !exact && hint != HINT_COLUMN ? step : SMALL_SHARE * lesser(step, jump)))
        return SEAM_NONE;
    if (!exact && hint != HINT_COLUMN && jump < LONGEST_SPIKE &&
        track_from(seams, row, HINT_COLUMN).count < FEW_VERTICES)
        return SEAM_NONE; /* a burr or spike among its last points */
    if (row + 1 == seams->end || row_is_separated(row + 1)) {
        if (scanned && is_far_from(row, track->first, track->count))
            return SEAM_STRAY_AFTER;
        return !scanned || hint == HINT_COLUMN ? SEAM_SURE : SEAM_NONE;
    }
    if (vec_equal(track->first->at, seams->end[-1].at)) /* the file is one outline, which passes near its start */
        return exact ? SEAM_MAYBE : SEAM_NONE;
    const bool closed =
        exact || track_has_come_round(track, CLOSED_GAP) || (hint != HINT_NONE && track->count >= FEW_VERTICES);
    return closed && contour_follows(seams, track, hint) ? SEAM_SURE : SEAM_MAYBE;
}

static bool could_be_polygon(const Seams *seams, const Track *track, double longest_sides)
{
    return track_has_area(track) && track->reach > SMALL_SHARE * seams->diagonal &&
           track_closing_side(track) <= longest_sides * track->longest;
}

static bool crosses(ScPoint from, ScPoint to, const Track *track)
{
    for (const Row *row = track->first; row < track_last(track); row++) {
        if (sides_cross(from, to, row[0].at, row[1].at))
            return true;
    }
    return false;
}

/* Whether the two as one polygon cross themselves, while each by itself does not. */
static bool cross_if_joined(const Track *a, const Track *b)
{
    const ScPoint a0 = a->first->at, a1 = track_last(a)->at, b0 = b->first->at, b1 = track_last(b)->at;
    if (crosses(a1, a0, a) || crosses(b1, b0, b) || crosses(a1, a0, b) || crosses(b1, b0, a))
        return false;
    return crosses(a1, b0, a) || crosses(a1, b0, b) || crosses(b1, a0, a) || crosses(b1, a0, b) ||
           sides_cross(a1, b0, b1, a0);
}

/* Two polygons that do not repeat their first points lie one in the other, or side by side. */
static bool look_apart(const Track *a, const Track *b)
{
    const Bounds first = rows_bounds(a->first, a->count), second = rows_bounds(b->first, b->count);
    const Bounds inner_first = bounds_grow(first, -SMALL_SHARE * a->reach),
                 inner_second = bounds_grow(second, -SMALL_SHARE * b->reach);
    const double links = vec_distance(track_last(a)->at, b->first->at) + vec_distance(track_last(b)->at, a->first->at);
    return bounds_hold(&inner_first, &second) || bounds_hold(&inner_second, &first) ||
           track_closing_side(a) + track_closing_side(b) < links;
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
    const Row *row = track_last(track) + 1;
    const ScPoint jump = vec_sub(row->at, row[-1].at);
    const double before = rows_longest_step(row - 1, -1, (ptrdiff_t)track->count),
                 after = rows_longest_step(row, 1, seams->end - row);
    const bool is_id = hint == HINT_COLUMN && !seams->column_is_no_id;
    if (hint == HINT_COLUMN && !is_id)
        return SEAM_NONE;
    const double step = fmax(fmin(before, after), track_is_even(track) ? track_mean_step(track) : 0);
    const bool goes_on = !is_id && vec_length(jump) <= JUMP * step && FAR_JUMP * step < seams->diagonal;
    if (!goes_on && could_be_polygon(seams, track, MAYBE_A_SIDE)) {
        const Track next = track_from(seams, row, hint);
        if (could_be_polygon(seams, &next, MAYBE_A_SIDE))
            return between_polygons(seams, track, &next, hint);
    }
    if (seams->shown[hint] && track_has_area(track) &&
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

/* As nearly every row is. Without a hint, each kind of seam needs a track that has come back, or a jump. */
static bool goes_plainly_on(const Seams *seams, const Track *track)
{
    const Row *row = track_last(track) + 1;
    return row + 1 < seams->end && track->gap == INFINITY &&
           vec_distance(row[-1].at, row->at) <= JUMP * vec_distance(row->at, row[1].at);
}

/* Whether an even scan leaves its way for this one row, and goes on where it left off. */
static bool is_spike(const Seams *seams, const Track *track, const Row *row)
{
    if (row == track->first || row + 1 == seams->end || row_is_separated(row + 1) || hint_before(row + 1) != HINT_NONE)
        return false;
    const double out = vec_distance(row[-1].at, row->at), across = vec_distance(row[-1].at, row[1].at);
    return out < LONGEST_SPIKE && 2 * across < out && across <= 2 * CLOSED_GAP * track_mean_step(track) &&
           track_is_even(track) && !track_ends_at_start(track);
}

Seam seam_after(Seams *seams, const Track *track)
{
    const Hint hint = hint_before(track_last(track) + 1);
    if (hint == HINT_NONE && (goes_plainly_on(seams, track) || is_spike(seams, track, track_last(track) + 1) ||
                              is_spike(seams, track, track_last(track))))
        return SEAM_NONE;
    if (track->count > 1 && hint != HINT_COLUMN &&
        (track_is_at_rest(track) || is_speck(seams, track->first, track->count)))
        return SEAM_NONE;
    Seam seam = track->gap < INFINITY ? after_closed(seams, track, hint) : SEAM_NONE;
    if (seam == SEAM_NONE && hint != HINT_NONE && !track_ends_at_start(track))
        seam = at_hint(seams, track, hint);
    if (seam != SEAM_SURE && seam != SEAM_STRAY_AFTER) {
        const Seam ahead = before_closed(seams, track);
        seam = ahead > seam ? ahead : seam;
    }
    seams->shown[hint] |= seam == SEAM_SURE;
    return seam;
}
