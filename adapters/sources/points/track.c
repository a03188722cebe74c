#include "adapters/sources/points/track.h"

#include "core/geometry/chord.h"

/* What a contour is like. */
static const double EVEN_SHARE = 0.6;   /* of its length is in ordinary steps; less is a drawing with long sides */
static const double LEAST_AREA = 0.002; /* of its squared size: a strip 500 times as long as wide */
static const double STRIP_STEPS = 2;    /* a loop that is no wider is two lines of a cloud */

/* What a stylus at rest is like. */
static const double REVERSAL_SHARE = 0.35;  /* of the steps; scatter has a half to three quarters */
static const double RING_STEPS = 2.5;       /* across the smallest ring, an octagon */
static const double RESTING_STEPS = 10;     /* across the largest scatter */
static const double LEAST_RING_AREA = 0.04; /* of the squared length; a circle has 0.08 */
static const double DRIFT = 3;              /* mm that a resting hand may wander */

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

bool track_is_at_rest(const Track *track)
{
    return track->count >= FEWEST_IN_RING &&
           ((double)track->reversals > REVERSAL_SHARE * (double)track->count ||
            track->reach < RING_STEPS * track_mean_step(track)) &&
           fabs(track->area) < LEAST_RING_AREA * track->length * track->length &&
           track->reach < greater(RESTING_STEPS * track_mean_step(track), DRIFT);
}

bool track_is_even(const Track *track)
{
    return track->count >= FEWEST_IN_RING &&
           track_mean_step(track) * (double)(track->count - 1) >= EVEN_SHARE * track->length;
}

double rows_longest_step(const Row *row, ptrdiff_t direction, ptrdiff_t rows_there)
{
    double longest = 0;
    for (ptrdiff_t i = 0; i < ROWS_AHEAD && rows_there > ROWS_AHEAD; i++)
        longest = greater(longest, vec_distance(row[i * direction].at, row[(i + 1) * direction].at));
    return rows_there > ROWS_AHEAD ? longest : INFINITY;
}

bool track_has_area(const Track *track)
{
    return track->count >= FEWEST_IN_POLYGON && !track_is_at_rest(track) &&
           fabs(track->area) > LEAST_AREA * track->reach * track->reach;
}

bool rows_pass_within(ScPoint point, const Row *first, size_t count, double reach)
{
    for (size_t i = 1; i < count; i++) {
        if (chord_distance(point, first[i - 1].at, first[i].at) <= reach)
            return true;
    }
    return false;
}

bool track_ends_at_start(const Track *track)
{
    return track->count > FEWEST_IN_POLYGON && vec_equal(track_last(track)->at, track->first->at) &&
           track_has_area(track);
}

bool track_has_come_round(const Track *track, double steps)
{
    const size_t overrun = track->count - 1 - track->gap_index;
    /* Noise at either end lengthens the steps there as much as the gap. */
    const ptrdiff_t count = (ptrdiff_t)track->count;
    const double at_ends =
        greater(rows_longest_step(track->first, 1, count), rows_longest_step(track_last(track), -1, count));
    const double step = greater(track_mean_step(track), lesser(at_ends, JUMP * track_mean_step(track)));
    if (!track_is_even(track) || track->gap > steps * step || !track_has_area(track))
        return false;
    const size_t retraced = 2 * overrun + ROWS_AHEAD < track->gap_index ? 2 * overrun + ROWS_AHEAD : track->gap_index;
    return overrun == 0 || rows_pass_within(track_last(track)->at, track->first, retraced, step);
}

double track_closing_side(const Track *track)
{
    return vec_distance(track_last(track)->at, track->first->at);
}

bool track_is_strip(const Track *track)
{
    return !(fabs(track->area) > STRIP_STEPS * track->reach * track->length / (double)track->count);
}

bool track_is_closed(const Track *track)
{
    const Row *last = track_last(track);
    return track_ends_at_start(track) || (track_has_come_round(track, NEARLY_CLOSED) && !track_is_strip(track) &&
                                          vec_distance(last[-1].at, last->at) <= JUMP * track_mean_step(track));
}

bool track_may_be_closed(const Track *track)
{
    return track_has_area(track) &&
           (track_closing_side(track) <= LIKE_A_SIDE * track->longest || track->gap <= GAP_SHARE * track->length);
}

bool row_is_separated(const Row *row)
{
    return row->new_id || row->after_text || row->blank_lines > row[-1].blank_lines || row->empty_rows > 0;
}

size_t rows_to_come_round(const Row *first, const Row *end)
{
    for (Track track = track_start(first); first + track.count < end && !row_is_separated(first + track.count);) {
        track_advance(&track);
        /* Giving up at the next jump keeps the time linear. */
        if (track_is_even(&track) ? track.longest > FAR_JUMP * track_mean_step(&track) : track.count >= FEW_VERTICES)
            break;
        if (track_ends_at_start(&track) ||
            (track.gap_index + 1 == track.count && track_has_come_round(&track, CLOSED_GAP)))
            return track.count;
    }
    return 0;
}
