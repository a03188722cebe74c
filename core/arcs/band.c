/* Distances are compared as powers: a point at offset d on the inner side of a circle of curvature k has the power
 * 2d - kd^2, which needs no root, stays exact as the circle flattens, and is a parabola along any chord. */
#include "core/arcs/band.h"

#include "core/arcs/annulus.h"
#include "core/geometry/chord.h"

#define CHASING_LENGTH 2 /* tolerances: no shape needs pieces that are so short on average */

/* The share of the tolerance left for rounding when arcs are turned into centre form. */
#define TOLERANCE_MARGIN 1e-5
/* In tolerances: a centre this far off is still placed to a millionth of one. */
#define LARGEST_RADIUS 1e9
/* Radians: below this a junction's turn is rounding. */
#define SMALLEST_KINK 1e-6
/* In tolerances: how far noise may set a point behind an earlier one. */
#define BACKSTEP 4.0
/* In tolerances: a circle below this radius could be rounded the wrong way by backward steps alone. */
#define SMALL_RADIUS 8.0
/* In tolerances: an arc with a smaller sagitta is a line to any cutter. */
#define FLAT_SAGITTA 0.02

/* An arc under test, and how far the walk along its chords has come. */
typedef struct {
    const Band *band;
    const Arc *arc;
    const Arc *before, *after; /* neighbours that may hold points lying beyond its ends; may be null */
    size_t first, last;
    Annulus annulus;
    double lag; /* behind the farthest point so far */
} Passage;

Band band_of(const Run *run, const ScOptions *options)
{
    const double largest = LARGEST_RADIUS * options->tolerance;
    return (Band){.run = run,
                  .tolerance = options->tolerance * (1 - TOLERANCE_MARGIN),
                  .max_radius = options->max_radius > 0 ? fmin(options->max_radius, largest) : largest,
                  .min_radius = options->min_radius,
                  .min_length = options->min_length,
                  .max_kink = fmax(options->max_kink * DEGREE, SMALLEST_KINK)};
}

/* The chord beside a place. The end of an open run is beside its last chord. */
static size_t chord_at(const Run *run, size_t place)
{
    const size_t chords = run->count - 1;
    if (place < chords)
        return place;
    return run->cyclic ? place % chords : chords - 1;
}

static double width_at(const Band *band, size_t place)
{
    return band->tolerance + band->run->sagitta[chord_at(band->run, place)];
}

/* The point of the chord beside `place` that is nearest to `point`. */
static ScPoint anchor_of(const Run *run, size_t place, ScPoint point)
{
    const ScPoint *ends = &run->points[chord_at(run, place)];
    return chord_nearest(point, ends[0], ends[1]);
}

/* A chord sags to the inside of the circle, so only that side needs a look between its ends. */
static bool chord_fits(const Annulus *annulus, ScPoint from, ScPoint to, double width)
{
    const ScPoint chord = vec_sub(to, from);
    const double sag = annulus->bend * vec_dot(chord, chord);
    const double start = annulus_power(annulus, from), rise = annulus_power(annulus, to) - start;
    if (fabs(rise) >= sag || annulus->bend * width >= 1)
        return true;
    return start + (rise + sag) * (rise + sag) / (4 * sag) <= width * (2 - annulus->bend * width);
}

static bool pass_chord(Passage *passage, ScPoint from, ScPoint to, double width)
{
    const double lag = passage->lag - annulus_advance(&passage->annulus, from, to);
    passage->lag = lag > 0 ? lag : 0;
    return lag <= BACKSTEP * passage->band->tolerance && chord_fits(&passage->annulus, from, to, width);
}

static bool point_fits(const Annulus *annulus, ScPoint point)
{
    const double power = annulus_power(annulus, point);
    return power >= annulus->outer && power <= annulus->inner;
}

/* Walks the whole chords from place `from` to place `to`, skipping those that plainly fit. */
static bool pass_chords(Passage *passage, size_t from, size_t to)
{
    const Run *run = passage->band->run;
    while (from < to) {
        size_t chord = chord_at(run, from);
        size_t count = to - from < run->count - 1 - chord ? to - from : run->count - 1 - chord;
        if (passage->lag == 0) {
            const size_t plain = annulus_plain_chords(&passage->annulus, &run->points[chord], count);
            from += plain;
            chord += plain;
            count -= plain;
        }
        for (size_t i = chord; i < chord + count && i < chord + ANNULUS_BLOCK; i++, from++)
            if (!point_fits(&passage->annulus, run->points[i + 1]) ||
                !pass_chord(passage, run->points[i], run->points[i + 1], passage->band->tolerance + run->sagitta[i]))
                return false;
    }
    return true;
}

