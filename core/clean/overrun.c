#include "core/clean/overrun.h"

#include "core/base/array.h"

#define DRIFTED 12         /* tolerances between two passes that may be one edge that has moved */
#define DRIFTED_SHARE 0.01 /* of the length, where that is more and the contour is known to be closed */
#define SIZE_WIDTHS 8      /* in a contour's size, at least: all of a tiny one would lie in one track */
#define SLIP_WEIGHT 0.1    /* of an error along the track, against one across it: steps differ between passes */
#define WORK_LIMIT 200     /* chords looked at for each point of the trace; keeps the time linear */

/* The position of a later pass along an earlier one. */
typedef struct {
    const Trace *trace;
    ptrdiff_t round;       /* chords, after which the track begins again */
    ptrdiff_t chord;       /* counts on past a round */
    double along;          /* from the chord's start */
    ptrdiff_t index;       /* of the later pass's point */
    double distance, slip; /* of that point: from the track, and along it from where its steps should have led */
    double way, advance;   /* how far the later pass, and the cursor, have gone in all */
    ptrdiff_t work;
} Cursor;

static double length_of(const Cursor *cursor, ptrdiff_t chord)
{
    return vec_length(trace_chord(cursor->trace, chord % cursor->round));
}

/* Moves to the place that suits the cursor's point best, near to `step` farther on. */
static void match(Cursor *cursor, double step)
{
    const Trace *trace = cursor->trace;
    const ScPoint point = trace->points[cursor->index];
    const double band = step + 2 * cursor->distance + overlap_width(trace, SAME_EDGE);
    ptrdiff_t chord = cursor->chord;
    double start = -cursor->along, least = INFINITY;
    while (chord > 0 && start > step - band && cursor->chord - chord < cursor->round / 4)
        start -= length_of(cursor, --chord);
    for (const ptrdiff_t end = cursor->chord + cursor->round / 2 + 1;
         start <= step + band && chord < end && (chord + 1 < cursor->index); chord++) {
        const ScPoint *ends = trace->points + chord % cursor->round;
        const double length = length_of(cursor, chord), share = chord_nearest_share(point, ends[0], ends[1]);
        const double square = vec_square(vec_sub(point, vec_step(ends[0], vec_sub(ends[1], ends[0]), share)));
        const double slip = start + share * length - step;
        if (square + SLIP_WEIGHT * slip * slip < least) {
            least = square + SLIP_WEIGHT * slip * slip;
            cursor->chord = chord;
            cursor->along = share * length;
            cursor->distance = sqrt(square);
            cursor->slip = slip;
        }
        start += length;
        cursor->work++;
    }
    cursor->way += step;
    cursor->advance += step + cursor->slip;
}

/* At the first point of a pass that comes over the start on the chord before it. */
static Cursor cursor_at(const Trace *trace, ptrdiff_t first, ptrdiff_t round)
{
    const ScPoint *entry = trace->points + first;
    Cursor cursor = {.trace = trace, .round = round, .index = first};
    cursor.distance = chord_distance(trace->points[0], entry[-1], entry[0]);
    match(&cursor, vec_distance(chord_nearest(trace->points[0], entry[-1], entry[0]), entry[0]));
    return cursor;
}

/* Closer points show the noise, not the way. */
static double cursor_stride(const Trace *trace)
{
    return overlap_width(trace, 1) / 2;
}

/* Goes on to the next point that is clear of the last. False at the end of the trace. */
static bool cursor_next(Cursor *cursor)
{
    const Trace *trace = cursor->trace;
    const ScPoint last = trace->points[cursor->index];
    double step = 0;
    while (cursor->index + 1 < trace->count && vec_distance(trace->points[cursor->index], last) < cursor_stride(trace))
        step += vec_length(trace_chord(trace, cursor->index++));
    if (step > 0)
        match(cursor, step);
    return step > 0;
}

/* A step of the scan may cut a corner by half its length. */
static double width_beside(const Trace *trace, ptrdiff_t chord, double width)
{
    const double length = vec_length(trace_chord(trace, chord));
    return trace_is_scan_step(trace, length) ? width + length / 2 : width;
}

