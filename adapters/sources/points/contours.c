/* Where one contour ends and the next begins. */
#include "adapters/sources/points/rows.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "adapters/sources/points/seams.h"
#include "adapters/text/pages.h"
#include "core/base/array.h"
#include "core/base/error.h"
#include "core/geometry/vec.h"

enum {
    FEWEST_TO_JUDGE = 5 /* rows on each side of a gap; the steps of a smaller polygon say nothing */
};

static const double STEP_SLACK = 2;     /* a step this many times its neighbour is still an ordinary one */
static const double SAME_HEADING = 0.5; /* the cosine of 60 degrees */

typedef struct {
    const Rows *rows;
    const PointOptions *options;
    unsigned spacing; /* blank lines that stand between most rows, and mean nothing */
    Scan *scan;
    PointNotes *notes;
    ScError *error;
    Seams seams;
} Splitter;

static unsigned gap_before(const Row *row)
{
    return (unsigned)row->blank_lines + row->empty_rows;
}

static unsigned usual_spacing(const Rows *rows)
{
    size_t spaced = 0;
    unsigned least = UINT8_MAX;
    for (size_t i = 1; i < rows->count; i++) {
        const unsigned gap = gap_before(&rows->items[i]);
        spaced += gap > 0;
        least = gap > 0 && gap < least ? gap : least;
    }
    return 2 * spaced >= rows->count ? least : 0;
}

static bool is_next_step(ScPoint step, ScPoint jump, unsigned steps)
{
    return vec_length(jump) <= STEP_SLACK * steps * vec_length(step) &&
           vec_dot(step, jump) > SAME_HEADING * vec_length(jump) * vec_length(step);
}

/* Whether the points go on across the gap before row `at` as if it were `steps` steps long. */
static bool continues(const Rows *rows, size_t first, size_t at, unsigned steps)
{
    const Row *row = &rows->items[at];
    if ((at - first < FEWEST_TO_JUDGE && rows->count - at < FEWEST_TO_JUDGE) || row->after_invalid)
        return false;
    const ScPoint jump = vec_sub(row->at, row[-1].at);
    if (at - first > 1) {
        const ScPoint in = vec_sub(row[-1].at, row[-2].at);
        const bool has_closed = at - first >= FEWEST_TO_JUDGE &&
                                vec_distance(rows->items[first].at, row[-1].at) <= STEP_SLACK * vec_length(in);
        if (row[-1].after_invalid || has_closed || !is_next_step(in, jump, steps))
            return false;
    }
    return at + 1 == rows->count || (!row[1].after_invalid && is_next_step(vec_sub(row[1].at, row->at), jump, steps));
}

static Seam seam_by_shape(Splitter *splitter, const Track *track)
{
    const Jumps rule = splitter->options->jumps;
    const Seam seam = rule == JUMPS_IGNORE ? SEAM_NONE : seam_after(&splitter->seams, track);
    if (seam == SEAM_MAYBE && rule == JUMPS_ASK && splitter->rows->has_ids) /* the ids have answered */
        return SEAM_NONE;
    return seam != SEAM_MAYBE || rule == JUMPS_ASK ? seam : rule == JUMPS_SPLIT ? SEAM_SURE : SEAM_NONE;
}

/* At a blank line, which splits unless the points go straight on. */
static bool judge_blank_line(const Splitter *splitter, size_t first, size_t at, Seam *seam)
{
    const Row *row = &splitter->rows->items[at];
    *seam = continues(splitter->rows, first, at, 1U + row->empty_rows) ? SEAM_NONE : SEAM_SURE;
    if (*seam == SEAM_SURE)
        return true;
    const bool one_point_apart = at - first == 1 || at + 1 == splitter->rows->count; /* so no contour of its own */
    if (!one_point_apart && (row->blank_lines > splitter->spacing || row->after_text))
        return error_set(splitter->error, SC_REFUSED,
                         "line %u is blank, but the points run on as if it were not: give --blank-lines split or "
                         "--blank-lines ignore",
                         row[-1].line + 1);
    line_count_add(&splitter->notes->invalid, row->empty_rows, row[-1].line + 1);
    return true;
}

