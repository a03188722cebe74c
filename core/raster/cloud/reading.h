/* Which of a cloud's points are the part, and which the table that it lies on. */
#ifndef CORE_RASTER_CLOUD_READING_H
#define CORE_RASTER_CLOUD_READING_H

#include "core/raster/cloud/pass.h"

/* Whether the cloud shows a table round the part. */
typedef enum {
    TABLE_DETECT,
    TABLE_SEEN,
    TABLE_NONE,
} TableRule;

typedef struct {
    Plane plane; /* of most points. If there is a table, the part is above it */
    Selection part;
    Band table;
    double height; /* of the part over its table; 0: no table is seen */
    bool is_flat;  /* else its outline is that of all points, seen along the normal */
    bool is_small; /* against its table, so that it could be something that lies on a part */
    struct {
        double height; /* 0: there is none */
        Vector middle; /* in the cloud's own frame */
        double size;
    } object; /* stands on a face without a table, and could be the part */
} Reading;

/* `all` is the sample of the whole cloud, in its own frame. Refuses points that span no plane. */
bool reading_find(const CloudPoints *cloud, const Sample *all, TableRule rule, Reading *reading, ScError *error);

#endif