/* The mean square by which a pass from point `first` misses the start and the track that leads from it. */
static double misfit_from(const Trace *trace, ptrdiff_t first, ptrdiff_t *work_left)
{
    const double entry = chord_distance(trace->points[0], trace->points[first - 1], trace->points[first]);
    Cursor cursor = cursor_at(trace, first, trace->count - 1);
    double sum = entry * entry, count = 1;
    do {
        sum += cursor.distance * cursor.distance + SLIP_WEIGHT * cursor.slip * cursor.slip;
    } while (++count < FEWEST_POINTS && cursor_next(&cursor));
    *work_left -= cursor.work;
    return sum / count;
}

/* Follows the pass from point `first` to the end of the trace. Returns how far to one side it gets for several points
 * in a row, or infinity if it leaves the track or does not go along it. */
static double align(const Trace *trace, ptrdiff_t first, double width, ptrdiff_t *work_left)
{
    Cursor cursor = cursor_at(trace, first, trace->count - 1);
    double recent[SIDE_POINTS] = {INFINITY, INFINITY, INFINITY, INFINITY}, aside = 0, least;
    int count = 0;
    bool follows;
    do {
        follows = cursor.distance <= width_beside(trace, cursor.chord, width) &&
                  cursor.index - cursor.chord >= first / 2 && cursor.work < *work_left;
        recent[count++ % SIDE_POINTS] =
            overlap_locate(trace, trace->points[cursor.index], cursor.chord, cursor.index - 2).distance;
        least = lesser(lesser(recent[0], recent[1]), lesser(recent[2], recent[3]));
        aside = count >= SIDE_POINTS ? greater(aside, least) : least;
    } while (follows && cursor_next(&cursor));
    *work_left -= cursor.work;
    /* A pass that is farther to one side than it is long is a step in the outline. */
    const bool is_step = aside > overlap_width(trace, SAME_EDGE) && (count < 2 || cursor.advance < 2 * aside);
    return follows && cursor.advance > cursor.way / 2 && !is_step && aside <= width ? aside : INFINITY;
}

/* From the start to the chord that ends at point `index`, or to the last point for the count. */
static double distance_before(const Trace *trace, ptrdiff_t index)
{
    if (index > trace->count)
        return INFINITY;
    return chord_distance(trace->points[0], trace->points[index - 1], trace->points[fewer(index, trace->count - 1)]);
}

/* Of the points from `*index` on that lie together, as a cursor would pass them, the one that comes over the start most
 * closely; or 0 if the scan is nearer to the start on either side. Leaves `*index` past them. */
static ptrdiff_t nearest_of_stretch(const Trace *trace, ptrdiff_t *index)
{
    const ScPoint start = trace->points[*index];
    ptrdiff_t nearest = *index;
    double least = distance_before(trace, nearest);
    for (++*index; *index < trace->count && vec_distance(trace->points[*index], start) < cursor_stride(trace);
         ++*index) {
        const double distance = distance_before(trace, *index);
        nearest = distance <= least ? *index : nearest;
        least = lesser(least, distance);
    }
    return least <= distance_before(trace, nearest - 1) && least < distance_before(trace, nearest + 1) ? nearest : 0;
}

static bool is_by_start(const Trace *trace, ptrdiff_t index, double width)
{
    return distance_before(trace, index) <= width_beside(trace, fewer(index, trace->count - 1) - 1, width);
}

/* Of the points from `*index` on that stay by the start, the likeliest first point of a second pass; the count if it is
 * likelier that there is none. Leaves `*index` past them. */
static ptrdiff_t likeliest_first(const Trace *trace, double width, ptrdiff_t *index, ptrdiff_t *work_left)
{
    ptrdiff_t best = trace->count;
    double least = INFINITY;
    while (*index < trace->count && is_by_start(trace, *index, width)) {
        const ptrdiff_t first = nearest_of_stretch(trace, index);
        const double misfit = first > 0 && *work_left > 0 ? misfit_from(trace, first, work_left) : INFINITY;
        best = misfit < least ? first : best;
        least = lesser(least, misfit);
    }
    const bool ends_here = *index == trace->count && is_by_start(trace, *index, width);
    return ends_here && vec_square(vec_sub(trace->points[*index - 1], trace->points[0])) < least ? trace->count : best;
}

static double track_width(const Trace *trace, bool known_closed)
{
    const double drifted = known_closed ? DRIFTED_SHARE * trace->spacing * (double)trace->count : 0;
    /* The sides of a polygon may run close together, and show no drift. */
    const bool is_scan = trace_is_scan_step(trace, trace->spacing) && !trace->is_polygon;
    const double width = is_scan ? greater(overlap_width(trace, DRIFTED), drifted) : overlap_width(trace, SAME_EDGE);
    double farthest = 0;
    for (ptrdiff_t i = 1; i < trace->count && farthest < SIZE_WIDTHS * SIZE_WIDTHS * width * width; i++)
        farthest = greater(farthest, vec_square(vec_sub(trace->points[i], trace->points[0])));
    return lesser(width, sqrt(farthest) / SIZE_WIDTHS);
}