/* Between the track and the row after it. Never gives SEAM_MAYBE: it asks the user. */
static bool find_seam(Splitter *splitter, const Track *track, Seam *seam)
{
    const Rows *rows = splitter->rows;
    const Row *row = track->first + track->count;
    const BlankLines rule = splitter->options->blank_lines;
    const bool gap = gap_before(row) > splitter->spacing;
    *seam = SEAM_SURE;
    if (row->new_id || (gap && rule == BLANK_LINES_SPLIT))
        return true;
    if (gap && rule == BLANK_LINES_DETECT && !rows->several_ids)
        return judge_blank_line(splitter, (size_t)(track->first - rows->items), (size_t)(row - rows->items), seam);
    *seam = seam_by_shape(splitter, track);
    if (row->after_text && !gap && !rows->several_ids && *seam <= SEAM_MAYBE)
        return error_set(splitter->error, SC_REFUSED,
                         "line %u is text among the points: put a blank line before it if a new contour starts there, "
                         "or a # if not",
                         row->line - 1 - gap_before(row));
    if (*seam == SEAM_MAYBE)
        return error_set(
            splitter->error, SC_REFUSED,
            "line %u may start a new contour, %.4g mm from the point before: give --jumps split if it does, "
            "or --jumps join if the outline goes on; put # before rows that are no points",
            row->line, vec_distance(row[-1].at, row->at));
    line_count_add(&splitter->notes->splits, *seam == SEAM_SURE, row->line);
    return true;
}

/* False when memory runs out. */
static bool add_facts(const Splitter *splitter, const Row *first, size_t count)
{
    const size_t contour = splitter->scan->contours.count - 1;
    const bool bulged = splitter->rows->third == THIRD_BULGE;
    for (size_t i = 0; i < count; i++) {
        const Row *row = &first[i];
        if (!bulged && !row->exact && !row->circle && !row->no_corner)
            continue;
        ContourFacts *facts = scan_change_facts(splitter->scan, contour);
        if (!facts || (row->no_corner && !LIST_PUSH(&facts->no_corner, i)))
            return false;
        facts->exact |= row->exact || bulged;
        facts->circle |= row->circle;
        if (bulged && !facts->bulges)
            facts->bulges = calloc(count, sizeof *facts->bulges);
        if (bulged && !facts->bulges)
            return false;
        if (bulged)
            facts->bulges[i] = row->third;
    }
    return true;
}

/* A bulge on the last point belongs to the side that closes the contour. */
static ScClosure closure_of(const Splitter *splitter, const Row *last)
{
    const Rows *rows = splitter->rows;
    const bool closed = rows->closed || (rows->third == THIRD_BULGE && last->third != 0);
    return splitter->options->closure == SC_CLOSURE_DETECT && closed ? SC_CLOSURE_CLOSED : splitter->options->closure;
}

static bool add_contour(const Splitter *splitter, const Row *first, size_t count)
{
    Contours *contours = &splitter->scan->contours;
    if (count == 1 && splitter->rows->count > 1)
        return error_set(splitter->error, SC_REFUSED,
                         "line %u: a contour of only one point: put # before it if it is no point of the part; if it "
                         "belongs to another contour, see --blank-lines, --contour-column and --jumps",
                         first->line);
    if (contours->count == SC_MAX_CONTOURS)
        return error_set(splitter->error, SC_REFUSED, "line %u: passes the limit of %d contours", first->line,
                         SC_MAX_CONTOURS);
    assert(count > 0);
    ScContour contour = {.count = count, .closure = closure_of(splitter, first + count - 1)};
    for (size_t i = 0; i < count; i++)
        contour.marked_count += first[i].corner;
    ScPoint *points = pages_allocate(count * sizeof *points);
    size_t *marked = contour.marked_count ? malloc(contour.marked_count * sizeof *marked) : NULL;
    contour.points = points;
    contour.marked = marked;
    if (!points || (!marked && contour.marked_count) || !LIST_PUSH(contours, contour)) {
        free(points);
        free(marked);
        return error_no_memory(splitter->error);
    }
    for (size_t i = 0; i < count; i++) {
        points[i] = first[i].at;
        if (marked && first[i].corner)
            *marked++ = i;
    }
    return add_facts(splitter, first, count) || error_no_memory(splitter->error);
}

bool rows_to_contours(Rows *rows, const PointOptions *options, Scan *scan, PointNotes *notes, ScError *error)
{
    Splitter splitter = {rows, options, usual_spacing(rows), scan, notes, error, seams_of(rows)};
    const Row *end = rows->items + rows->count;
    for (Track track = track_start(rows->items); track.first < end;) {
        const Row *next = track.first + track.count;
        Seam seam = SEAM_SURE;
        if (next < end && !find_seam(&splitter, &track, &seam))
            return false;
        if (seam == SEAM_NONE) {
            track_advance(&track);
            continue;
        }
        if (seam != SEAM_STRAY_BEFORE && !add_contour(&splitter, track.first, track.count))
            return false;
        if (seam == SEAM_STRAY_BEFORE || seam == SEAM_STRAY_AFTER) {
            Row *stray = &rows->items[(seam == SEAM_STRAY_BEFORE ? track.first : next) - rows->items];
            stray->stray = true;
            line_count_add(&notes->strays, 1, stray->line);
        }
        track = track_start(next + (seam == SEAM_STRAY_AFTER));
    }
    return true;
}
