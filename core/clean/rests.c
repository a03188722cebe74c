#include "core/clean/rests.h"

#define REST_RADIUS 1.5 /* tolerances from a cluster's mean */
#define ISOLATION 8     /* the steps to and from a second touch are so many times longer than the one between */
#define CROWDING 6      /* a rest has about so many times the points of the usual cluster */
#define ROUNDED 1e-3    /* tolerances: points that differ by less were rounded, which the fit bears */

enum {
    MOST_COUNTED = 256
};

/* Neighbouring points that lie together. */
typedef struct {
    ptrdiff_t first, end;
    ScPoint mean;
} Cluster;

static Cluster cluster_from(const Trace *trace, ptrdiff_t first)
{
    const double radius = REST_RADIUS * trace->tolerance;
    const ScPoint start = trace->points[first];
    ScPoint sum = {0, 0};
    ptrdiff_t end = first + 1;
    for (; end < trace->count; end++) {
        const double count = (double)(end - first);
        const ScPoint offset = vec_sub(trace->points[end], start), from_mean = vec_step(sum, offset, -count);
        if (vec_dot(from_mean, from_mean) > radius * radius * count * count)
            break;
        sum = vec_add(sum, offset);
    }
    return (Cluster){first, end, end - first > 1 ? vec_step(start, sum, 1 / (double)(end - first)) : start};
}

/* The median count of points in a cluster, and the most. */
static ptrdiff_t usual_count(const Trace *trace, ptrdiff_t *most)
{
    ptrdiff_t tally[MOST_COUNTED + 1] = {0}, clusters = 0, count = 1;
    *most = 0;
    for (ptrdiff_t i = 0; i < trace->count; clusters++) {
        const ptrdiff_t end = cluster_from(trace, i).end;
        tally[fewer(end - i, MOST_COUNTED)]++;
        *most = end - i > *most ? end - i : *most;
        i = end;
    }
    /* A contour of one or two clusters is tiny, not resting. */
    *most = clusters > 2 ? *most : 0;
    for (ptrdiff_t seen = tally[1]; 2 * seen < clusters; seen += tally[count])
        count++;
    return count < MOST_COUNTED ? count : trace->count;
}

/* The contour may be closed, so its ends count as neighbours, unless the last point repeats the first. */
static double step_at(const Trace *trace, ptrdiff_t index)
{
    const double step = vec_length(trace_chord(trace, index));
    return (index >= 0 && index + 1 < trace->count) || step > trace->tolerance / 2 ? step : INFINITY;
}

/* At a cusp, points from both sides of the tip lie together. */
static bool turns_back(const Trace *trace, Cluster cluster)
{
    if (cluster.first == 0 || cluster.end == trace->count)
        return false;
    const ScPoint in = vec_sub(cluster.mean, trace->points[cluster.first - 1]),
                  out = vec_sub(trace->points[cluster.end], cluster.mean);
    return vec_dot(in, out) < -fabs(vec_cross(in, out));
}

static bool is_rest(const Trace *trace, Cluster cluster, ptrdiff_t usual)
{
    const ptrdiff_t count = cluster.end - cluster.first;
    const double apart = lesser(step_at(trace, cluster.first - 1), step_at(trace, cluster.end - 1));
    const bool is_crowded = count > CROWDING * usual - 3;
    if ((!is_crowded && apart < REST_RADIUS * trace->tolerance) ||
        (count < 2 * CROWDING * usual && turns_back(trace, cluster)))
        return false;
    double way = 0, reach = 0;
    for (ptrdiff_t i = cluster.first; i < cluster.end; i++) {
        way += i > cluster.first ? step_at(trace, i - 1) : 0;
        reach = greater(reach, vec_distance(trace->points[i], cluster.mean));
    }
    /* A tiny arc of many points is crowded too, but it leads somewhere. */
    if (is_crowded && way > PI * reach)
        return true;
    /* Where points usually come singly, a wide pair may be a jog, and a very close one is a drawing's rounding. */
    const bool is_usual = usual > 1 || (reach > ROUNDED * trace->tolerance && 4 * reach <= trace->tolerance);
    return is_usual && isfinite(apart) && apart >= 2 * ISOLATION * reach && 2 * reach <= trace->tolerance;
}

static void keep_one(const Trace *trace, Cluster cluster, unsigned char *roles)
{
    ptrdiff_t kept = cluster.first;
    /* Two points are equally near their mean. */
    for (ptrdiff_t i = cluster.first + 1; i < cluster.end && cluster.end - cluster.first > 2; i++)
        if (vec_distance(trace->points[i], cluster.mean) < vec_distance(trace->points[kept], cluster.mean))
            kept = i;
    for (ptrdiff_t i = cluster.first; i < cluster.end; i++)
        roles[trace->source[i]] = i == kept ? SC_POINT_KEPT : SC_POINT_RETRACED;
}

size_t rests_find(const Trace *trace, unsigned char *roles)
{
    ptrdiff_t most;
    const ptrdiff_t usual = usual_count(trace, &most);
    size_t count = 0;
    for (ptrdiff_t i = 0; most > 1 && i < trace->count;) {
        const Cluster cluster = cluster_from(trace, i);
        if (cluster.end - i > 1 && is_rest(trace, cluster, usual)) {
            keep_one(trace, cluster, roles);
            count += (size_t)(cluster.end - i - 1);
        }
        i = cluster.end;
    }
    return count;
}
