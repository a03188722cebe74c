/* Contours whose shape the user has declared. They need no cleaning, no search for corners and no retry. */
#ifndef CORE_FIT_DECLARED_H
#define CORE_FIT_DECLARED_H

#include "core/fit/result.h"
#include "core/fit/task.h"

/* Each gives closed, segments, corners and roles; the path is not yet proven. */

/* The lines and arcs between exact vertices. Neighbouring arcs of one circle become one. */
bool declared_drawing(const FitTask *task, FitResult *result, ScError *error);

/* Refuses points that no circle holds. */
bool declared_circle(const FitTask *task, FitResult *result, ScError *error);

#endif
