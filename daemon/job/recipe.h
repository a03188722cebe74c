/* What the settings come to for one scan: the options of each stage of the pipeline. */
#ifndef DAEMON_JOB_RECIPE_H
#define DAEMON_JOB_RECIPE_H

#include "adapters/formats/format.h"
#include "core/plan/duration.h"
#include "daemon/settings/settings.h"

typedef struct {
    Format format; /* borrows from the settings */
    CutOptions cut;
    KerfMethod first_method, last_method; /* those to try, in order */
    double growth;                        /* as in PlanRequest: the allowance, less the scanner's edge offset */
    double offset_error;                  /* the share of the tolerance that is set aside for offsets */
    double avoid_radius;                  /* an inside radius that the controller could not offset; 0: none */
    Envelope envelope;
    Motion motion;
    Budget budget;
    ScOptions fit;     /* with the tolerance that the budget leaves */
    ScOptions verify;  /* with all of it, but for the controller's own arithmetic and blending */
    FitSettings known; /* the scanner model and the bounds */
} Recipe;

/* `material` is empty for the `cut` section itself. `reach` is as for rounding_budget(). */
bool recipe_for(const Settings *settings, const char *material, double tolerance, double reach, Recipe *recipe,
                ScError *error);

/* A drawing's arcs may be this far from its curves, so the program must be that much nearer to the arcs. */
bool recipe_spend_on_curves(Recipe *recipe, double curve_error, ScError *error);

#endif
