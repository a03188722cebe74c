/* Point clouds of a flat part. docs/rasters.md has the rules. */
#ifndef ADAPTERS_SOURCES_CLOUDS_CLOUD_H
#define ADAPTERS_SOURCES_CLOUDS_CLOUD_H

#include "adapters/sources/source/source.h"
#include "core/raster/cloud/cloud.h"

enum {
    CLOUD_MOST_ROWS = 10000000 /* of a point file, which holds them all in memory */
};

/* PLY and PCD files, and text with more rows than that. Shorter text is read as a point file, which hands over points
 * that are not in order. */
extern const Source source_clouds;

/* Fills the scan's raster from unordered points, in mm and each within SC_MAX_COORDINATE. Refuses more than
 * CLOUD_MAX_POINTS, and points that only follow a line. */
bool cloud_to_scan(const double (*xyz)[3], size_t count, const SourceOptions *options, Scan *scan, Buffer *notes,
                   ScError *error);

#endif
