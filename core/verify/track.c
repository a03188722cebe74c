#include "core/verify/track.h"

#include <stdlib.h>

#include "core/base/error.h"
#include "core/verify/bridges.h"
#include "core/verify/claims.h"

#define ARC_SAGITTA 0.03 /* tolerances: how far the track's chords may lie from an arc that they stand for */
#define SCATTER_NOISES 3 /* standard deviations */

enum {
    MOST_HALVINGS = 16 /* of an arc: enough for a radius of ten million tolerances */
};

/* Puts the points of a scan, its corners and its bridges on a track. */
typedef struct {
    const Evidence *evidence;
    const unsigned char *roles;
    Track *track;
    unsigned char passed; /* flags for the next vertex */
    double curvature;     /* of the bridge that leads to it, positive if that lies to the left */
} Builder;

static bool reserve(Track *track, size_t capacity)
{
    ScPoint *vertices = realloc(track->vertices, capacity * sizeof *vertices);
    track->vertices = vertices ? vertices : track->vertices;
    unsigned char *kinds = realloc(track->kinds, capacity);
    track->kinds = kinds ? kinds : track->kinds;
    track->no_memory |= !vertices || !kinds;
    track->capacity = track->no_memory ? track->capacity : capacity;
    return !track->no_memory;
}

static inline void append(Track *track, ScPoint point, unsigned char kind)
{
    if (track->count > 0) {
        const ScPoint last = track->vertices[track->count - 1];
        if (last.x == point.x && last.y == point.y) {
            track->kinds[track->count - 1] |= kind;
            return;
        }
        track->length += span_between(last, point);
    }
    if (track->count == track->capacity && (track->no_memory || !reserve(track, track->count + track->count / 2 + 16)))
        return;
    track->vertices[track->count] = point;
    track->kinds[track->count++] = kind;
}

/* The vertices between the ends of an arc whose middle lies `rise` half chords to the left. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static void append_arc(Track *track, ScPoint from, ScPoint to, double rise, unsigned char kind, int halvings)
{
    if (halvings == MOST_HALVINGS || !(fabs(rise) * span_between(from, to) / 2 > ARC_SAGITTA * track->tolerance))
        return;
    const ScPoint middle = {(from.x + to.x - rise * (to.y - from.y)) / 2, (from.y + to.y + rise * (to.x - from.x)) / 2};
    const double half_rise = rise / (1 + sqrt(1 + rise * rise));
    append_arc(track, from, middle, half_rise, kind, halvings + 1);
    append(track, middle, kind);
    append_arc(track, middle, to, half_rise, kind, halvings + 1);
}

static bool finish(const Track *track, ScError *error)
{
    if (track->no_memory)
        return error_no_memory(error);
    if (track->count < 2)
        return error_set(error, SC_UNVERIFIED, "fewer than two different points are kept");
    return isfinite(track->length) || error_set(error, SC_UNVERIFIED, "a kept point or a corner is not a number");
}

static inline void add_vertex(Builder *builder, ScPoint point, unsigned char kind)
{
    Track *track = builder->track;
    if (builder->curvature != 0 && track->count > 0) {
        const ScPoint from = track->vertices[track->count - 1];
        const double sine = builder->curvature * span_between(from, point) / 2;
        if (sine == 0)
            return;
        append_arc(track, from, point, sine / (1 + sqrt(fmax(0, 1 - sine * sine))), VERTEX_BRIDGE, 0);
    }
    append(track, point, kind | builder->passed);
    builder->passed = 0;
    builder->curvature = 0;
}

static int compare_bridge(const void *point, const void *bridge)
{
    const size_t index = *(const size_t *)point, after = ((const ScBridge *)bridge)->after;
    return (index > after) - (index < after);
}

/* A bridge keeps its curvature if a point at its end is ragged, and the one before stands in for it. */
static void note_bridge(Builder *builder, size_t index)
{
    const Evidence *evidence = builder->evidence;
    const ScBridge *bridge = bsearch(&index, evidence->bridges, evidence->bridge_count, sizeof *bridge, compare_bridge);
    if (bridge)
        builder->curvature = bridge_curvature(evidence, bridge);
}

static bool starts_named_burr(const Builder *builder, size_t index)
{
    return (index == 0 || builder->roles[index - 1] != SC_POINT_BURR) &&
           claims_named_burr(builder->evidence, index) > 0;
}

