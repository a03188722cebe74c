#include "core/clean/subsample.h"

#include "core/base/select.h"

double subsample_quantile(Subsample *sample, double share)
{
    return select_rank(sample->values, (size_t)sample->count, (size_t)(share * (double)(sample->count - 1)));
}

/* The jitter keeps the sample out of step with the teeth of a gear. */
ptrdiff_t subsample_place(ptrdiff_t number, ptrdiff_t count, ptrdiff_t places)
{
    return number * places / count + number * number % (places / count);
}

double subsample_chord(const Trace *trace, ptrdiff_t stride, double share)
{
    const ptrdiff_t places = trace->count - stride;
    Subsample squares = {.count = fewer(places, SUBSAMPLE_SIZE)};
    for (ptrdiff_t k = 0; k < squares.count; k++) {
        const ScPoint *at = trace->points + subsample_place(k, squares.count, places);
        const ScPoint chord = vec_sub(at[stride], at[0]);
        squares.values[k] = vec_dot(chord, chord);
    }
    return sqrt(subsample_quantile(&squares, share));
}
