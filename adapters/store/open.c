/* Opening and closing the store, and making sure that it has one writer. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "adapters/files/files.h"
#include "adapters/sources/wire/packed.h"
#include "adapters/store/schema.h"
#include "core/base/array.h"
#include "core/base/error.h"

enum {
    BUSY_TIMEOUT_MS = 10000, /* a reader waits only while a writer recovers or closes the log */
    FOLDER_MODE = 0750,
};

typedef struct {
    const char *name, *value;
    const char *reads_back; /* SQLite ignores a value that it does not understand or cannot honour */
} Pragma;

static const Pragma writer_pragmas[] = {
    {"journal_mode", "WAL", "wal"},
    {"synchronous", "FULL", "2"},
    {"foreign_keys", "ON", "1"},
    {"secure_delete", "OFF", "0"},                /* Debian's default would write every pruned scan again as zeros */
    {"journal_size_limit", "8388608", "8388608"}, /* the log shrinks again after a large scan */
    {"cache_size", "-512", "-512"},               /* kB; scans pass through once, so a larger cache gains nothing */
};

/* The lock is on the folder, so it needs no file of its own and ends with the process. */
static bool become_writer(Store *store, const char *state_dir, ScError *error)
{
    store->folder = open(state_dir, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (store->folder >= 0 && flock(store->folder, LOCK_EX | LOCK_NB) == 0)
        return true;
    if (errno == EWOULDBLOCK)
        return error_set(error, SC_REFUSED, "another scancut is already using this state folder");
    return error_set(error, SC_SYSTEM, "cannot lock the state folder: %s", strerror(errno));
}

static bool open_database(Store *store, const char *state_dir, StoreAccess access_wanted, ScError *error)
{
    char path[PATH_MAX];
    /* "./" keeps SQLite from taking a folder named file:... for a URI. */
    if (snprintf(path, sizeof path, "%s%s/jobs.db", state_dir[0] == '/' ? "" : "./", state_dir) >= (int)sizeof path)
        return error_set(error, SC_BAD_OPTION, "the path is too long");
    if (access_wanted != STORE_CREATE && access(path, R_OK) != 0)
        return error_set(error, SC_SYSTEM, "%s: %s",
                         errno == ENOENT ? "there is no job store yet; the daemon makes it when it first starts"
                                         : "cannot read the job store",
                         strerror(errno));
    if (access_wanted != STORE_READ && !become_writer(store, state_dir, error))
        return false;
    const int flags = access_wanted == STORE_READ ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE;
    if (sqlite3_open_v2(path, &store->database, flags | SQLITE_OPEN_NOMUTEX, NULL) != SQLITE_OK)
        return error_set(error, SC_SYSTEM, "cannot open the job store: %s",
                         strerror(sqlite3_system_errno(store->database)));
    if (access_wanted != STORE_READ && sqlite3_db_readonly(store->database, "main"))
        return error_set(error, SC_SYSTEM, "this user may not write to the job store");
    (void)sqlite3_busy_timeout(store->database, BUSY_TIMEOUT_MS);
    return true;
}

static bool set_pragma(sqlite3 *database, const Pragma *pragma, ScError *error)
{
    char sql[SC_MESSAGE_SIZE];
    (void)snprintf(sql, sizeof sql, "PRAGMA %s = %s", pragma->name, pragma->value);
    if (sqlite3_exec(database, sql, NULL, NULL, NULL) != SQLITE_OK)
        return error_set(error, SC_SYSTEM, "job store: %s", sqlite3_errmsg(database));
    (void)snprintf(sql, sizeof sql, "PRAGMA %s", pragma->name);
    sqlite3_stmt *query = NULL;
    char value[SC_MESSAGE_SIZE] = "";
    if (sqlite3_prepare_v2(database, sql, -1, &query, NULL) == SQLITE_OK && sqlite3_step(query) == SQLITE_ROW)
        sql_column_text(query, 0, value, sizeof value);
    (void)sqlite3_finalize(query);
    return strcmp(value, pragma->reads_back) == 0 ||
           error_set(error, SC_SYSTEM, "the job store's %s stays '%s' instead of %s; is it on a local disk?",
                     pragma->name, value, pragma->value);
}

static bool prepare_for_writing(Store *store, int64_t version, ScError *error)
{
    /* Lets pruning give space back. It can be chosen only while the file is empty. */
    static const Pragma shrinkable = {"auto_vacuum", "INCREMENTAL", "2"};
    if (version == 0 && !set_pragma(store->database, &shrinkable, error))
        return false;
    for (size_t i = 0; i < COUNT_OF(writer_pragmas); i++) {
        if (!set_pragma(store->database, &writer_pragmas[i], error))
            return false;
    }
    return schema_migrate(store, &current_schema, version, error);
}

static bool start(Store *store, const char *state_dir, StoreAccess access_wanted, ScError *error)
{
    if (access_wanted == STORE_CREATE && !file_make_folder(state_dir, FOLDER_MODE))
        return error_set(error, SC_SYSTEM, "cannot make the state folder: %s", strerror(errno));
    int64_t version;
    if (!digests_start(error) || !open_database(store, state_dir, access_wanted, error) ||
        !schema_check(store, &current_schema, &version, error))
        return false;
    if (access_wanted == STORE_READ && !schema_prepare_reader(store, version, error))
        return false;
    if (access_wanted != STORE_READ && !prepare_for_writing(store, version, error))
        return false;
    Transaction transaction = transaction_read(store, error);
    store->identity = (uint64_t)sql_integer(&transaction, "SELECT identity FROM store", NULL);
    store->newest_at_opening = sql_integer(&transaction, "SELECT max(id) FROM jobs", NULL);
    return transaction_end(&transaction);
}

Store *store_open(const char *state_dir, StoreAccess access, ScError *error)
{
    Store *store = calloc(1, sizeof *store);
    if (!store) {
        error_no_memory(error);
        return NULL;
    }
    store->folder = -1;
    pthread_mutex_init(&store->mutex, NULL);
    if (start(store, state_dir, access, error))
        return store;
    error_within(error, "%s", state_dir);
    store_close(store);
    return NULL;
}

void store_close(Store *store)
{
    if (!store)
        return;
    for (size_t i = 0; i < store->prepared.count; i++)
        (void)sqlite3_finalize(store->prepared.items[i].statement);
    free(store->prepared.items);
    (void)sqlite3_close(store->database);
    if (store->folder >= 0)
        (void)close(store->folder);
    pthread_mutex_destroy(&store->mutex);
    free(store);
}

uint64_t store_identity(const Store *store)
{
    return store->identity;
}

void store_observe(Store *store, StoreObserver *observer, void *context)
{
    pthread_mutex_lock(&store->mutex);
    store->observer = observer;
    store->observer_context = context;
    pthread_mutex_unlock(&store->mutex);
}
