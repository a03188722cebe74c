#include "core/raster/cloud/reading.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/base/error.h"
#include "core/geometry/vec.h"

#define LAYER_SIGMAS 5.0  /* a point that is farther from the plane is not on it */
#define GAP_SHARE 0.1     /* of a layer's points, at most, lie halfway up to it */
#define MOST_BEND 0.1     /* of a lone face's extent; points that are farther off it are strays */
#define LEAST_SHARE 0.002 /* of the points: enough picks to tell a layer by, and more than a crumb on a part has */
#define STRAY_SHARE 0.1   /* of the points may be strays, off any layer */
#define LAYER_SPREAD 0.05 /* of its height: a second layer's median deviation is below this, or it is a wall */
#define FRINGE 0.005      /* of a layer's points, on each side, do not count for its extent */
#define WIDER 1.05        /* in area: a table shows round its part */
#define FLATNESS 0.01     /* of the part's extent, for the noise across its plane */
#define NEIGHBOURS 30.0   /* picks of a surface, in the ball round one of them in which strays are told from it */
#define SOLID_SHARE 0.4   /* of those are there even at the surface's rim */
#define LEAST_OBJECT 25.0 /* points; fewer show no shape */
#define LEAST_PART 400.0  /* points; fewer are hard to trace */

typedef struct {
    double share;  /* of the picks */
    double height; /* their median */
    double spread; /* and their median distance from that */
    Bounds box;
} Layer;

/* Picks in the cloud's own frame, and the plane over which they are looked at. */
typedef struct {
    const Vectors *picks;
    Plane *plane;
    Values *scratch;
} View;

/* What lies on the plane, and what stands over it. */
typedef struct {
    Layer own, other;
    double extent; /* of the plane's own layer */
    bool is_apart; /* few points lie halfway up to the other, as opposed to a face that is bent */
    bool is_layer; /* and it is flat and parallel */
} Levels;

typedef enum {
    MEASURE_X,
    MEASURE_Y,
    MEASURE_HEIGHT,
} Measure;

/* Of the picks in the band. A height is taken as the distance from `from`. */
static Values *gather(const View *view, Band band, Measure measure, double from)
{
    Values *values = view->scratch;
    values->count = 0;
    for (size_t k = 0; k < view->picks->count; k++) {
        const Vector p = plane_local(view->plane, view->picks->items[k]);
        if (band_holds(band, p.z))
            values->items[values->count++] = measure == MEASURE_X ? p.x : measure == MEASURE_Y ? p.y : fabs(p.z - from);
    }
    return values;
}

static double share_in(const View *view, Band band)
{
    return (double)gather(view, band, MEASURE_X, 0)->count / (double)view->picks->count;
}

static Layer layer_in(const View *view, Band band)
{
    Layer layer = {.share = share_in(view, band)};
    if (layer.share == 0)
        return layer;
    Values *values = gather(view, band, MEASURE_X, 0);
    layer.box.least.x = values_quantile(values, FRINGE);
    layer.box.most.x = values_quantile(values, 1 - FRINGE);
    values = gather(view, band, MEASURE_Y, 0);
    layer.box.least.y = values_quantile(values, FRINGE);
    layer.box.most.y = values_quantile(values, 1 - FRINGE);
    layer.height = values_median(gather(view, band, MEASURE_HEIGHT, 0));
    layer.spread = values_median(gather(view, band, MEASURE_HEIGHT, layer.height));
    return layer;
}

static double area_of(Bounds box)
{
    return (box.most.x - box.least.x) * (box.most.y - box.least.y);
}

static double size_of(Bounds box)
{
    return vec_distance(box.least, box.most);
}

static ScPoint middle_of(Bounds box)
{
    return vec_scale(vec_add(box.least, box.most), 0.5);
}

/* The middle fifth of the gap under a layer. */
static Band halfway_to(double height)
{
    return (Band){0.4 * height, 0.6 * height};
}

