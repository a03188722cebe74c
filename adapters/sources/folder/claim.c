#include "adapters/sources/folder/claim.h"

#include <dirent.h>
#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "adapters/sources/wire/packed.h"
#include "adapters/text/file.h"
#include "core/base/array.h"
#include "core/base/error.h"

#define TAKEN "taken"
#define REASON_SUFFIX ".reason.txt"
#define CLAIM_FORMAT "%016" PRIx64 "-%016" PRIx64 "-%016" PRIx64 "-%016" PRIx64

enum {
    NANOSECONDS = 1000000000,
    CLAIM_DIGITS = 16,
    CLAIM_NAME_LENGTH = 4 * CLAIM_DIGITS + 3,
    LONGEST_STEM = 200,     /* of a name that must be changed, */
    LONGEST_EXTENSION = 16, /* so that there is room for a mark and REASON_SUFFIX */
};

/* With a name, the path of that file in the claim's folder. */
static void claim_path(const char *folder, const Claim *claim, const char *name, char path[PATH_MAX])
{
    (void)snprintf(path, PATH_MAX, "%s/" TAKEN "/" CLAIM_FORMAT "/%s", folder, claim->owner, claim->claimed,
                   claim->modified, claim->saved_at, name);
}

static bool failed(const char *doing, const char *name, ScError *error)
{
    return error_set(error, SC_SYSTEM, "cannot %s %s: %s", doing, name, strerror(errno));
}

/* Gives it open, or -1. Those who may change the watched folder may change this one too. */
static int open_subfolder(const char *folder, const char *name, ScError *error)
{
    char path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%s/%s", folder, name);
    struct stat above;
    if (mkdir(path, ACCESSPERMS) == 0 && stat(folder, &above) == 0)
        (void)chmod(path, above.st_mode & ACCESSPERMS);
    const int cause = errno, subfolder = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (subfolder < 0) {
        errno = errno == ENOENT ? cause : errno;
        failed("make the folder", path, error);
    }
    return subfolder;
}

static bool parse_claim(const char *text, Claim *claim)
{
    if (strlen(text) != CLAIM_NAME_LENGTH || text[strspn(text, "0123456789abcdef-")])
        return false;
    uint64_t *const numbers[] = {&claim->owner, &claim->claimed, &claim->modified, &claim->saved_at};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        *numbers[i] = strtoull(text + i * (CLAIM_DIGITS + 1), NULL, 16);
    return true;
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

static void free_entries(struct dirent **entries, int count)
{
    for (int i = 0; i < count; i++)
        free(entries[i]);
    if (count >= 0)
        free((void *)entries);
}

/* An empty claim is what a crash between two steps leaves. Other files in it, such as Thumbs.db, were never claimed. */
static bool add_claim(const char *folder, Claim *claim, Claims *claims, ScError *error)
{
    char path[PATH_MAX];
    claim_path(folder, claim, "", path);
    struct dirent **entries;
    const int count = scandir(path, &entries, is_visible, alphasort);
    bool ok = count >= 0 || errno == ENOENT || failed("read", path, error); /* a share may list what has gone */
    for (int i = 0; ok && i < count; i++) {
        (void)snprintf(claim->name, sizeof claim->name, "%s", entries[i]->d_name);
        ok = watch_ignores(claim->name) || LIST_PUSH(claims, *claim) || error_no_memory(error);
    }
    if (count == 0)
        (void)rmdir(path);
    free_entries(entries, count);
    return ok;
}

bool claims_list(const char *folder, uint64_t owner, Claims *claims, size_t *foreign, ScError *error)
{
    const int taken = open_subfolder(folder, TAKEN, error);
    if (taken < 0)
        return false;
    struct dirent **entries;
    const int count = scandirat(taken, ".", &entries, is_visible, alphasort);
    bool ok = count >= 0 || failed("read", TAKEN, error);
    (void)close(taken);
    *foreign = 0;
    for (int i = 0; ok && i < count; i++) {
        Claim claim;
        if (!parse_claim(entries[i]->d_name, &claim))
            continue;
        *foreign += claim.owner != owner;
        ok = claim.owner != owner || add_claim(folder, &claim, claims, error);
    }
    free_entries(entries, count);
    return ok;
}

/* If this fails and the power does too, the file is back in its place. It is then known as a duplicate. */
static void sync_folder(const char *path)
{
    const int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        (void)file_sync_folder(folder);
        (void)close(folder);
    }
}

static uint64_t time_modified(const struct stat *status)
{
    return (uint64_t)status->st_mtim.tv_sec * NANOSECONDS + (uint64_t)status->st_mtim.tv_nsec;
}

