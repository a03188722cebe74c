#include "core/corners/steps.h"

Steps steps_beside(const Trace *trace, ptrdiff_t index)
{
    double lengths[2 * SIDE_POINTS];
    int count = 0;
    for (ptrdiff_t i = index - SIDE_POINTS; i <= index + SIDE_POINTS; i++) {
        if (i == index || !trace_has(trace, i) || !trace_has(trace, i + 1))
            continue;
        const double length = vec_length(trace_chord(trace, i));
        int k = count++;
        for (; k > 0 && lengths[k - 1] > length; k--)
            lengths[k] = lengths[k - 1];
        lengths[k] = length;
    }
    if (count < SIDE_POINTS || trace->count <= 2 * SIDE_POINTS || trace->by_hand)
        return (Steps){.sparse = true};
    const double shortest = lengths[count / 4], usual = lengths[count / 2], longest = lengths[count - 2];
    return (Steps){shortest, usual, longest, longest <= SAME_STEP * shortest + 2 * trace_peak(trace),
                   usual >= SPARSE_STEP * trace->tolerance};
}

bool steps_divide(const Trace *trace, Steps steps, double way)
{
    return steps.even && fabs(remainder(way, steps.usual)) <= NEGLIGIBLE * greater(steps.usual, trace->tolerance);
}