Overrun overrun_find(const Trace *trace, bool known_closed)
{
    const ScPoint *points = trace->points;
    const double width = track_width(trace, known_closed);
    ptrdiff_t index = 1, work_left = WORK_LIMIT * (trace->count + WORK_LIMIT);
    while (vec_distance(points[index], points[0]) <= SIZE_WIDTHS * width / 2)
        index++;
    /* In a narrower track, noise would seem to leave the start and come back. */
    for (index += 2; index < trace->count && width > trace_peak(trace); index++) {
        if (vec_square(vec_sub(points[index], points[0])) >
            2 * width * width + 5 * vec_square(vec_sub(points[index], points[index - 1])))
            continue;
        const ptrdiff_t first = likeliest_first(trace, width, &index, &work_left);
        const double aside = first < trace->count ? align(trace, first, width, &work_left) : INFINITY;
        if (isfinite(aside))
            return (Overrun){first, aside > overlap_width(trace, SAME_EDGE)};
    }
    return (Overrun){trace->count, false};
}

/* Like overlap_locate(), on a round whose chord `last` leads back to its start. */
static Place locate_on_round(const Trace *trace, ScPoint point, ptrdiff_t from, ptrdiff_t last)
{
    const Place place = overlap_locate(trace, point, from, last);
    const bool is_past = chord_share(point, trace->points[last], trace->points[0]) > 1;
    return place.chord == last && is_past ? overlap_locate(trace, point, 0, last) : place;
}

/* Moves the points from `first` on into the overlap. Clears `agrees` if one of them does not. */
static bool add_overrun(const Trace *trace, ptrdiff_t first, Overlap *overlap, bool *agrees)
{
    const size_t folded = overlap->count;
    Cursor cursor = cursor_at(trace, first, first), ahead = cursor;
    size_t next = 0;
    ptrdiff_t aside = 0; /* points in a row */
    for (ptrdiff_t i = first; i < trace->count; i++) {
        if (i == ahead.index) {
            cursor = ahead;
            (void)cursor_next(&ahead);
        }
        OverlapPoint extra = {.at = trace->points[i], .source = trace->source[i]};
        const Place place = locate_on_round(trace, extra.at, cursor.chord % first, first - 1);
        aside = place.distance > greater(IN_LINE * trace->tolerance, trace_peak(trace)) ? aside + 1 : 0;
        *agrees = overlap_attach(trace, place, &extra) && aside < SIDE_POINTS && *agrees;
        if (aside >= SIDE_POINTS && place.distance > overlap_width(trace, SAME_EDGE))
            extra.rounds_corner = false;
        if (!LIST_PUSH(overlap, extra))
            return false;
        /* Doublings back within the overrun lose the chords that they lay beside. */
        for (OverlapPoint *fold; next < folded && (fold = overlap->items + next)->host <= extra.source; next++)
            if (fold->host >= trace->source[first])
                *agrees =
                    overlap_attach(trace, locate_on_round(trace, fold->at, place.chord, first - 1), fold) && *agrees;
    }
    return true;
}

bool overrun_trim(Trace *trace, ptrdiff_t first, unsigned char *roles, Overlap *overlap)
{
    /* A second reading of the first point belongs to the second pass, or a corner could be put between the two. */
    const ScPoint last = trace->points[first - 1];
    if (trace_is_same(trace, last, trace->points[0]) ||
        vec_distance(last, trace->points[0]) < lesser(NOISE_LIMIT * trace->noise, trace->spacing / 2))
        first--;
    bool agrees = true;
    overlap_sort(overlap);
    if (!add_overrun(trace, first, overlap, &agrees))
        return false;
    /* The whole pass is set aside, so that the path does not weave between two tracks, but for what only it saw. */
    for (size_t k = 0; k < overlap->count && !agrees; k++)
        if (overlap->items[k].source >= trace->source[first] && !overlap->items[k].rounds_corner)
            roles[overlap->items[k].source] = SC_POINT_RETRACED;
    trace->count = first;
    trace_close(trace);
    return true;
}
