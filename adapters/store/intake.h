/* The job store as intake sees it: scans and their parts go in once, however often they are sent. */
#ifndef ADAPTERS_STORE_INTAKE_H
#define ADAPTERS_STORE_INTAKE_H

#include "adapters/sources/wire/codec.h"
#include "adapters/store/store.h"

typedef struct {
    bool duplicate;
    JobId job; /* 0 while further parts are awaited */
} Admission;

/* Zeroed, a scan that a scanner has just sent. */
typedef struct {
    const char *uploader;  /* the operator who brought it, for the history; its job will be held */
    Timestamp waits_since; /* if it has waited outside the store: its job's age counts from here */
    JobId repeats;         /* an earlier job whose file this one repeats or continues; its job will be held */
} Origin;

/* On success the message is on disk. It fails with SC_REFUSED if the message is at fault, and with another status if it
 * should be sent again later: the queue or the disk is full. */
bool store_receive(Store *store, const ScanPart *part, Origin origin, Admission *admission, ScError *error);

/* A scan of which further parts are awaited. */
typedef struct {
    Scan names;    /* without contours */
    int64_t parts; /* 0: there is no such scan */
    Timestamp changed_at;
} OpenScan;

/* The one that has waited longest for its next part. */
bool store_oldest_open_scan(Store *store, OpenScan *scan, ScError *error);

/* Forgets its parts, so that it can be sent anew. */
bool store_abandon_scan(Store *store, const Scan *names, ScError *error);

#endif
