#include "adapters/sources/dxf/pen.h"

#include "core/base/array.h"
#include "core/base/error.h"

enum {
    CODE_RADIUS = 40,
    CODE_AXIS_RATIO = 40,
    CODE_START_PARAMETER = 41,
    CODE_END_PARAMETER = 42,
    CODE_BULGE = 42,
    CODE_START_ANGLE = 50,
    CODE_END_ANGLE = 51,
    CODE_NORMAL_X = 210,
    POLYLINE_CLOSED = 1,
    POLYLINE_3D = 8,
};

static const double LEVEL_NORMAL = 1e-4; /* radians; shortens 10 m by less than 0.0001 mm */
static const double SAME_ANGLE = 1e-9;   /* of a turn: what rounding leaves of equal angles */
static const double WHOLE_TURN = 1e-4;   /* radians; 2 pi is often written with few digits, and rounded up */
static const double MOST_BULGE = 1e6;    /* past it, an arc's radius is lost in the rounding of its ends */

static bool refuse_tilt(const Pen *pen)
{
    return dxf_refuse(pen->entity, pen->error, "is not parallel to the xy plane: export the part as a flat drawing");
}

static bool faces_up(const Pen *pen, bool *up)
{
    const double z = dxf_number(pen->entity, CODE_NORMAL_X + CODE_TO_Z, 1);
    *up = z >= 0;
    return vec_length(dxf_point(pen->entity, CODE_NORMAL_X)) <= LEVEL_NORMAL * fabs(z) || refuse_tilt(pen);
}

bool pen_own_plane(const Pen *pen, Affine *map)
{
    bool up;
    const bool level = faces_up(pen, &up);
    *map = affine_compose(&pen->map, &(Affine){{up ? 1 : -1, 0}, {0, 1}, {0, 0}});
    return level;
}

bool pen_check_level(const Pen *pen, double least, double most)
{
    return !((most - least) * vec_length(pen->map.x) > pen->tolerance) || refuse_tilt(pen);
}

static bool check_reach(const Pen *pen, ScPoint point)
{
    return (fabs(point.x) <= SC_MAX_COORDINATE && fabs(point.y) <= SC_MAX_COORDINATE) ||
           dxf_refuse(pen->entity, pen->error, "is beyond the limit of %.0f mm; see --input-units", SC_MAX_COORDINATE);
}

/* For the sides from `first` on. */
static bool check_added(const Pen *pen, size_t first)
{
    for (size_t i = first; i < pen->sides->count; i++) {
        if (!check_reach(pen, pen->sides->items[i].start) || !check_reach(pen, pen->sides->items[i].end))
            return false;
    }
    return pen->sides->count <= DXF_MOST_SIDES ||
           dxf_refuse(pen->entity, pen->error, "passes the limit of %d lines and arcs", DXF_MOST_SIDES);
}

static bool refuse_curve(const Pen *pen)
{
    return pen->error->status == SC_REFUSED && dxf_refuse(pen->entity, pen->error, "%s", pen->error->message);
}

static bool add_side(const Pen *pen, const Affine *map, ScPoint start, ScPoint end, double bulge)
{
    const size_t first = pen->sides->count;
    if (fabs(bulge) > MOST_BULGE)
        return dxf_refuse(pen->entity, pen->error, "has a bulge of %g", bulge);
    return check_reach(pen, affine_apply(map, start)) && check_reach(pen, affine_apply(map, end)) &&
           (sides_add_mapped(&(Side){start, end, bulge, false}, map, pen->tolerance, pen->sides, pen->error) ||
            refuse_curve(pen)) &&
           check_added(pen, first);
}

bool pen_add_curve(const Pen *pen, const Bezier *curve)
{
    const size_t first = pen->sides->count;
    return check_reach(pen, curve->points[0].at) && check_reach(pen, curve->points[curve->degree].at) &&
           (bezier_sample(curve, pen->tolerance, pen->sides, pen->error) || refuse_curve(pen)) &&
           check_added(pen, first);
}

static bool draw_line(const Pen *pen)
{
    const DxfRecord *line = pen->entity;
    const double rise = dxf_number(line, CODE_SECOND_X + CODE_TO_Z, 0) - dxf_number(line, CODE_X + CODE_TO_Z, 0);
    return pen_check_level(pen, 0, fabs(rise)) &&
           add_side(pen, &pen->map, dxf_point(line, CODE_X), dxf_point(line, CODE_SECOND_X), 0);
}

ScPoint pen_direction(double degrees)
{
    const ScPoint direction = vec_polar(fmod(degrees, 360) * DEGREE);
    return fmod(degrees, 90) == 0 ? (ScPoint){round(direction.x), round(direction.y)} : direction;
}

/* Counter-clockwise from `start` to `end`: 0 if they are equal, and a whole turn if they are whole turns apart. */
static double sweep_between(double start, double end, double turn)
{
    const double turns = end / turn - start / turn;
    if (fabs(turns - round(turns)) < SAME_ANGLE)
        return round(turns) == 0 ? 0 : turn;
    const double rest = fmod(fmod(end, turn) - fmod(start, turn), turn);
    return rest < 0 ? rest + turn : rest;
}

