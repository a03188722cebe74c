#include "core/corners/polyline.h"

#include "core/clean/sagitta.h"

static bool is_end(const Polyline *line, ptrdiff_t index)
{
    return !line->closed && (index == 0 || index == line->count - 1);
}

/* The bend at a vertex between its neighbours; with `scanned_only`, between the nearest ones that were scanned. */
static Bend bend_of(const Polyline *line, ptrdiff_t index, bool scanned_only)
{
    ptrdiff_t before = polyline_wrap(line, index - 1), after = polyline_wrap(line, index + 1);
    while (scanned_only && !(line->flags[before] & IS_SCANNED))
        before = polyline_wrap(line, before - 1);
    while (scanned_only && !(line->flags[after] & IS_SCANNED))
        after = polyline_wrap(line, after + 1);
    if ((line->flags[before] | line->flags[index] | line->flags[after]) & IS_OUT_OF_ORDER)
        return (Bend){0, 0};
    return bend_between(vec_sub(line->points[index], line->points[before]),
                        vec_sub(line->points[after], line->points[index]));
}

static double chord_length(const Polyline *line, ptrdiff_t from, ptrdiff_t to)
{
    return vec_distance(line->points[from], line->points[polyline_wrap(line, to)]);
}

/* A chord from a corner goes by the bend at its other end, unless that is the only bend before the next corner: one
 * vertex shows no curve. */
static double sagitta_from_corner(const Polyline *line, ptrdiff_t corner, int direction)
{
    const ptrdiff_t other = polyline_wrap(line, corner + direction);
    if (is_end(line, other) || ((line->flags[other] | line->flags[polyline_wrap(line, other + direction)]) & IS_CORNER))
        return 0;
    const Bend bend = bend_of(line, other, false);
    const double sagitta = bend_sagitta(bend, bend);
    if (!(line->flags[corner] & IS_SCANNED))
        return sagitta;
    const bool even = SAME_STEP * chord_length(line, corner, corner - direction) >= chord_length(line, corner, other);
    return even ? sagitta : lesser(sagitta, bend_sagitta(bend_of(line, corner, true), bend_of(line, other, true)));
}

void polyline_lay_out(const Polyline *line, ptrdiff_t first, Outline *outline)
{
    const ptrdiff_t chords = line->closed ? line->count : line->count - 1;
    Bend start = {0, 0};
    bool start_known = false;
    for (ptrdiff_t k = 0; k < chords; k++) {
        const ptrdiff_t a = polyline_wrap(line, first + k), b = polyline_wrap(line, a + 1);
        outline->points[k] = line->points[a];
        if ((line->flags[a] | line->flags[b]) & IS_CORNER) {
            outline->sagittas[k] =
                line->flags[a] & IS_CORNER ? sagitta_from_corner(line, a, 1) : sagitta_from_corner(line, b, -1);
            start_known = false;
        } else if (chords == 1 || vec_square(vec_sub(line->points[b], line->points[a])) < line->dense * line->dense) {
            outline->sagittas[k] = 0;
            start_known = false;
        } else {
            const Bend end = bend_of(line, is_end(line, b) ? a : b, true);
            outline->sagittas[k] = bend_sagitta(start_known       ? start
                                                : is_end(line, a) ? end
                                                                  : bend_of(line, a, true),
                                                end);
            start = end;
            start_known = true;
        }
    }
    outline->points[chords] = line->points[polyline_wrap(line, first + chords)];
}

/* A curve is not drawn with so few and so coarse chords: they are sides that meet at slight angles. */
static void keep_sides_straight(const Run *run, double tolerance, double *sagittas)
{
    if (run->count - 1 > SIDE_POINTS || !(run->starts_at_corner || run->ends_at_corner))
        return;
    bool coarse = false;
    for (size_t i = 0; i + 1 < run->count; i++)
        coarse = coarse || sagittas[i] > BAND * tolerance;
    for (size_t i = 0; coarse && i + 1 < run->count; i++)
        sagittas[i] = 0;
}

/* A drawing gives a line by its two ends, however finely it divides the arcs beside it. */
static void keep_long_chords_straight(const Run *run, double *sagittas)
{
    const ScPoint *points = run->points;
    const size_t chords = run->count - 1;
    for (size_t i = 0; i < chords; i++) {
        if (sagittas[i] == 0 || chords == 1)
            continue;
        const size_t before = i > 0 ? i - 1 : run->cyclic ? chords - 1 : i + 1;
        const size_t after = i + 1 < chords ? i + 1 : run->cyclic ? 0 : before;
        const double beside = greater(vec_square(vec_sub(points[before + 1], points[before])),
                                      vec_square(vec_sub(points[after + 1], points[after])));
        if (vec_square(vec_sub(points[i + 1], points[i])) > LONG_STEP * LONG_STEP * beside)
            sagittas[i] = 0;
    }
}

void polyline_keep_lines_straight(const Run *run, double tolerance, double *sagittas)
{
    keep_sides_straight(run, tolerance, sagittas);
    keep_long_chords_straight(run, sagittas);
}
