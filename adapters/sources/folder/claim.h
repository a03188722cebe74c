/* A file's way through a watched folder:
 *
 *     NAME  >  taken/CLAIM/NAME  >  done/NAME, or refused/NAME with refused/NAME.reason.txt
 *
 * Each step is one rename. The first comes before the file is read, so that the scanner cannot replace it unseen. CLAIM
 * holds all that makes the scan's id besides the file's name and content, so the id is the same after a crash. */
#ifndef ADAPTERS_SOURCES_FOLDER_CLAIM_H
#define ADAPTERS_SOURCES_FOLDER_CLAIM_H

#include <stdint.h>

#include "adapters/scan/scan.h"
#include "adapters/sources/folder/watch.h"

typedef struct {
    uint64_t owner;    /* the job store's identity, so that two daemons never finish each other's claims */
    uint64_t claimed;  /* microseconds; it orders the claims */
    uint64_t modified; /* the file's time as it was claimed, in nanoseconds */
    uint64_t saved_at; /* as in Sighting; the job's age counts from here */
    char name[FILE_NAME_SIZE];
    off_t size; /* as it was read; not part of CLAIM */
} Claim;

typedef struct {
    Claim *items;
    size_t count, capacity;
} Claims;

/* Makes taken/ if need be, which shows that the folder can be written, and appends the owner's claims, oldest first.
 * *foreign counts those of others. */
bool claims_list(const char *folder, uint64_t owner, Claims *claims, size_t *foreign, ScError *error);

/* Set the owner and the time first. It fails with SC_REFUSED if the file has changed, and then leaves it in place. */
bool claim_make(const char *folder, const Sighting *file, Claim *claim, ScError *error);

/* Sets the claim's size, and the scan's id and raw input; the caller frees the scan whatever happens. It fails with
 * SC_REFUSED if trying again will not help. */
bool claim_read(const char *folder, Claim *claim, Scan *scan, ScError *error);

/* Moves the file to done/, or with a reason to refused/. It replaces no file, and may be repeated after a crash. */
bool claim_finish(const char *folder, const Claim *claim, const char *reason, char moved_to[PATH_MAX], ScError *error);

/* Whether the moved file has another size or time than the claim, which then gets those. */
bool claim_has_changed(Claim *claim, const char *moved_to);

/* Undoes the claim and claim_finish(). It replaces no file. */
bool claim_take_back(const char *folder, const Claim *claim, const char *moved_to, ScError *error);

#endif
