#include "daemon/settings/scanners.h"

#include <string.h>

#include "core/base/array.h"
#include "core/base/error.h"

#define AT(member) FIELD_AT(ScannerProfile, member)
#define FOLDER_SCANNER "folder" /* the name under which the files of scanner.directory come in */

static const Field fields[] = {
    {"frame", FIELD_SECTION, AT(frame), .section = &frame_section, .inherits = "machine.frame"},
    {"fit", FIELD_SECTION, AT(fit), .section = &fit_section, .inherits = "fit"},
    {"source", FIELD_NAMED, AT(source), .section = &source_option_section, .inherits = "scanner.source"},
    {"edge_offset", FIELD_NUMBER, AT(edge_offset), EDGE_OFFSET_RANGE, .inherits = "scanner.edge_offset"},
    {"directory", FIELD_TEXT, AT(directory)},
    {"pattern", FIELD_TEXT, AT(pattern), .fallback = "*", .inherits = "scanner.pattern"},
};

static bool check(const void *values, const char **key, ScError *error)
{
    *key = "source";
    return source_settings_check(&((const ScannerProfile *)values)->source, error);
}

const Section scanner_profile_section = {fields, COUNT_OF(fields), sizeof(ScannerProfile), check};

static const ScannerProfile *find_profile(const Settings *settings, const char *scanner)
{
    for (size_t i = 0; i < settings->scanners.count; i++) {
        if (strcmp(settings->scanners.items[i].name, scanner) == 0)
            return settings->scanners.items[i].values;
    }
    return NULL;
}

Settings settings_for_scanner(const Settings *settings, const char *scanner)
{
    Settings own = *settings;
    own.scanners = (NamedList){0};
    const ScannerProfile *profile = find_profile(settings, scanner);
    if (profile) {
        own.machine.frame = profile->frame;
        own.fit = profile->fit;
        own.scanner.source = profile->source;
        own.scanner.edge_offset = profile->edge_offset;
    }
    return own;
}

bool settings_check_scanner(const Settings *settings, const char *scanner, ScError *error)
{
    return !scanner[0] || find_profile(settings, scanner) ||
           error_set(error, SC_BAD_OPTION, "the settings have no scanner named \"%s\" under scanners", scanner);
}

bool settings_load_for_scanner(const char *path, const char *scanner, Settings *all, Settings *own, ScError *error)
{
    const char *name = scanner ? scanner : "";
    if (!settings_load_partial(path, all, error) || !settings_check_scanner(all, name, error)) {
        settings_free(all);
        return false;
    }
    *own = settings_for_scanner(all, name);
    return true;
}

bool settings_watched_folder(const Settings *settings, size_t index, WatchedFolder *folder)
{
    *folder = (WatchedFolder){FOLDER_SCANNER, settings->scanner.directory, settings->scanner.pattern};
    if (folder->directory[0] && index-- == 0)
        return true;
    for (size_t i = 0; i < settings->scanners.count; i++) {
        const ScannerProfile *profile = settings->scanners.items[i].values;
        *folder = (WatchedFolder){settings->scanners.items[i].name, profile->directory, profile->pattern};
        if (folder->directory[0] && index-- == 0)
            return true;
    }
    return false;
}

bool settings_same_folders(const Settings *a, const Settings *b)
{
    WatchedFolder first, second;
    size_t i = 0;
    for (; settings_watched_folder(a, i, &first); i++) {
        if (!settings_watched_folder(b, i, &second) || strcmp(first.scanner, second.scanner) != 0 ||
            strcmp(first.directory, second.directory) != 0)
            return false;
    }
    return !settings_watched_folder(b, i, &second);
}

/* As text: the settings are checked without looking at the machine. */
static bool is_same_path(const char *a, const char *b)
{
    while (*a && *a == *b) {
        a += *a == '/' ? strspn(a, "/") : 1;
        b += *b == '/' ? strspn(b, "/") : 1;
    }
    return a[strspn(a, "/")] == '\0' && b[strspn(b, "/")] == '\0';
}

bool settings_check_folders(const Settings *settings, const char **key, ScError *error)
{
    WatchedFolder folder, earlier;
    for (size_t i = 0; settings_watched_folder(settings, i, &folder); i++) {
        *key = folder.directory == settings->scanner.directory ? "scanner.directory" : "scanners";
        if (!folder.pattern[0] || strchr(folder.pattern, '/'))
            return error_set(error, SC_BAD_OPTION, "its pattern '%s' matches no file's name; give one such as '*.csv'",
                             folder.pattern);
        if (is_same_path(folder.directory, route_address(&settings->cutter)) ||
            is_same_path(folder.directory, settings->state_dir))
            return error_set(error, SC_BAD_OPTION,
                             "%s cannot be watched: the daemon's own files there would be taken for scans",
                             folder.directory);
        for (size_t k = 0; k < i && settings_watched_folder(settings, k, &earlier); k++) {
            if (is_same_path(folder.directory, earlier.directory))
                return error_set(error, SC_BAD_OPTION, "%s is watched for both '%s' and '%s'", folder.directory,
                                 earlier.scanner, folder.scanner);
        }
    }
    return true;
}
