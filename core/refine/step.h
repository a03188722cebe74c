/* One damped least-squares step of all joints of a spline at once, under the constraint that no arc has a G1 residual.
 */
#ifndef CORE_REFINE_STEP_H
#define CORE_REFINE_STEP_H

#include "core/refine/skyline.h"
#include "core/refine/spline.h"

/* How a circle can change, seen from the middle of its arc. */
enum {
    MODE_SHIFT,
    MODE_TILT,
    MODE_CURVE,
    ARC_MODES
};

enum {
    JOINT_MOVES = 3 /* across, along, turn */
};

/* The normal equations of one arc's probes, in its modes. */
typedef struct {
    double square[ARC_MODES][ARC_MODES];
    double pull[ARC_MODES];
    double stretch_square, stretch_pull; /* likewise for its relative change of length */
} NormalEquations;

typedef struct {
    double move;                   /* weight on the mean square of an arc's displacement */
    double slide;                  /* weight on the square of an arc's relative change of length */
    double stiff[SPLINE_MAX_ARCS]; /* for each arc, a factor on `slide` */
} Damping;

typedef struct {
    Skyline matrix;
    int unknown[SPLINE_MAX_ARCS + 1][JOINT_MOVES]; /* the matrix row of each move; negative if it is not allowed */
    int g1_row[SPLINE_MAX_ARCS];                   /* a line's bend has the row after it */
    double per_length[SPLINE_MAX_ARCS];            /* 1 over each length */
    double pull[SKYLINE_MAX_ROWS];
    double moves[SKYLINE_MAX_ROWS];
} Step;

/* Numbers the unknowns. It serves until joints are added or removed, or change their kind or straightness. */
void step_lay_out(Step *step, const Spline *spline);

/* Builds and factors the system at the spline's present shape. Without `equations` it only seeks the least change. */
void step_prepare(Step *step, const Spline *spline, const NormalEquations *equations, const Damping *damping);

/* Finds the moves that the probes ask for, and returns by how much they would lower the weighted sum of squares. */
double step_towards_probes(Step *step);

/* Finds the least moves that take the G1 residuals out. */
void step_towards_smooth(Step *step, const Spline *spline);

/* The share by which the moves would lengthen an arc. */
double step_stretch(const Step *step, int arc);

/* Makes `share` of the moves. False if that leaves no proper spline. */
bool step_apply(const Step *step, double share, Spline *spline);

#endif
