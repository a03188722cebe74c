/* Point clouds of a flat part. docs/rasters.md has the rules. */
#ifndef ADAPTERS_SOURCES_CLOUDS_CLOUD_H
#define ADAPTERS_SOURCES_CLOUDS_CLOUD_H

#include "adapters/sources/source/source.h"

/* PLY and PCD files, and text past the limits of a point file. Shorter text is read as a point file, which hands over
 * points that are not in order. */
extern const Source source_clouds;

/* Fills the scan's raster from unordered points, in mm and each within SC_MAX_COORDINATE. Refuses more than
 * CLOUD_MAX_POINTS, and points that only follow a line. */
bool cloud_to_scan(const double (*xyz)[3], size_t count, const SourceOptions *options, Scan *scan, Buffer *notes,
                   ScError *error);

#endif
