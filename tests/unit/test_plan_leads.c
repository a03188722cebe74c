/* Leads, and the table's envelope. Places are judged by sampling, not with the planner's own geometry. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/geometry/arc.h"
#include "tests/support/planning.h"

/* Points along the torch's centre on a cut's leads; returns how many. */
static size_t sample_leads(const Plan *plan, const Cut *cut, ScPoint points[static 400])
{
    size_t count = 0;
    for (size_t i = 0; i < cut->count; i++) {
        const Arc arc = arc_from_segment(&plan->segments.items[cut->first + i]);
        for (int k = 0; k < 100 && (i < cut->lead_in || i >= cut->count - cut->lead_out); k++) {
            const double along = arc.length * k / 99;
            points[count++] = vec_step(arc_point_at(&arc, along), vec_left(arc_heading_at(&arc, along)),
                                       cut->kerf_side * plan->kerf / 2);
        }
    }
    assert_true(count > 0);
    return count;
}

static void leads_shrink_to_stay_in_a_small_hole(void **state)
{
    Job *job = *state;
    job_add_box(job, -50, -50, 100, 100);
    job_add_circle(job, 0, 0, 2, 1);
    for (int i = 0; i < 4; i++) {
        job->options.lead_in = job->options.lead_out = i % 2 ? LEAD_LINE : LEAD_ARC;
        job->options.kerf = i < 2 ? 0 : 1.5;
        job_assert_built(job);
        ScPoint points[400];
        for (size_t k = sample_leads(&job->plan, &job->plan.cuts.items[0], points); k-- > 0;)
            assert_true(vec_length(points[k]) <= 2 - job->options.kerf / 2 + 1e-9);
        for (size_t k = sample_leads(&job->plan, &job->plan.cuts.items[1], points); k-- > 0;)
            assert_true(fmax(fabs(points[k].x), fabs(points[k].y)) >= 50 + job->options.kerf / 2 - 1e-9);
        assert_non_null(strstr(job->plan.warnings.items[0].message, "contours affected: 1"));
    }
}

static void leads_keep_clear_of_close_neighbours(void **state)
{
    Job *job = *state;
    for (int i = 0; i < 9; i++)
        job_add_box(job, 22 * (i % 3), 22 * (int)(i / 3), 20, 20);
    job->options.lead_in = job->options.lead_out = LEAD_ARC;
    job_assert_built(job);
    for (size_t c = 0; c < 9; c++) {
        ScPoint points[400];
        for (size_t k = sample_leads(&job->plan, &job->plan.cuts.items[c], points); k-- > 0;) {
            for (size_t part = 0; part < 9; part++) {
                const ScPoint from_middle =
                    vec_sub(points[k], vec_add(job->fits.items[part].segments->start, (ScPoint){10, 10}));
                const double clearance = part == job->plan.cuts.items[c].contour ? -1e-9 : 0.2;
                assert_true(fmax(fabs(from_middle.x), fabs(from_middle.y)) >= 10 + clearance);
            }
        }
    }
}

static void a_start_at_a_corner_runs_straight_in(void **state)
{
    Job *job = *state;
    job_add_box(job, 0, 0, 100, 40);
    job->options.lead_in = job->options.lead_out = LEAD_LINE;
    job->options.start = START_AT_CORNER;
    job->options.kerf = 1;
    job_assert_built(job);
    assert_int_equal(job->plan.segments.count, 6);
    const ScSegment lead = job->plan.segments.items[0];
    assert_true(vec_distance(lead.start, (ScPoint){-6, 40}) < 1e-9 && vec_equal(lead.end, (ScPoint){0, 40}));

    job->options.lead_out = LEAD_NONE; /* the kerf would then leave the corner uncut */
    job_assert_built(job);
    assert_true(vec_distance(cut_path(&job->plan, job->plan.cuts.items)->start, (ScPoint){50, 40}) < 1e-9);
}

static void the_envelope_holds_for_arcs_kerf_and_leads(void **state)
{
    Job *job = *state;
    job_add_circle(job, 50, 50, 50, 1);
    job->envelope = (Envelope){0, 100, 0, 100};
    job_assert_built(job);
    job->envelope.y_max = 99.99;
    job_assert_refused(job, "y = 100.000 mm, and the limit is 99.99");
    job->envelope.y_max = 100;
    job->options.kerf = 1;
    job_assert_refused(job, "the cut along contour 1 leaves");
    job->options = job_plain_options;
    job->options.lead_in = LEAD_ARC;
    job_assert_refused(job, "a lead of contour 1 leaves");
    job->envelope.y_max = 110;
    job_assert_built(job);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        JOB_TEST(leads_shrink_to_stay_in_a_small_hole),
        JOB_TEST(leads_keep_clear_of_close_neighbours),
        JOB_TEST(a_start_at_a_corner_runs_straight_in),
        JOB_TEST(the_envelope_holds_for_arcs_kerf_and_leads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
