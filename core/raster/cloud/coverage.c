#include "core/raster/cloud/coverage.h"

#include <stdlib.h>

#include "core/base/error.h"
#include "core/geometry/vec.h"
#include "core/raster/cloud/blocks.h"
#include "core/raster/cloud/spacing.h"

/* Lengths in here are in samples. */
#define BALL 3.0           /* the ball's radius */
#define REACH (BALL + 1.5) /* within this of the points lie the centres of all balls that touch them */
#define MARGIN 8           /* round the points: the reach, and room for the ground */
#define SQUARE_UNITS 1024  /* in which squared distances are kept */
#define BALL_RADII 2.0     /* of the typical empty circle; among random points, one in a billion is larger */
#define INSET 0.5          /* of the spacing */
#define LEAST_BALLS 10.0   /* across the cloud */
#define LEAST_WIDTH 12.0   /* on average, of what it covers: about five points */
#define BAND_WIDTH 50.0    /* about twenty points */
#define BAND_SHARE 0.01    /* of the raster's two sides */
#define MOST_SAMPLES 50e6  /* a denser cloud gets a larger ball; this and its gaps take 200 MB */
#define LEAST_FILL 0.1     /* of its box, that such a cloud covers; a box that a few strays span is no reason */

enum {
    COUNTS = 1000, /* that the height changes in one sample, across an edge */
    LEVEL = 2 * COUNTS,
    GROUND = LEVEL - COUNTS,
    TOP = LEVEL + COUNTS,
    FAR = UINT16_MAX,
    REACH_SIDE = 9, /* of the square of samples within REACH of a point */
};

typedef struct {
    size_t left, right, bottom, top; /* `right` and `top` are one past the last */
} Patch;

static size_t clamped(double place, size_t count)
{
    return (size_t)lesser(greater(place, 0), (double)count);
}

static Patch patch_about(const Raster *raster, ScPoint at, double radius)
{
    return (Patch){clamped(at.x - radius + 1, raster->columns), clamped(at.x + radius + 1, raster->columns),
                   clamped(at.y - radius + 1, raster->rows), clamped(at.y + radius + 1, raster->rows)};
}

/* The raster's margin leaves room for the whole square. */
static void lower_gaps(const Raster *raster, ScPoint at, uint16_t *gaps)
{
    const size_t left = (size_t)(at.x - REACH + 1), bottom = (size_t)(at.y - REACH + 1);
    uint16_t across[REACH_SIDE], up[REACH_SIDE];
    for (size_t k = 0; k < REACH_SIDE; k++) {
        const ScPoint apart = {(double)(left + k) - at.x, (double)(bottom + k) - at.y};
        across[k] = (uint16_t)(apart.x * apart.x * SQUARE_UNITS);
        up[k] = (uint16_t)(apart.y * apart.y * SQUARE_UNITS);
    }
    for (size_t j = 0; j < REACH_SIDE; j++) {
        uint16_t *row = gaps + (bottom + j) * raster->columns + left;
        for (size_t i = 0; i < REACH_SIDE; i++) {
            const uint16_t square = (uint16_t)(across[i] + up[j]);
            row[i] = square < row[i] ? square : row[i];
        }
    }
}

/* For each sample, the squared distance to the nearest point, if that is within reach. In a block that holds a point it
 * is less than the ball's radius, and is left at 0; so the points deep in the part need not be drawn. */
static void measure_gaps(const CloudPoints *cloud, const Reading *reading, const Raster *raster, const Blocks *blocks,
                         uint16_t *gaps)
{
    for (size_t y = 0; y < raster->rows; y++)
        for (size_t x = 0; x < raster->columns; x++)
            gaps[y * raster->columns + x] = *blocks_at(blocks, x, y) & BLOCK_HAS_PART ? 0 : FAR;
    for (CloudPass pass = {.cloud = cloud, .plane = &reading->plane}; pass_next(&pass);) {
        for (const Vector *point = pass.points; point < pass.points + pass.count; point++) {
            const ScPoint at = blocks_place(raster, *point);
            if (selection_holds(&reading->part, *point) &&
                *blocks_at(blocks, (size_t)at.x, (size_t)at.y) & BLOCK_NEAR_EMPTY)
                lower_gaps(raster, at, gaps);
        }
    }
}

/* Lowers the samples by how deep they lie in an empty circle. */
static void carve(Raster *raster, ScPoint centre, double radius, double inset)
{
    const Patch patch = patch_about(raster, centre, radius + 1);
    for (size_t y = patch.bottom; y < patch.top; y++) {
        for (size_t x = patch.left; x < patch.right; x++) {
            uint16_t *sample = &raster->samples[y * raster->columns + x];
            const double depth = radius - vec_distance(centre, (ScPoint){(double)x, (double)y});
            *sample = (uint16_t)lesser(*sample, greater(LEVEL + COUNTS * (inset - depth), GROUND));
        }
    }
}

