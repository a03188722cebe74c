/* A cloud as text that is too long to be read as a point file. It must be plain: x, y and z start each line, and above
 * them there is at most a line with their names or their count. */
#ifndef ADAPTERS_SOURCES_CLOUDS_XYZ_H
#define ADAPTERS_SOURCES_CLOUDS_XYZ_H

#include "adapters/sources/clouds/records.h"
#include "adapters/sources/source/source.h"

bool xyz_recognises(const SourceFile *file, const SourceOptions *options);

/* For a file that was recognised. */
bool xyz_read(const SourceFile *file, CloudRecords *records, ScError *error);

#endif