static Band band_on(const Plane *plane)
{
    return (Band){-LAYER_SIGMAS * plane->noise, LAYER_SIGMAS * plane->noise};
}

/* Turns the plane so that most of what is off it lies above it, and sets all of the levels but its own. */
static void find_other(const View *view, Levels *levels)
{
    const double near = band_on(view->plane).high;
    const Band above = {near, INFINITY};
    if (share_in(view, (Band){-INFINITY, -near}) > share_in(view, above))
        plane_turn_over(view->plane);
    const Layer other = levels->other = layer_in(view, above);
    levels->is_apart = other.share >= LEAST_SHARE && share_in(view, halfway_to(other.height)) < GAP_SHARE * other.share;
    levels->is_layer = levels->is_apart && other.spread <= fmax(near / 2, LAYER_SPREAD * other.height);
}

static bool stands_out(const Levels *levels)
{
    return levels->is_apart || levels->other.height > FLATNESS * levels->extent;
}

static void take_table(const Levels *levels, bool plane_is_table, Reading *reading)
{
    const double height = levels->other.height, level = plane_is_table ? height / 2 : -height / 2;
    if (!plane_is_table)
        plane_turn_over(&reading->plane);
    reading->part = selection_of((Band){level, levels->is_layer ? level + 2 * height : INFINITY});
    reading->table = (Band){-INFINITY, level};
    reading->height = height;
}

/* Of two parallel layers, the wider is the table. Two of one size are the faces of one part. */
static void read_levels(const Levels *levels, TableRule rule, Reading *reading)
{
    const Layer *own = &levels->own, *other = &levels->other;
    const bool is_body = !levels->is_layer && other->share > STRAY_SHARE && stands_out(levels);
    const bool has_two = rule != TABLE_NONE && (levels->is_layer || is_body);
    reading->is_flat = !is_body && reading->plane.noise < FLATNESS * levels->extent;
    if (has_two && area_of(own->box) > WIDER * area_of(other->box)) {
        take_table(levels, true, reading);
    } else if (has_two && !is_body && area_of(other->box) > WIDER * area_of(own->box)) {
        take_table(levels, false, reading);
    } else {
        reading->is_flat &= !levels->is_layer || area_of(bounds_join(own->box, other->box)) < WIDER * area_of(own->box);
        const double reach =
            reading->is_flat ? fmax(band_on(&reading->plane).high, MOST_BEND * levels->extent) : INFINITY;
        reading->part = selection_of((Band){-reach, reach});
        reading->table = (Band){INFINITY, INFINITY};
    }
}

static int compare_x(const void *a, const void *b)
{
    const double first = ((const Vector *)a)->x, second = ((const Vector *)b)->x;
    return (first > second) - (first < second);
}

/* The picks are sorted by x. */
static bool is_solid(const Vectors *picks, size_t index, double radius)
{
    const Vector own = picks->items[index];
    double count = 0;
    for (int way = -1; way <= 1; way += 2) {
        for (size_t k = index + (size_t)way; k < picks->count && count < SOLID_SHARE * NEIGHBOURS; k += (size_t)way) {
            const Vector to = {picks->items[k].x - own.x, picks->items[k].y - own.y, picks->items[k].z - own.z};
            if (fabs(to.x) > radius)
                break;
            count += to.x * to.x + to.y * to.y + to.z * to.z <= radius * radius;
        }
    }
    return count >= SOLID_SHARE * NEIGHBOURS;
}

/* Gives, in the cloud's own frame, those of the picks off the plane that lie about as densely as its own points do. */
static void keep_solid(Sample *off, const Plane *plane, double density, Vectors *solid)
{
    const double radius = sqrt(NEIGHBOURS / M_PI / density * (double)off->total / (double)off->picks.count);
    qsort(off->picks.items, off->picks.count, sizeof *off->picks.items, compare_x);
    for (size_t k = 0; k < off->picks.count; k++)
        if (is_solid(&off->picks, k, radius))
            solid->items[solid->count++] = plane_world(plane, off->picks.items[k]);
}