bool claim_make(const char *folder, const Sighting *file, Claim *claim, ScError *error)
{
    claim->modified = time_modified(&file->status);
    claim->saved_at = (uint64_t)file->saved_at;
    memcpy(claim->name, file->name, sizeof claim->name);
    char from[PATH_MAX], holder[PATH_MAX], to[PATH_MAX];
    (void)snprintf(from, sizeof from, "%s/%s", folder, file->name);
    claim_path(folder, claim, "", holder);
    claim_path(folder, claim, file->name, to);
    if (!sighting_is_current(file, from))
        return error_set(error, SC_REFUSED, "%s has changed", file->name);
    bool made = (mkdir(holder, ACCESSPERMS) == 0 && rename(from, to) == 0) || failed("move", file->name, error);
    if (made && !sighting_is_current(file, to)) {
        /* A writer came between the look and the rename. */
        if (access(from, F_OK) != 0 && rename(to, from) == 0)
            made = error_set(error, SC_REFUSED, "%s has changed", file->name);
    }
    if (made) {
        sync_folder(holder);
        sync_folder(folder);
    } else {
        (void)rmdir(holder);
    }
    return made;
}

bool claim_read(const char *folder, Claim *claim, Scan *scan, ScError *error)
{
    char path[PATH_MAX];
    claim_path(folder, claim, claim->name, path);
    scan_id_from_name(scan->id, claim->name, &(Digest){0});
    struct stat status;
    if (lstat(path, &status) != 0)
        return failed("read", claim->name, error);
    claim->size = status.st_size;
    if (!S_ISREG(status.st_mode))
        return error_set(error, SC_REFUSED, "it is not a regular file");
    if (!raw_check_size(RAW_FILE, (size_t)status.st_size, error) || !digests_start(error))
        return false;
    if (access(path, R_OK) != 0 && errno == EACCES)
        return error_set(error, SC_REFUSED, "the daemon's user may not read the file");
    Buffer bytes = {0};
    const bool read = file_read(path, RAW_MOST_FILE_BYTES, &bytes, error);
    if (!raw_input_of_file(claim->name, &bytes, &scan->raw))
        return error_no_memory(error);
    if (!read) {
        error->status = SC_SYSTEM;
        return error_within(error, "%s", claim->name);
    }
    const struct {
        Digest content, name;
        uint64_t modified;
    } identity = {digest_of(scan->raw.bytes.items, scan->raw.bytes.count), digest_of(claim->name, strlen(claim->name)),
                  htole64(claim->modified)};
    const Digest digest = digest_of(&identity, sizeof identity);
    scan_id_from_name(scan->id, claim->name, &digest);
    return true;
}

/* The file's own name if that is free, and else one with the time of its claim. */
static void choose_name(int subfolder, const Claim *claim, char name[FILE_NAME_SIZE])
{
    memcpy(name, claim->name, FILE_NAME_SIZE);
    if (strlen(name) <= LONGEST_STEM && !file_exists(subfolder, name))
        return;
    const char *dot = strrchr(claim->name, '.');
    const size_t stem = dot ? (size_t)(dot - claim->name) : strlen(claim->name);
    (void)snprintf(name, FILE_NAME_SIZE, "%.*s~%" PRIu64 "%.*s", (int)(stem < LONGEST_STEM ? stem : LONGEST_STEM),
                   claim->name, claim->claimed, LONGEST_EXTENSION, claim->name + stem);
}

static bool write_reason(int subfolder, const char *name, const char *reason, ScError *error)
{
    char reason_name[FILE_NAME_SIZE + sizeof REASON_SUFFIX];
    (void)snprintf(reason_name, sizeof reason_name, "%s" REASON_SUFFIX, name);
    return file_write(subfolder, reason_name, reason, strlen(reason)) || failed("write", reason_name, error);
}

bool claim_finish(const char *folder, const Claim *claim, const char *reason, char moved_to[PATH_MAX], ScError *error)
{
    const char *place = reason ? "refused" : "done";
    const int subfolder = open_subfolder(folder, place, error);
    if (subfolder < 0)
        return false;
    char name[FILE_NAME_SIZE], path[PATH_MAX];
    choose_name(subfolder, claim, name);
    (void)snprintf(moved_to, PATH_MAX, "%s/%s/%s", folder, place, name);
    claim_path(folder, claim, claim->name, path);
    const bool moved = (!reason || write_reason(subfolder, name, reason, error)) &&
                       (renameat(AT_FDCWD, path, subfolder, name) == 0 || failed("move", claim->name, error));
    (void)close(subfolder);
    claim_path(folder, claim, "", path);
    if (moved)
        (void)rmdir(path);
    return moved;
}

bool claim_has_changed(Claim *claim, const char *moved_to)
{
    struct stat status;
    if (lstat(moved_to, &status) != 0 || !S_ISREG(status.st_mode) ||
        (status.st_size == claim->size && time_modified(&status) == claim->modified))
        return false;
    claim->size = status.st_size;
    claim->modified = time_modified(&status);
    return true;
}

bool claim_take_back(const char *folder, const Claim *claim, const char *moved_to, ScError *error)
{
    char path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%s/%s", folder, claim->name);
    if (!file_rename(AT_FDCWD, moved_to, path))
        return failed("move back", claim->name, error);
    (void)snprintf(path, sizeof path, "%s" REASON_SUFFIX, moved_to);
    (void)unlink(path);
    return true;
}