static bool held_nearby(const Passage *passage, ScPoint point)
{
    const double tolerance = passage->band->tolerance;
    return arc_distance(passage->arc, point) <= tolerance ||
           (passage->before && arc_distance(passage->before, point) <= tolerance) ||
           (passage->after && arc_distance(passage->after, point) <= tolerance);
}

/* The annulus runs on past the arc's ends, so the points that could lie beyond one get a closer look. */
static bool end_holds(const Passage *passage, bool at_start)
{
    const Arc *arc = passage->arc;
    const ScPoint end = at_start ? arc->start : arc->end;
    const ScPoint inward = at_start ? arc->heading : vec_scale(annulus_heading(&passage->annulus, end), -1);
    const double clear = (BACKSTEP + 2) * passage->band->tolerance;
    for (size_t i = 0; i < passage->last - passage->first; i++) {
        const ScPoint point = band_point(passage->band, at_start ? passage->first + 1 + i : passage->last - i);
        const ScPoint v = vec_sub(point, end);
        if (vec_dot(v, inward) < 0 && !held_nearby(passage, point))
            return false;
        if (vec_dot(v, v) > clear * clear)
            break;
    }
    return true;
}

/* Whether the chords go round the centre as the arc does, judging by every `stride`th point. */
static bool winds_alike(const Passage *passage, ScPoint entry, ScPoint exit, size_t stride)
{
    const Annulus *annulus = &passage->annulus;
    ScPoint heading = annulus_heading(annulus, entry);
    double turn = vec_turn(passage->arc->heading, heading);
    for (size_t place = passage->first + 1; place <= passage->last; place += stride) {
        const ScPoint next = annulus_heading(annulus, band_point(passage->band, place));
        turn += vec_turn(heading, next);
        heading = next;
    }
    turn += vec_turn(heading, annulus_heading(annulus, exit));
    turn += vec_turn(annulus_heading(annulus, exit), annulus_heading(annulus, passage->arc->end));
    return fabs(turn - passage->arc->curvature * passage->arc->length) < PI;
}

static bool all_held_nearby(const Passage *passage)
{
    for (size_t place = passage->first + 1; place <= passage->last; place++)
        if (!held_nearby(passage, band_point(passage->band, place)))
            return false;
    return true;
}

static bool passes_between(Passage *passage, ScPoint entry, ScPoint exit)
{
    const Band *band = passage->band;
    const size_t first = passage->first, last = passage->last;
    if (first == last)
        return pass_chord(passage, entry, exit, width_at(band, first));
    return point_fits(&passage->annulus, band_point(band, first + 1)) &&
           pass_chord(passage, entry, band_point(band, first + 1), width_at(band, first)) &&
           pass_chords(passage, first + 1, last) &&
           pass_chord(passage, band_point(band, last), exit, width_at(band, last));
}

/* Chords that join the arc's two ends and stay in its annulus cover all of it, seen from its centre. So each
 * point of the arc has a chord within reach, and one walk proves both directions. */
static bool passage_holds(Passage *passage)
{
    enum {
        WINDING_SAMPLES = 64
    };
    const Band *band = passage->band;
    const Arc *arc = passage->arc;
    const ScPoint entry = anchor_of(band->run, passage->first, arc->start);
    const ScPoint exit = anchor_of(band->run, passage->last, arc->end);
    const double entry_width = width_at(band, passage->first), exit_width = width_at(band, passage->last);
    const double entry_room = entry_width - vec_distance(entry, arc->start);
    if (!(entry_room >= 0 && vec_distance(exit, arc->end) <= exit_width && arc->length > 0))
        return false;
    if (arc->length <= entry_room)
        return all_held_nearby(passage);

    passage->annulus = annulus_of(arc, band->tolerance);
    if (!passes_between(passage, entry, exit))
        return false;
    const double bend = passage->annulus.bend;
    if (bend * SMALL_RADIUS * (entry_width > exit_width ? entry_width : exit_width) > 1)
        return all_held_nearby(passage) && winds_alike(passage, entry, exit, 1);
    if (bend * arc->length > PI &&
        !winds_alike(passage, entry, exit, 1 + (passage->last - passage->first) / WINDING_SAMPLES))
        return false;
    return end_holds(passage, true) && end_holds(passage, false);
}

