/* A fit says which points it set aside and where it rebuilt corners. These claims are checked, since a false one could
 * hide any error. */
#ifndef CORE_VERIFY_CLAIMS_H
#define CORE_VERIFY_CLAIMS_H

#include "core/verify/leg.h"
#include "core/verify/verify.h"

/* Corners in order and near their gaps, blurred points near corners, few and single spikes, no gap where points were
 * measured twice, and an order that opens no new way across the part. */
bool claims_are_fair(const Evidence *evidence, ScError *error);

/* Points said to be measured twice do lie by the path, as does whatever a given order may have left out. */
bool claims_retrace_path(const Evidence *evidence, const unsigned char *roles, const Legs *legs, ScError *error);

/* The number of points in the burr that starts at `first`, if the user has asked to leave it out; else 0. */
size_t claims_named_burr(const Evidence *evidence, size_t first);

#endif
