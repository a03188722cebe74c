#include "core/corners/doubts.h"

#include "core/base/warning.h"
#include "core/clean/subsample.h"

#define NARROW_ROUNDING 0.55 /* in corner blurs: the blur that is advised must cover a narrow spot too */

#define USUAL_BRIDGE 20 /* tolerances; a sharp tip that lost three or four points stands off by 15 */

#define WIDEST_ROUNDING 15 /* tolerances; a wider one is a fillet whatever the others are */
#define FEWEST_ROUNDED 3   /* two may be alike by chance */
#define ALIKE 1.4          /* the ninth decile over the first, of roundings that have one cause */

static double bridge_limit(const Trace *trace, const Given *given)
{
    return given->max_bridge > 0 ? given->max_bridge : USUAL_BRIDGE * trace->tolerance;
}

static bool report_corner(const Trace *trace, const Given *given, const Corner *corner, Outline *outline)
{
    if (corner->kind != CORNER_REBUILT)
        return true;
    const double size = chord_distance(corner->at, trace->points[corner->after], trace_point(trace, corner->after + 1));
    outline->stand_off = greater(outline->stand_off, size);
    return size <= bridge_limit(trace, given) ||
           doubt_add(&outline->doubts, SC_DOUBT_BRIDGE, corner->at, size,
                     "Scan the corner again. If the part has no corner there, say that the nearest point is no corner.",
                     "a corner was rebuilt %.2f mm from the scan, across a gap", size);
}

static bool report_gap(const Trace *trace, const Given *given, const Gap *gap, Outline *outline)
{
    static const char remedy[] = "Scan that stretch again. If the part is straight there, mark both ends as corners.";
    const ScPoint chord = trace_chord(trace, gap->index), middle = vec_step(trace->points[gap->index], chord, 0.5);
    const double length = vec_length(chord), height = fabs(gap->sagitta);
    outline->stand_off = greater(outline->stand_off, height);
    if (gap->kind == GAP_DRAWN)
        return true;
    if (gap->kind == GAP_DISAGREES)
        return doubt_add(&outline->doubts, SC_DOUBT_GAP, middle, gap->misfit, remedy,
                         "the two sides of a gap of %.2f mm disagree by %.2f mm; the path goes straight across", length,
                         gap->misfit);
    return omission_add(&outline->omissions, SC_OMISSION_GAP, middle, length) &&
           (height <= bridge_limit(trace, given) ||
            doubt_add(&outline->doubts, SC_DOUBT_BRIDGE, vec_step(middle, vec_left(chord), gap->sagitta / length),
                      height, remedy, "a gap of %.2f mm was bridged by an arc that stands %.2f mm off the scan", length,
                      height));
}

static double spread_of(Subsample *values)
{
    const double low = subsample_quantile(values, values->count > 4 ? 0.15 : 0);
    return subsample_quantile(values, values->count > 4 ? 0.9 : 1) / low;
}

/* A spot rounds every corner over the same length, whereas a drawing gives its fillets the same radius. Where all turn
 * alike the two cannot be told apart, and there is only a warning. */
static bool report_rounding(const Trace *trace, const Features *features, Outline *outline, ScFit *fit)
{
    Subsample roundings = {.count = 0}, radii = {.count = 0};
    ScPoint at = {0, 0};
    for (size_t k = 0; k < features->fillets.count && radii.count < SUBSAMPLE_SIZE; k++) {
        const Fillet *fillet = features->fillets.items + k;
        const double rounding = 2 * fillet->radius * trig_tan(fillet->turn / 2) / (1 + trig_cos(fillet->turn / 2));
        if (fillet->turn > CUSP_TURN || rounding > WIDEST_ROUNDING * trace->tolerance)
            continue;
        at = radii.count == 0 ? fillet->at : at;
        roundings.values[roundings.count++] = rounding;
        radii.values[radii.count++] = fillet->radius;
    }
    /* Slight corners lose so little that they are found all the same. */
    if (radii.count < FEWEST_ROUNDED || features->corners.count > (size_t)radii.count / 2 ||
        spread_of(&roundings) > ALIKE)
        return true;
    const double blur = subsample_quantile(&roundings, 0.5) / NARROW_ROUNDING;
    if (spread_of(&radii) > ALIKE * spread_of(&roundings))
        return doubt_add(&outline->doubts, SC_DOUBT_BLUR, at, blur,
                         "If the part's corners are sharp, set the corner blur to that size.",
                         "%td corners of different angles are rounded alike, as by a corner blur of %.2g mm",
                         radii.count, blur);
    return trace->blur > 0 ||
           warning_add(
               fit, SC_WARNING_ROUNDED, at,
               "%td corners are rounded alike; if they are sharp on the part, a corner blur of %.2g mm restores them",
               radii.count, blur);
}

bool doubts_of_outline(const Trace *trace, const Given *given, const Features *features, Outline *outline, ScFit *fit)
{
    for (size_t k = 0; k < features->corners.count; k++)
        if (!report_corner(trace, given, features->corners.items + k, outline))
            return false;
    for (size_t k = 0; k < features->gaps.count; k++)
        if (!report_gap(trace, given, features->gaps.items + k, outline))
            return false;
    return report_rounding(trace, features, outline, fit);
}