static void roll_ball(Raster *raster, const uint16_t *gaps, double inset)
{
    for (size_t i = 0; i < raster->columns * raster->rows; i++)
        raster->samples[i] = gaps[i] >= BALL * BALL * SQUARE_UNITS ? GROUND : TOP;
    for (size_t y = 0; y < raster->rows; y++) {
        for (size_t x = 0; x < raster->columns; x++) {
            const double square = (double)gaps[y * raster->columns + x] / SQUARE_UNITS;
            if (square >= BALL * BALL && square < REACH * REACH)
                carve(raster, (ScPoint){(double)x, (double)y}, sqrt(square), inset);
        }
    }
}

/* The mean length of the part's runs along the rows. */
static double mean_width(const Raster *raster)
{
    double covered = 0, runs = 0;
    for (size_t i = 1; i < raster->columns * raster->rows; i++) {
        covered += raster->samples[i] > LEVEL;
        runs += raster->samples[i] > LEVEL && raster->samples[i - 1] <= LEVEL;
    }
    return runs > 0 ? covered / runs : 0;
}

static bool refuse_no_area(ScError *error)
{
    return error_set(error, SC_REFUSED,
                     "the points are not in order along an outline, and they do not cover a surface either: give an "
                     "outline's points in their order, or a cloud of the part's whole face");
}

/* By how much the ball must grow for the raster to keep within its size. */
static double coarsening(const Sample *part, Spacing spacing, double pitch)
{
    const double area = (part->box.most.x - part->box.least.x) * (part->box.most.y - part->box.least.y);
    const bool is_filled = (double)part->total * spacing.mean * spacing.mean >= LEAST_FILL * area;
    return is_filled ? greater(sqrt(area / MOST_SAMPLES) / pitch, 1) : 1;
}

static bool lay_out(const Sample *part, Spacing spacing, Raster *raster, ScError *error)
{
    const double extent = vec_distance(part->box.least, part->box.most), finest = BALL_RADII * spacing.radius / BALL;
    if (!(finest >= RASTER_MIN_PITCH && LEAST_BALLS * BALL * finest < extent))
        return refuse_no_area(error);
    const double factor = coarsening(part, spacing, finest), pitch = factor * finest;
    const Bounds box = bounds_grow(part->box, MARGIN * pitch);
    raster->kind = RASTER_HEIGHT;
    raster->pitch = (ScPoint){pitch, pitch};
    raster->origin = box.least;
    raster->spacing = factor * spacing_across(spacing);
    raster->corner_blur = BALL * pitch;
    raster->hints.has_level = true;
    raster->hints.level = LEVEL;
    return raster_allocate(raster, (uint64_t)((box.most.x - box.least.x) / pitch) + 2,
                           (uint64_t)((box.most.y - box.least.y) / pitch) + 2, error) ||
           error_within(error, "the points lie %.3g mm apart, but reach over %.6g mm", spacing.mean, extent);
}

static void clear_unseen_ground(const Blocks *blocks, Raster *raster)
{
    for (size_t y = 0; y < raster->rows; y++) {
        uint16_t *row = raster->samples + y * raster->columns;
        for (size_t x = 0; x < raster->columns; x++)
            if (row[x] <= LEVEL && !(*blocks_at(blocks, x, y) & BLOCK_NEAR_TABLE))
                row[x] = RASTER_MISSING;
    }
}

static bool draw(const CloudPoints *cloud, const Reading *reading, double inset, Raster *raster)
{
    Blocks blocks = {0};
    uint16_t *gaps = calloc(raster->columns * raster->rows, sizeof *gaps);
    const bool has_room = gaps && blocks_find(cloud, reading, raster, &blocks);
    if (has_room) {
        measure_gaps(cloud, reading, raster, &blocks, gaps);
        roll_ball(raster, gaps, inset);
        if (reading->height > 0)
            clear_unseen_ground(&blocks, raster);
    }
    free(blocks.flags);
    free(gaps);
    return has_room;
}

bool coverage_draw(const CloudPoints *cloud, const Reading *reading, const Sample *part, Raster *raster,
                   Coverage *coverage, ScError *error)
{
    Spacing spacing;
    if (!spacing_find(cloud, &reading->plane, &reading->part, part, &spacing))
        return error_no_memory(error);
    if (!lay_out(part, spacing, raster, error))
        return false;
    if (!draw(cloud, reading, INSET * spacing.mean / raster->pitch.x, raster))
        return error_no_memory(error);
    const double width = mean_width(raster);
    *coverage =
        (Coverage){.spacing = spacing_across(spacing),
                   .is_band = width < BAND_WIDTH && width < BAND_SHARE * (double)(raster->columns + raster->rows)};
    return width >= LEAST_WIDTH || refuse_no_area(error);
}