static inline void add_point(Builder *builder, size_t index)
{
    const ScPoint *point = &builder->evidence->contour->points[index];
    const unsigned char role = builder->roles[index];
    /* A repeat counts as the point that it repeats, even if a corner is listed between the two. */
    const bool repeat = !builder->evidence->fit->order && index > 0 && point->x == point[-1].x &&
                        point->y == point[-1].y && builder->roles[index - 1] == SC_POINT_KEPT;
    if (role == SC_POINT_KEPT && !repeat)
        add_vertex(builder, *point, VERTEX_SCANNED);
    if (role == SC_POINT_BURR || role == SC_POINT_RAGGED)
        builder->passed |= starts_named_burr(builder, index) ? VERTEX_AFTER_NAMED : VERTEX_AFTER_LEFT_OUT;
    if (builder->evidence->bridge_count > 0)
        note_bridge(builder, index);
}

static void add_all(Builder *builder)
{
    const ScFit *fit = builder->evidence->fit;
    const size_t count = builder->evidence->contour->count;
    for (size_t i = 0; fit->order && i < fit->order_count; i++) {
        if (fit->order[i] < count)
            add_point(builder, fit->order[i]);
        else
            add_vertex(builder, fit->corners[fit->order[i] - count].at, VERTEX_CORNER);
    }
    for (size_t i = 0, corner = 0; !fit->order && i < count; i++) {
        add_point(builder, i);
        for (; corner < fit->corner_count && fit->corners[corner].after == i; corner++)
            add_vertex(builder, fit->corners[corner].at, VERTEX_CORNER);
    }
}

bool track_of_scan(const Evidence *evidence, const unsigned char *roles, const ScPoint *ends, Track *track,
                   ScError *error)
{
    const ScFit *fit = evidence->fit;
    const double tolerance = evidence->options->tolerance;
    *track = (Track){.closed = fit->closed, .tolerance = tolerance, .min_feature = evidence->min_feature};
    if (evidence->min_feature > 0)
        track->scatter = fmax(0, fmin(tolerance, SCATTER_NOISES * fit->noise));
    if (!reserve(track, (fit->order ? fit->order_count : evidence->contour->count + fit->corner_count) + 2))
        return error_no_memory(error);
    Builder builder = {evidence, roles, track, 0, 0};
    ends = fit->closed || fit->order ? NULL : ends;
    if (ends)
        add_vertex(&builder, ends[0], VERTEX_SCANNED);
    add_all(&builder);
    if (ends)
        add_vertex(&builder, ends[1], VERTEX_SCANNED);
    if (track->closed && track->count > 1) {
        add_vertex(&builder, track->vertices[0], track->kinds[0]);
        track->kinds[0] = track->kinds[track->count - 1];
    }
    return finish(track, error);
}

bool track_of_drawing(const ScContour *contour, const double *bulges, bool closed, double tolerance, Track *track,
                      ScError *error)
{
    const unsigned char kind = VERTEX_SCANNED | VERTEX_CORNER;
    *track = (Track){.closed = closed, .tolerance = tolerance};
    for (size_t i = 0; i < contour->count; i++) {
        append(track, contour->points[i], kind);
        if (bulges && (closed || i + 1 < contour->count))
            append_arc(track, contour->points[i], contour->points[(i + 1) % contour->count], -bulges[i], kind, 0);
    }
    if (closed && contour->count > 0)
        append(track, contour->points[0], kind);
    return finish(track, error);
}

bool track_of_circle(const ScFit *fit, double tolerance, Track *track, ScError *error)
{
    if (!fit->closed || fit->segment_count != 1 || fit->segments[0].direction == 0)
        return error_set(error, SC_UNVERIFIED, "the contour is declared a circle, but its fit is not one");
    const ScPoint start = fit->segments[0].start, center = fit->segments[0].center;
    const ScPoint halves[] = {start, {2 * center.x - start.x, 2 * center.y - start.y}};
    return track_of_drawing(&(ScContour){.points = halves, .count = 2}, (const double[]){1, 1}, true, tolerance, track,
                            error);
}

void track_free(Track *track)
{
    free(track->vertices);
    free(track->kinds);
    *track = (Track){0};
}
