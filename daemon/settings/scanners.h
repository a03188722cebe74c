/* The `scanners` section: what is particular to each scanner, by its name. What an entry leaves out is as for all. */
#ifndef DAEMON_SETTINGS_SCANNERS_H
#define DAEMON_SETTINGS_SCANNERS_H

#include "daemon/settings/settings.h"
#include "daemon/settings/source.h"

typedef struct {
    Frame frame;
    FitSettings fit;
    NamedList source;
    double edge_offset;
    char directory[SCANNER_PATH_SIZE]; /* its own watched folder; empty: none */
    char pattern[SCANNER_PATH_SIZE];   /* of the names that are taken from it */
} ScannerProfile;

extern const Section scanner_profile_section;

/* The settings with that scanner's own machine.frame, fit, scanner.source and scanner.edge_offset. The copy borrows
 * from `settings`: do not free it. It lists no scanners, so what is changed in it holds through a second call. */
Settings settings_for_scanner(const Settings *settings, const char *scanner);

/* For a name that a person has typed, or "": a mistake would silently give the frame that is meant for others. */
bool settings_check_scanner(const Settings *settings, const char *scanner, ScError *error);

/* settings_load_partial() into *all, which the caller frees, and that scanner's settings into *own. Its name is
 * checked, and may be null. */
bool settings_load_for_scanner(const char *path, const char *scanner, Settings *all, Settings *own, ScError *error);

typedef struct {
    const char *scanner, *directory, *pattern;
} WatchedFolder;

/* scanner.directory and the scanners' own, counted from 0. False past the last. */
bool settings_watched_folder(const Settings *settings, size_t index, WatchedFolder *folder);
bool settings_same_folders(const Settings *a, const Settings *b);

/* No folder may be watched twice, be the cutter's or the job store's, or have a pattern that nothing matches. */
bool settings_check_folders(const Settings *settings, const char **key, ScError *error);

#endif
