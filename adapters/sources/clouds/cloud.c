#include "adapters/sources/clouds/cloud.h"

#include <math.h>

#include "adapters/sources/clouds/xyz.h"
#include "adapters/sources/grid/markers.h"
#include "adapters/sources/grid/options.h"
#include "core/base/error.h"
#include "core/raster/cloud/cloud.h"

#define NOTED_TILT 0.05 /* degrees; less is noise */

static const SourceOption option_rows[] = {
    {"viewpoint", "X,Y,Z", "where the scanner was, in mm; says which face is up if no table is seen (default: +z)"},
    {"table", "RULE", "whether the cloud shows a table round the part: seen or none (default: detected)"},
    {0},
};

/* A file's records, as a cloud's points. */
typedef struct {
    CloudRecords records;
    double unit;
    size_t too_far; /* the number of a point beyond SC_MAX_COORDINATE, from 1; or 0 */
} Reader;

static bool read_options(const SourceOptions *options, Cloud *cloud, ScError *error)
{
    static const char *const rules[] = {"detect", "seen", "none", NULL};
    double at[3] = {0};
    size_t count;
    int rule = TABLE_DETECT;
    if (!option_numbers(options, "viewpoint", 3, 3, at, &count, error) ||
        !option_choice(options, "table", rules, &rule, error))
        return false;
    *cloud = (Cloud){.has_viewpoint = count > 0, .viewpoint = {at[0], at[1], at[2]}, .table = (TableRule)rule};
    return true;
}

static bool check(const SourceOptions *options, ScError *error)
{
    return read_options(options, &(Cloud){0}, error);
}

static void note_survey(const Cloud *cloud, const CloudSurvey *survey, const Raster *raster, Buffer *notes)
{
    if (survey->points < cloud->points.count)
        source_note(notes, "points left out as not measured: %zu", cloud->points.count - survey->points);
    source_note(notes, "a cloud of %zu points, of which %zu are of the part, %.3g mm apart", survey->points,
                survey->part_points, survey->spacing);
    if (raster->spacing > survey->spacing)
        source_note(notes, "they are so many that the edge is traced as if they were %.3g mm apart", raster->spacing);
    if (survey->height > 0)
        source_note(notes, "the part's face is %.3g mm above a table", survey->height);
    if (survey->tilt >= NOTED_TILT)
        source_note(notes, "its plane is tilted by %.1f degrees, and is laid flat", survey->tilt);
    if (survey->height == 0 && !cloud->has_viewpoint)
        source_note(notes, "it is seen from +z; if the scanner looked from the other side, give --viewpoint");
}

static bool draw(CloudPoints points, const SourceOptions *options, Scan *scan, Buffer *notes, ScError *error)
{
    Cloud cloud;
    CloudSurvey survey;
    if (!read_options(options, &cloud, error) || !raster_options_hint(options, &scan->raster, error))
        return false;
    cloud.points = points;
    if (!cloud_to_raster(&cloud, &scan->raster, &survey, &scan->doubts, error))
        return false;
    note_survey(&cloud, &survey, &scan->raster, notes);
    if (option_text(options, "level"))
        source_note(notes, "--level is not used for a cloud");
    return true;
}

static size_t read_array(void *context, size_t first, size_t count, Vector *points)
{
    const double *xyz = (const double *)context + 3 * first;
    for (size_t i = 0; i < count; i++, xyz += 3)
        points[i] = (Vector){xyz[0], xyz[1], xyz[2]};
    return count;
}

bool cloud_to_scan(const double (*xyz)[3], size_t count, const SourceOptions *options, Scan *scan, Buffer *notes,
                   ScError *error)
{
    return draw((CloudPoints){count, read_array, (void *)xyz}, options, scan, notes, error);
}

static bool is_measured(Vector point)
{
    return isfinite(point.x) && isfinite(point.y) && !height_is_marker(point.z) &&
           (point.x != 0 || point.y != 0 || point.z != 0);
}

static size_t read_records(void *context, size_t first, size_t count, Vector *points)
{
    Reader *reader = context;
    const double unit = reader->unit;
    size_t kept = 0;
    cloud_records_get(&reader->records, first, count, points);
    for (size_t i = 0; i < count; i++) {
        if (!is_measured(points[i]))
            continue;
        const Vector p = {unit * points[i].x, unit * points[i].y, unit * points[i].z};
        if (fabs(p.x) <= SC_MAX_COORDINATE && fabs(p.y) <= SC_MAX_COORDINATE && fabs(p.z) <= SC_MAX_COORDINATE)
            points[kept++] = p;
        else if (reader->too_far == 0)
            reader->too_far = first + i + 1;
    }
    return kept;
}

static Input input_of(const SourceFile *file)
{
    return (Input){file->bytes, file->bytes + file->size};
}

static bool is_named_as_cloud(const SourceFile *file)
{
    return source_has_extension(file, "ply") || source_has_extension(file, "pcd");
}

static bool recognises(const SourceFile *file, const SourceOptions *options)
{
    return ply_recognises(input_of(file)) || pcd_recognises(input_of(file)) || is_named_as_cloud(file) ||
           xyz_recognises(file, options);
}

/* Only plain text does not state its length. */
static bool open_records(const SourceFile *file, const SourceOptions *options, CloudRecords *records,
                         bool *is_cut_short, ScError *error)
{
    if (ply_recognises(input_of(file)))
        return ply_read(input_of(file), records, error) || error_within(error, "PLY");
    if (pcd_recognises(input_of(file)))
        return pcd_read(input_of(file), records, error) || error_within(error, "PCD");
    if (!xyz_recognises(file, options))
        return error_set(error, SC_REFUSED,
                         "the file is named as a cloud, but is truncated, or is neither PLY nor PCD");
    *is_cut_short = option_is_on(options, "check-end") && source_ends_mid_line(file);
    return xyz_read(file, records, error);
}

static bool read_cloud(const SourceFile *file, const SourceOptions *options, Scan *scan, Buffer *notes, ScError *error)
{
    Reader reader = {.unit = 1};
    bool is_cut_short = false;
    const bool read = option_unit(options, &reader.unit, error) &&
                      open_records(file, options, &reader.records, &is_cut_short, error) &&
                      draw((CloudPoints){reader.records.count, read_records, &reader}, options, scan, notes, error);
    buffer_free(&reader.records.storage);
    if (reader.too_far > 0)
        return error_set(error, SC_REFUSED, "point %zu lies farther than %.0f mm from the origin", reader.too_far,
                         SC_MAX_COORDINATE);
    return read && source_doubt_end(is_cut_short ? SOURCE_MID_LINE : NULL, scan->raster.origin, scan, error);
}

const Source source_clouds = {
    .name = "point cloud",
    .heading = "Point clouds (PLY, PCD, or unordered points as text)",
    .options = option_rows,
    .check = check,
    .recognises = recognises,
    .read = read_cloud,
};
