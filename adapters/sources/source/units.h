/* Units of length, by the names that files and users give them. */
#ifndef ADAPTERS_SOURCES_SOURCE_UNITS_H
#define ADAPTERS_SOURCES_SOURCE_UNITS_H

#include "core/scancut.h"

/* In mm; 0 if the word is no unit; negative if it is a unit that cannot be turned into mm, such as pixels. */
double unit_size(const char *word, size_t length);

/* As a user gives it: a name, or the mm in one unit. */
bool unit_from_flag(const char *flag, const char *text, double *size, ScError *error);

/* Reads a unit that may have a factor: "inch", "in mm", "0.01mm", "1/100 mm", "10^-3 m", "mm/100". Gives its size as
 * unit_size() does and returns its end; null if the text before `end` does not start with one. */
const char *unit_read(const char *text, const char *end, double *size);

#endif
