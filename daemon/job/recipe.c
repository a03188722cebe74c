#include "daemon/job/recipe.h"

#include <math.h>
#include <string.h>

#include "core/base/error.h"
#include "core/offset/offset.h"
#include "core/plan/kerf.h"

/* Of the tolerance: the most that is set aside for offsets. They are far more exact, but for rare slivers. */
static const double OFFSET_SHARE = 0.1;

static bool choose_profile(const Settings *settings, const char *material, CutOptions *cut, ScError *error)
{
    *cut = settings->cut;
    for (size_t i = 0; i < settings->materials.count; i++) {
        if (strcmp(settings->materials.items[i].name, material) == 0) {
            *cut = *(const CutOptions *)settings->materials.items[i].values;
            return true;
        }
    }
    return material[0] == '\0' ||
           error_set(error, SC_REFUSED, "the settings have no material named \"%s\" under materials", material);
}

static bool choose_methods(Recipe *recipe, ScError *error)
{
    const CutOptions *cut = &recipe->cut;
    const bool plain = cut->loop_radius == 0 && cut->tabs == 0;
    recipe->first_method = recipe->last_method = KERF_OWN;
    if (cut->kerf == 0 || cut->compensation == COMPENSATION_SCANCUT)
        return true;
    if (recipe->format.compensates && plain) {
        recipe->first_method = KERF_AS_FITTED;
        recipe->last_method = cut->compensation == COMPENSATION_AUTO ? KERF_OWN : KERF_BRIDGED;
        return true;
    }
    /* A drawing is not what the setting is about. */
    if (cut->compensation == COMPENSATION_AUTO || recipe->format.purpose == PURPOSE_DRAWING)
        return true;
    if (!plain)
        return error_set(error, SC_BAD_OPTION,
                         "loops and tabs need scancut's own kerf offset: set compensation to auto or scancut");
    return error_set(
        error, SC_BAD_OPTION,
        "%s has no compensation, or cannot use it with a touch-off in the torch codes: set compensation to auto",
        recipe->format.name);
}

/* A drawing has whole contours, and nothing else. */
static void strip_process(CutOptions *cut)
{
    cut->lead_in = cut->lead_out = LEAD_NONE;
    cut->small_hole = cut->loop_radius = 0;
    cut->tabs = 0;
}

/* Rounding must take neither the path past the tolerance, nor a radius or a length past a limit. */
static void spend_budget(const MachineSettings *machine, Recipe *recipe)
{
    const double margin = budget_margin(&recipe->budget);
    ScOptions *fit = &recipe->fit;
    recipe->verify.tolerance -= recipe->budget.arithmetic + recipe->budget.blending;
    const bool offsets = recipe->growth != 0 || (recipe->cut.kerf > 0 && recipe->first_method == KERF_OWN);
    recipe->offset_error = fmin(3 * OFFSET_ACCURACY, OFFSET_SHARE * recipe->verify.tolerance);
    fit->tolerance = recipe->verify.tolerance - recipe->budget.rounding - (offsets ? recipe->offset_error : 0);
    recipe->avoid_radius = recipe->first_method == KERF_OWN ? 0 : kerf_tightest_radius(recipe->cut.kerf, margin);
    fit->max_radius -= fit->max_radius > fit->min_radius + 2 * margin ? margin : 0;
    fit->min_radius += fit->min_radius > 0 ? margin : 0;
    fit->min_length += fit->min_length > 0 ? margin : 0;
    double *flattest = &recipe->format.precision.max_radius;
    if (machine->max_radius > 0 && (*flattest == 0 || machine->max_radius < *flattest))
        *flattest = machine->max_radius;
}

bool recipe_for(const Settings *settings, const char *material, double tolerance, double reach, Recipe *recipe,
                ScError *error)
{
    const MachineSettings *machine = &settings->machine;
    *recipe = (Recipe){.format = route_format(&settings->cutter, &settings->program),
                       .envelope = machine->envelope,
                       .motion = {machine->rapid_feed, machine->acceleration},
                       .fit = fit_settings_options(&settings->fit),
                       .known = settings->fit};
    recipe->fit.tolerance = tolerance;
    recipe->fit.max_radius = machine->max_radius;
    recipe->fit.min_radius = machine->min_radius;
    recipe->fit.min_length = machine->min_length;
    recipe->verify = recipe->fit;
    if (!(tolerance > 0 && isfinite(tolerance)))
        return error_set(error, SC_BAD_OPTION, "the tolerance must be a length above 0, not %g", tolerance);
    if (!choose_profile(settings, material, &recipe->cut, error))
        return false;
    if (recipe->format.purpose == PURPOSE_REPORT) {
        recipe->cut.kerf = 0;
        return true;
    }
    if (recipe->format.purpose == PURPOSE_DRAWING)
        strip_process(&recipe->cut);
    recipe->growth = recipe->cut.allowance - settings->scanner.edge_offset;
    if (!choose_methods(recipe, error))
        return false;
    if (!rounding_budget(&recipe->format.precision, tolerance, reach, &recipe->budget, error))
        return error_within(error, "%s", recipe->format.name);
    spend_budget(machine, recipe);
    return true;
}

bool recipe_spend_on_curves(Recipe *recipe, double curve_error, ScError *error)
{
    recipe->verify.tolerance -= curve_error;
    return curve_error == 0 || curve_error <= recipe->fit.tolerance ||
           error_set(error, SC_REFUSED,
                     "the drawing's curves and joined ends take %.3g mm of the tolerance, and %s leaves only %.3g mm: "
                     "give a wider tolerance, or a finer resolution if the controller takes one",
                     curve_error, recipe->format.name, recipe->fit.tolerance);
}