bool band_holds_arc(const Band *band, const Arc *arc, size_t first, size_t last)
{
    return first <= last && passage_holds(&(Passage){.band = band, .arc = arc, .first = first, .last = last});
}

bool band_holds_cut(const Band *band, const Piece *piece, size_t last, bool at_start, const Arc *other)
{
    return end_holds(
        &(Passage){band, &piece->arc, other, NULL, piece->first, last, annulus_of(&piece->arc, band->tolerance), 0},
        at_start);
}

size_t band_piece_end(const Band *band, const Pieces *pieces, size_t index)
{
    const size_t chords = band->run->count - 1, first = pieces->items[index].first;
    const bool final = index + 1 == pieces->count;
    if (!band->run->cyclic)
        return final ? chords : pieces->items[index + 1].first;
    const size_t next = pieces->items[final ? 0 : index + 1].first;
    const size_t ahead = (next % chords + chords - first % chords) % chords;
    return first + (pieces->count == 1 ? chords : ahead);
}

static bool end_is_placed(const Band *band, ScPoint end, ScPoint point, bool at_corner)
{
    return at_corner ? vec_equal(end, point) : vec_distance(end, point) <= band->tolerance;
}

static bool ends_are_placed(const Band *band, const Piece *head, const Piece *tail)
{
    const Run *run = band->run;
    if (run->cyclic)
        return vec_equal(tail->arc.end, head->arc.start);
    return end_is_placed(band, head->arc.start, run->points[0], run->starts_at_corner) &&
           end_is_placed(band, tail->arc.end, run->points[run->count - 1], run->ends_at_corner);
}

bool band_holds_run(const Band *band, const Pieces *pieces)
{
    const Piece *items = pieces->items;
    const size_t count = pieces->count;
    const bool cyclic = band->run->cyclic;
    if (count == 0 || !ends_are_placed(band, &items[0], &items[count - 1]))
        return false;
    size_t passed = 0;
    for (size_t i = 0; i < count; i++) {
        Passage passage = {.band = band,
                           .arc = &items[i].arc,
                           .before = i > 0 || cyclic ? &items[(i + count - 1) % count].arc : NULL,
                           .after = i + 1 < count || cyclic ? &items[(i + 1) % count].arc : NULL,
                           .first = i > 0 || cyclic ? items[i].first : 0,
                           .last = band_piece_end(band, pieces, i)};
        if (passage.last < passage.first || (passage.after && !vec_equal(passage.arc->end, passage.after->start)) ||
            !passage_holds(&passage))
            return false;
        passed += passage.last - passage.first;
    }
    return passed == band->run->count - 1;
}

size_t band_locate(const Band *band, const Arc *arc, double along, size_t first, size_t last)
{
    const ScPoint at = arc_point_at(arc, along), heading = arc_heading_at(arc, along);
    const bool under_half_turn = fabs(arc->curvature) * arc->length < PI;
    while (first < last) {
        const size_t middle = first + (last - first + 1) / 2;
        const ScPoint point = band_point(band, middle);
        if (under_half_turn ? vec_dot(vec_sub(point, at), heading) <= 0 : arc_along(arc, point) <= along)
            first = middle;
        else
            last = middle - 1;
    }
    return first;
}

bool band_allows_radius(const Band *band, const Arc *arc)
{
    const double bend = fabs(arc->curvature);
    return bend == 0 || (bend * band->max_radius >= 1 && bend * band->min_radius <= 1);
}

Arc band_flatten(const Band *band, const Arc *arc)
{
    const double bend = fabs(arc->curvature), sweep = bend * arc->length;
    const bool flat = sweep < band->max_kink / 2 && sweep * arc->length / 8 < FLAT_SAGITTA * band->tolerance;
    if (bend > 0 && sweep < PI / 2 && (flat || bend * band->max_radius < 1))
        return arc_from_sweep(arc->start, arc->end, 0);
    return *arc;
}

bool pieces_chase_noise(const Pieces *pieces, double noise, double tolerance)
{
    double length = 0;
    for (size_t i = 0; i < pieces->count; i++)
        length += pieces->items[i].arc.length;
    return noise > ROUGH_NOISE * tolerance || length < CHASING_LENGTH * tolerance * (double)pieces->count;
}
