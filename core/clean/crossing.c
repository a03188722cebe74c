#include "core/clean/crossing.h"

#include <stdlib.h>

#include "core/geometry/box_tree.h"

#define LEAF_CHORDS 8 /* testing their pairs costs about as much as another level of boxes */
/* Pairs of boxes for each chord. An outline needs a few; a scribble, whose long chords lie side by side in their
 * thousands, would need the square of its length. */
#define WORK_LIMIT 50

enum {
    GOES_RIGHT = 1,
    GOES_LEFT = 2,
    GOES_UP = 4,
    GOES_DOWN = 8
};

typedef struct {
    ScPoint point;       /* from the first one */
    double area, length; /* twice the area swept, and the length, up to here */
} Vertex;

typedef struct {
    Vertex *vertices;
    size_t chord_count;
    BoxTree tree;              /* over the chords in their order, LEAF_CHORDS to a leaf */
    unsigned char *directions; /* in which the chords of each node go */
    bool closed;
    double thin; /* a loop that is narrower than this on average is no loop */
    ptrdiff_t work_left;
    ScPoint at;
} Search;

static void thin_out(const Trace *trace, Search *search)
{
    const double least = trace_grain(trace);
    const ptrdiff_t last = trace_chord_count(trace);
    Vertex *vertex = search->vertices;
    *vertex = (Vertex){{0, 0}, 0, 0};
    for (ptrdiff_t i = 1; i <= last; i++) {
        const ScPoint point = vec_sub(trace_point(trace, i), trace->points[0]), step = vec_sub(point, vertex->point);
        if (vec_dot(step, step) < least * least && i < last)
            continue;
        vertex[1] = (Vertex){point, vertex->area + vec_cross(vertex->point, point), vertex->length + vec_length(step)};
        vertex++;
    }
    search->chord_count = (size_t)(vertex - search->vertices);
}

static unsigned fill_leaf(Search *search, size_t leaf)
{
    Bounds *box = box_tree_leaf(&search->tree, leaf);
    unsigned directions = 0;
    for (size_t i = leaf * LEAF_CHORDS; i < (leaf + 1) * LEAF_CHORDS && i < search->chord_count; i++) {
        const ScPoint a = search->vertices[i].point, b = search->vertices[i + 1].point;
        directions |= (b.x >= a.x ? GOES_RIGHT : 0U) | (b.x <= a.x ? GOES_LEFT : 0U) | (b.y >= a.y ? GOES_UP : 0U) |
                      (b.y <= a.y ? GOES_DOWN : 0U);
        *box = bounds_join(*box, bounds_of_chord(a, b));
    }
    return directions;
}

/* Sets the boxes of the leaves below the node, and the directions of all. Returns the node's own. */
static unsigned fill_node(Search *search, BoxNode node) // NOLINT(misc-no-recursion)
{
    const unsigned directions = box_node_is_leaf(node)
                                    ? fill_leaf(search, node.low)
                                    : fill_node(search, box_node_early(node)) | fill_node(search, box_node_late(node));
    search->directions[box_node_index(node)] = (unsigned char)directions;
    return directions;
}

/* The leaves number a power of two, so that two nodes of one level can be halved together. */
static bool build_tree(Search *search)
{
    size_t leaves = 1;
    while (leaves * LEAF_CHORDS < search->chord_count)
        leaves *= 2;
    search->directions = malloc(2 * leaves);
    if (!search->directions || !box_tree_init(&search->tree, leaves))
        return false;
    (void)fill_node(search, box_tree_root(&search->tree));
    box_tree_finish(&search->tree);
    return true;
}

/* A stretch that always advances along one axis cannot meet itself. */
static bool is_monotone(unsigned directions)
{
    return directions != (GOES_RIGHT | GOES_LEFT | GOES_UP | GOES_DOWN);
}

/* Chord `first` comes before chord `second`. */
static bool closes_loop(Search *search, size_t first, size_t second)
{
    const Vertex *a = search->vertices + first, *b = search->vertices + second;
    ScPoint at;
    if (!chords_cross(a->point, a[1].point, b->point, b[1].point, &at))
        return false;
    const double area = b->area - a[1].area + vec_cross(b->point, at) + vec_cross(at, a[1].point);
    const double length = b->length - a[1].length + vec_distance(b->point, at) + vec_distance(at, a[1].point);
    const Vertex *whole = search->vertices + search->chord_count;
    if (fabs(area) <= search->thin * length)
        return false;
    if (search->closed && fabs(whole->area - area) <= search->thin * greater(whole->length - length, search->thin))
        return false;
    search->at = at;
    return true;
}

static bool leaves_cross(Search *search, size_t first, size_t second)
{
    const size_t a = first * LEAF_CHORDS, b = second * LEAF_CHORDS;
    for (size_t i = a; i < a + LEAF_CHORDS; i++)
        for (size_t j = b > i + 2 ? b : i + 2; j < b + LEAF_CHORDS && j < search->chord_count; j++)
            if (closes_loop(search, i, j))
                return true;
    return false;
}

/* The nodes are on one level of the tree, and `first` is not after `second`. The depth is at most 18. */
static bool nodes_cross(Search *search, BoxNode first, BoxNode second) // NOLINT(misc-no-recursion)
{
    if (!bounds_overlap(box_tree_box(&search->tree, first), box_tree_box(&search->tree, second)))
        return false;
    const unsigned directions = search->directions[box_node_index(first)] | search->directions[box_node_index(second)];
    if ((second.low <= first.high + 1 && is_monotone(directions)) || --search->work_left < 0)
        return false;
    if (box_node_is_leaf(first)) {
        search->work_left -= (ptrdiff_t)LEAF_CHORDS * LEAF_CHORDS / 4;
        return leaves_cross(search, first.low, second.low);
    }
    return nodes_cross(search, box_node_early(first), box_node_early(second)) ||
           nodes_cross(search, box_node_late(first), box_node_late(second)) ||
           nodes_cross(search, box_node_early(first), box_node_late(second)) ||
           (first.low != second.low && nodes_cross(search, box_node_late(first), box_node_early(second)));
}

bool crossing_find(const Trace *trace, bool *found, ScPoint *at)
{
    Search search = {.vertices = scratch_take(trace->scratch, ((size_t)trace->count + 1) * sizeof *search.vertices),
                     .closed = trace->closed,
                     .thin = greater(trace->tolerance, trace_peak(trace)),
                     .work_left = WORK_LIMIT * trace->count};
    if (!search.vertices)
        return false;
    thin_out(trace, &search);
    const bool built = build_tree(&search);
    *found = built && nodes_cross(&search, box_tree_root(&search.tree), box_tree_root(&search.tree));
    *at = vec_add(search.at, trace->points[0]);
    box_tree_free(&search.tree);
    free(search.directions);
    return built;
}