/* A face that is bent rises from the plane by degrees, or at its rim. No pick is on the plane, so the gap under a low
 * layer would show nothing. */
static bool stands_on_face(const Levels *levels, const Plane *plane)
{
    const Bounds middle = bounds_of_point(middle_of(levels->other.box));
    return stands_out(levels) && halfway_to(levels->other.height).low > band_on(plane).high &&
           bounds_hold(&levels->own.box, &middle) && area_of(levels->own.box) > WIDER * area_of(levels->other.box);
}

/* The picks stand for so many points, of the cloud's `total`. */
static void read_object(const View *solid, Levels levels, double points, double total, TableRule rule, Reading *reading)
{
    const Plane face = reading->plane;
    find_other(solid, &levels);
    const Layer *object = &levels.other;
    points = stands_on_face(&levels, &face) ? points * object->share : 0;
    if (points >= LEAST_PART && (levels.is_layer || rule == TABLE_SEEN)) {
        take_table(&levels, true, reading);
        reading->part.box = bounds_grow(object->box, size_of(object->box) / 4); /* farther off there are only strays */
        reading->is_flat = levels.is_layer;
        reading->is_small = rule == TABLE_DETECT && points < LEAST_SHARE * total;
        return;
    }
    if (points >= LEAST_OBJECT) {
        const ScPoint middle = middle_of(object->box);
        reading->object.height = object->height;
        reading->object.middle = plane_world(&reading->plane, (Vector){middle.x, middle.y, object->height});
        reading->object.size = size_of(object->box);
    }
    reading->plane = face;
}

/* A small part has too few of the picks to show among the strays, so the points off the plane get a pass of their own.
 */
static bool find_object(const CloudPoints *cloud, const Sample *all, const Levels *levels, TableRule rule,
                        Values *scratch, Reading *reading)
{
    Selection selection = selection_of(band_on(&reading->plane));
    selection.outside = true;
    Sample off = {0};
    Vectors solid = {0};
    const bool done = sample_take(cloud, &reading->plane, &selection, &off) && LIST_RESERVE(&solid, off.picks.count);
    if (done && off.total > 0)
        keep_solid(&off, &reading->plane, levels->own.share * (double)all->total / area_of(levels->own.box), &solid);
    if (solid.count > 0)
        read_object(&(View){&solid, &reading->plane, scratch}, *levels,
                    (double)off.total * (double)solid.count / (double)off.picks.count, (double)all->total, rule,
                    reading);
    free(solid.items);
    free(off.picks.items);
    return done;
}

static bool read_cloud(const CloudPoints *cloud, const Sample *all, TableRule rule, Values *scratch, Reading *reading,
                       ScError *error)
{
    if (!plane_find(&all->picks, scratch, &reading->plane))
        return error_set(error, SC_REFUSED, "the cloud's %zu points span no plane", all->total);
    const View view = {&all->picks, &reading->plane, scratch};
    Levels levels;
    find_other(&view, &levels);
    levels.own = layer_in(&view, band_on(&reading->plane));
    levels.extent = size_of(levels.own.box);
    read_levels(&levels, rule, reading);
    if (reading->height == 0 && reading->is_flat && rule != TABLE_NONE &&
        !find_object(cloud, all, &levels, rule, scratch, reading))
        return error_no_memory(error);
    return reading->height > 0 || rule != TABLE_SEEN ||
           error_set(error, SC_REFUSED, "no part was found: nothing of %.0f points or more stands on the table",
                     LEAST_PART);
}

bool reading_find(const CloudPoints *cloud, const Sample *all, TableRule rule, Reading *reading, ScError *error)
{
    Values scratch = {0};
    *reading = (Reading){0};
    const bool done = (LIST_RESERVE(&scratch, MOST_PICKS) || error_no_memory(error)) &&
                      read_cloud(cloud, all, rule, &scratch, reading, error);
    free(scratch.items);
    return done;
}
