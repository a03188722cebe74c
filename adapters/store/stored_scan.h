/* Reading a job's scan a frame at a time, so that a large one neither keeps the store locked nor is in memory twice. */
#ifndef ADAPTERS_STORE_STORED_SCAN_H
#define ADAPTERS_STORE_STORED_SCAN_H

#include "adapters/sources/wire/packed.h"
#include "adapters/store/store.h"

typedef struct {
    Buffer message;  /* for scan_decode(); the frames add to its raw input */
    size_t raw_left; /* bytes that the frames which are not yet read unpack to */
    Buffer frame;    /* the one that was read last */
    Store *store;
    Digest name;
    int64_t part, row; /* of that frame */
} StoredScan;

/* The caller closes it, whatever happens. */
bool stored_scan_open(Store *store, JobId id, StoredScan *scan, ScError *error);

/* Call it while there is `raw_left`. SC_REFUSED if the job has been pruned meanwhile. */
bool stored_scan_next_frame(StoredScan *scan, ScError *error);
void stored_scan_close(StoredScan *scan);

#endif
