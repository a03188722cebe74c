/* The search for edges near a place. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/plan/layout.h"
#include "tests/support/planning.h"
#include "tests/support/scans.h"

/* Rings 5 mm apart: circles, or squares that stand on a slant. */
static void add_rings(Job *job, int count, bool round)
{
    for (int i = 1; i <= count; i++) {
        const ScPoint corner = {4 * i + 20, 3 * i + 15};
        const ScPoint next = vec_left(corner);
        if (round)
            job_add_circle(job, 0, 0, vec_length(corner), 1);
        else
            job_add_polygon(job, (ScPoint[]){corner, next, vec_scale(corner, -1), vec_scale(next, -1)}, 4);
    }
}

static void a_search_among_nested_outlines_meets_few_of_them(void **state)
{
    Job *job = *state;
    for (int round = 0; round <= 1; round++) {
        while (job->fits.count > 0)
            free(job->fits.items[--job->fits.count].segments);
        add_rings(job, 2000, round);
        job_assert_built(job);
        SegmentTree tree;
        assert_true(layout_index(&job->plan, &tree));
        size_t met = 0;
        for (size_t i = 0; i < tree.count; i++)
            for (SegmentSearch search = segment_tree_search(&tree, &tree.edges[i].arc, 1); segment_tree_next(&search);)
                met++;
        assert_in_range(met, tree.count, 100 * tree.count);
        segment_tree_free(&tree);
        for (size_t c = 0; c < job->plan.cuts.count; c++)
            assert_true(job->plan.cuts.items[c].contour == c && job->plan.cuts.items[c].hole == (c % 2 == 0));
    }
}

/* Crowded lines and arcs of every sweep, roughly around one centre so that the strips are narrow. */
static void a_search_misses_no_edge_in_reach(void **state)
{
    Job *job = *state;
    Dice dice = {dice_seed()};
    assert_true(plan_begin_cut(&job->plan, (Cut){0}));
    for (int i = 0; i < 600; i++) {
        const double radius = dice_between(&dice, 20, 200);
        const ScPoint spoke = vec_polar(i % 2 ? 0.6 : dice_between(&dice, 0, 2 * PI));
        const double side = i % 3 ? 1 : -1;
        const double curvature = i % 4 == 1 ? 0 : side * dice_between(&dice, 0.98, 1.02) / radius;
        const Arc arc = arc_from_pose(vec_scale(spoke, radius), vec_scale(vec_left(spoke), side), curvature,
                                      radius * dice_between(&dice, 0.1, 6));
        assert_true(plan_add_segment(&job->plan, arc_to_segment(&arc)));
    }
    SegmentTree tree;
    assert_true(layout_index(&job->plan, &tree));
    for (size_t i = 0; i < tree.count; i++) {
        const Arc *arc = &tree.edges[i].arc;
        ScPoint where;
        size_t near = 0;
        for (size_t k = 0; k < tree.count; k++)
            near += curves_near(arc, &tree.edges[k].arc, 1, &where);
        SegmentSearch search = segment_tree_search(&tree, arc, 1);
        for (const Edge *edge; (edge = segment_tree_next(&search));)
            near -= curves_near(arc, &edge->arc, 1, &where);
        assert_int_equal(near, 0);
        const Arc *base = &tree.edges[(7 * i + 1) % tree.count].arc;
        const Offsets offsets = curve_offsets(base, arc);
        for (int k = 0; k <= 100; k++) {
            const double offset = arc_offset(base, arc_point_at(arc, arc->length * k / 100));
            assert_true(offset > offsets.least - 1e-6 && offset < offsets.most + 1e-6);
        }
    }
    segment_tree_free(&tree);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        JOB_TEST(a_search_among_nested_outlines_meets_few_of_them),
        JOB_TEST(a_search_misses_no_edge_in_reach),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