/* An arc as the map shows it. The angles are in degrees. */
static bool add_arc(const Pen *pen, const Affine *map, ScPoint centre, double radius, double start, double sweep)
{
    const int parts = sweep > 180 ? 2 : 1;
    const double step = sweep / parts, bulge = step == 180 ? 1 : trig_tan(step * DEGREE / 4);
    bool done = true;
    for (int i = 0; done && i < parts; i++)
        done = add_side(pen, map, vec_step(centre, pen_direction(start + i * step), radius),
                        vec_step(centre, pen_direction(start + (i + 1) * step), radius), bulge);
    return done;
}

static bool draw_round(const Pen *pen, double start, double sweep)
{
    Affine map;
    return pen_own_plane(pen, &map) && add_arc(pen, &map, dxf_point(pen->entity, CODE_X),
                                               fabs(dxf_number(pen->entity, CODE_RADIUS, 0)), start, sweep);
}

static bool draw_circle(const Pen *pen)
{
    return draw_round(pen, 0, 360);
}

static bool draw_arc(const Pen *pen)
{
    const double start = dxf_number(pen->entity, CODE_START_ANGLE, 0);
    return draw_round(pen, start, sweep_between(start, dxf_number(pen->entity, CODE_END_ANGLE, 360), 360));
}

static bool draw_ellipse(const Pen *pen)
{
    const DxfRecord *ellipse = pen->entity;
    bool up;
    if (!faces_up(pen, &up))
        return false;
    const ScPoint major = dxf_point(ellipse, CODE_SECOND_X);
    const ScPoint minor = vec_scale(vec_left(major), dxf_number(ellipse, CODE_AXIS_RATIO, 1) * (up ? 1 : -1));
    const Affine map = affine_compose(&pen->map, &(Affine){major, minor, dxf_point(ellipse, CODE_X)});
    const double given = dxf_number(ellipse, CODE_START_PARAMETER, 0), start = fmod(given, 2 * PI);
    const double end = dxf_number(ellipse, CODE_END_PARAMETER, 2 * PI);
    const bool whole = fabs(end - given - 2 * PI) < WHOLE_TURN;
    const double sweep = whole ? 360 : sweep_between(given, end, 2 * PI) / DEGREE;
    return add_arc(pen, &map, (ScPoint){0, 0}, 1, start / DEGREE, sweep);
}

typedef struct {
    ScPoint at;
    double z, bulge;
} Vertex;

/* Reads the vertex that starts at or after group *index, and moves on to the next. */
static bool next_vertex(const DxfRecord *groups, size_t *index, Vertex *vertex)
{
    while (*index < groups->count && groups->items[*index].code != CODE_X)
        ++*index;
    const size_t first = *index;
    if (first == groups->count)
        return false;
    do
        ++*index;
    while (*index < groups->count && groups->items[*index].code != CODE_X);
    const DxfRecord own = {.items = groups->items + first, .count = *index - first};
    *vertex =
        (Vertex){dxf_point(&own, CODE_X), dxf_number(&own, CODE_X + CODE_TO_Z, 0), dxf_number(&own, CODE_BULGE, 0)};
    return true;
}

static bool draw_vertices(const Pen *pen, const DxfRecord *groups, bool spatial)
{
    Affine map = pen->map;
    size_t index = 0;
    Vertex first, next;
    if (!spatial && !pen_own_plane(pen, &map))
        return false;
    if (!next_vertex(groups, &index, &first))
        return true;
    Vertex last = first;
    for (; next_vertex(groups, &index, &next); last = next) {
        if ((spatial && !pen_check_level(pen, 0, fabs(next.z - first.z))) ||
            !add_side(pen, &map, last.at, next.at, last.bulge))
            return false;
    }
    return !(dxf_integer(pen->entity, CODE_FLAGS, 0) & POLYLINE_CLOSED) ||
           add_side(pen, &map, last.at, first.at, last.bulge);
}

static bool draw_light_polyline(const Pen *pen)
{
    return draw_vertices(pen, pen->entity, false);
}

static bool draw_polyline(const Pen *pen)
{
    return draw_vertices(pen, pen->vertices, dxf_integer(pen->entity, CODE_FLAGS, 0) & POLYLINE_3D);
}

DrawEntity *pen_for(DxfName type)
{
    static const struct {
        const char *type;
        DrawEntity *draw;
    } shapes[] = {
        {"LINE", draw_line},         {"ARC", draw_arc},           {"CIRCLE", draw_circle},
        {"ELLIPSE", draw_ellipse},   {"SPLINE", pen_draw_spline}, {"LWPOLYLINE", draw_light_polyline},
        {"POLYLINE", draw_polyline},
    };
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        if (dxf_name_is(type, shapes[i].type))
            return shapes[i].draw;
    }
    return NULL;
}
