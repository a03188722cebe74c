/* A SPLINE has control points, knots and perhaps weights; or only points to pass through. */
#include <stdlib.h>

#include "adapters/sources/dxf/pen.h"
#include "core/base/array.h"
#include "core/base/error.h"

enum {
    CODE_FIT_X = 11,
    CODE_START_TANGENT_X = 12,
    CODE_END_TANGENT_X = 13,
    CODE_KNOT = 40,
    CODE_WEIGHT = 41,
    CODE_DEGREE = 71,
    SPLINE_CLOSED = 1,
    SWEEPS = 60, /* of Gauss-Seidel; each halves the error at least, and a double has 53 bits */
};

typedef struct {
    ScPoint at;
    double weight;
    ScPoint slope; /* of a fit point, by chord length */
} Node;

typedef struct {
    Node *items;
    size_t count, capacity;
} Nodes;

typedef struct {
    double *items;
    size_t count, capacity;
} Knots;

static bool read_nodes(const Pen *pen, int x_code, Nodes *nodes)
{
    const DxfRecord *spline = pen->entity;
    double lowest = INFINITY, highest = -INFINITY;
    for (size_t i = 0; i < spline->count; i++) {
        const DxfGroup *group = &spline->items[i];
        if (group->code == x_code && !LIST_PUSH(nodes, (Node){.at.x = group->number, .weight = 1}))
            return error_no_memory(pen->error);
        if (group->code == x_code + CODE_TO_Y && nodes->count > 0)
            nodes->items[nodes->count - 1].at.y = group->number;
        if (group->code == x_code + CODE_TO_Z) {
            lowest = fmin(lowest, group->number);
            highest = fmax(highest, group->number);
        }
    }
    return pen_check_level(pen, lowest, highest);
}

static bool read_knots_and_weights(const Pen *pen, Nodes *nodes, Knots *knots)
{
    size_t weights = 0;
    for (size_t i = 0; i < pen->entity->count; i++) {
        const DxfGroup *group = &pen->entity->items[i];
        if (group->code == CODE_KNOT && knots->count > 0 && group->number < knots->items[knots->count - 1])
            return dxf_refuse(pen->entity, pen->error, "has knots that go down");
        if (group->code == CODE_KNOT && !LIST_PUSH(knots, group->number))
            return error_no_memory(pen->error);
        if (group->code == CODE_WEIGHT && (group->number <= 0 || weights == nodes->count))
            weights = nodes->count + 1;
        else if (group->code == CODE_WEIGHT && weights < nodes->count)
            nodes->items[weights++].weight = group->number;
    }
    return weights == 0 || weights == nodes->count ||
           dxf_refuse(pen->entity, pen->error, "needs one weight above 0 for each control point");
}

static bool draw_span(const Pen *pen, const Node *nodes, const double *knots, size_t degree)
{
    ControlPoint points[BEZIER_MOST_DEGREE + 1];
    for (size_t i = 0; i <= degree; i++)
        points[i] = (ControlPoint){affine_apply(&pen->map, nodes[i].at), nodes[i].weight};
    const Bezier span = bezier_of_span(points, knots, degree);
    return pen_add_curve(pen, &span);
}

static bool draw_spans(const Pen *pen, const Nodes *nodes, const Knots *knots)
{
    const size_t degree = (size_t)dxf_integer(pen->entity, CODE_DEGREE, 3);
    if (!knots->items || degree < 1 || degree > BEZIER_MOST_DEGREE || nodes->count <= degree ||
        knots->count != nodes->count + degree + 1)
        return dxf_refuse(pen->entity, pen->error, "has %zu control points and %zu knots, which do not suit degree %d",
                          nodes->count, knots->count, (int)degree);
    for (size_t i = degree; i < nodes->count; i++) {
        if (knots->items[i] < knots->items[i + 1] &&
            !draw_span(pen, nodes->items + i - degree, knots->items + i - degree + 1, degree))
            return false;
    }
    return true;
}

/* One row of the equations of a cubic spline by chord length. At a free end there is no curvature. */
static ScPoint slope_between(const Node *before, const Node *node, const Node *after)
{
    ScPoint sum = {0, 0};
    double weight = 0;
    for (int side = 0; side < 2; side++) {
        const Node *other = side ? after : before;
        if (!other)
            continue;
        const ScPoint chord = side ? vec_sub(other->at, node->at) : vec_sub(node->at, other->at);
        sum = vec_step(sum, vec_sub(vec_scale(vec_unit(chord), 3), other->slope), 1 / vec_length(chord));
        weight += 2 / vec_length(chord);
    }
    return vec_scale(sum, 1 / weight);
}

static void find_slopes(const Pen *pen, Nodes *nodes, bool closed)
{
    const ScPoint start = dxf_point(pen->entity, CODE_START_TANGENT_X),
                  end = dxf_point(pen->entity, CODE_END_TANGENT_X);
    Node *first = nodes->items, *last = first + nodes->count - 1;
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        for (Node *node = first; node <= last; node++) {
            const ScPoint given = node == first ? start : node == last && !closed ? end : (ScPoint){0, 0};
            const Node *before = node > first ? node - 1 : closed ? last : NULL;
            const Node *after = node < last ? node + 1 : closed ? first : NULL;
            node->slope = vec_length(given) > 0 ? vec_unit(given) : slope_between(before, node, after);
        }
    }
}

/* Drops points that repeat the one before, and a closed spline's repeated start. */
static void drop_repeats(Nodes *nodes, bool closed)
{
    size_t kept = 0;
    for (size_t i = 0; i < nodes->count; i++) {
        if (kept == 0 || !vec_equal(nodes->items[i].at, nodes->items[kept - 1].at))
            nodes->items[kept++] = nodes->items[i];
    }
    nodes->count = kept - (closed && kept > 1 && vec_equal(nodes->items[0].at, nodes->items[kept - 1].at));
}

static bool draw_through(const Pen *pen, Nodes *nodes)
{
    const bool closed = dxf_integer(pen->entity, CODE_FLAGS, 0) & SPLINE_CLOSED;
    drop_repeats(nodes, closed);
    if (nodes->count < 2)
        return dxf_refuse(pen->entity, pen->error, "has neither control points nor points to pass through");
    find_slopes(pen, nodes, closed);
    for (size_t i = 0; i + !closed < nodes->count; i++) {
        const Node *from = &nodes->items[i], *to = &nodes->items[(i + 1) % nodes->count];
        const double third = vec_distance(from->at, to->at) / 3;
        const ScPoint points[] = {from->at, vec_step(from->at, from->slope, third), vec_step(to->at, to->slope, -third),
                                  to->at};
        Bezier cubic = {.degree = COUNT_OF(points) - 1};
        for (size_t k = 0; k < COUNT_OF(points); k++)
            cubic.points[k] = (ControlPoint){affine_apply(&pen->map, points[k]), 1};
        if (!pen_add_curve(pen, &cubic))
            return false;
    }
    return true;
}

bool pen_draw_spline(const Pen *pen)
{
    Nodes nodes = {0};
    Knots knots = {0};
    const bool done = read_nodes(pen, CODE_X, &nodes) &&
                      (nodes.count > 0 ? read_knots_and_weights(pen, &nodes, &knots) && draw_spans(pen, &nodes, &knots)
                                       : read_nodes(pen, CODE_FIT_X, &nodes) && draw_through(pen, &nodes));
    free(nodes.items);
    free(knots.items);
    return done;
}
