/* Private to the store: the connection, and transactions that stop at their first error.
 *
 * Once a transaction has failed, every call on it does nothing, so a writer checks only what transaction_end() says. */
#ifndef ADAPTERS_STORE_TRANSACTION_H
#define ADAPTERS_STORE_TRANSACTION_H

#include <pthread.h>
#include <sqlite3.h>

#include "adapters/sources/wire/fields.h"
#include "adapters/store/upkeep.h"

typedef struct {
    const char *sql;
    sqlite3_stmt *statement;
} Prepared;

struct Store {
    pthread_mutex_t mutex;
    sqlite3 *database;
    int folder; /* the writer holds a lock on it; else -1 */
    uint64_t identity;
    JobId newest_at_opening;
    StoreLimits limits;
    StoreObserver *observer;
    void *observer_context;
    struct {
        Prepared *items;
        size_t count, capacity;
    } prepared;
};

typedef struct {
    Store *store;
    ScError *error;
    bool ok;
    Timestamp now;
    Jobs steps; /* for the observer, once they are committed */
} Transaction;

Transaction transaction_read(Store *store, ScError *error);
Transaction transaction_write(Store *store, ScError *error);
bool transaction_end(Transaction *transaction);

/* These return false. */
bool transaction_refuse(Transaction *transaction, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool transaction_no_memory(Transaction *transaction);

/* A parameter. Text and bytes are borrowed until the statement has run. */
typedef struct {
    int type;
    int64_t integer;
    double real;
    const void *bytes;
    size_t size;
} SqlValue;

#define INTEGER(value) ((SqlValue){.type = SQLITE_INTEGER, .integer = (int64_t)(value)})
#define REAL(value) ((SqlValue){.type = SQLITE_FLOAT, .real = (value)})
#define TEXT(value) ((SqlValue){.type = SQLITE_TEXT, .bytes = (value)})
#define BLOB(value, count) ((SqlValue){.type = SQLITE_BLOB, .bytes = (value), .size = (count)})
#define WITH(...) ((const SqlValue[]){__VA_ARGS__})

/* `sql` is a literal, prepared once. `values` has one entry for each of its parameters. */
sqlite3_stmt *sql_query(Transaction *transaction, const char *sql, const SqlValue *values);
bool sql_next_row(Transaction *transaction, sqlite3_stmt *query);
void sql_run(Transaction *transaction, const char *sql, const SqlValue *values);

/* The first column of the first row; 0 if there is none. */
int64_t sql_integer(Transaction *transaction, const char *sql, const SqlValue *values);

/* Any number of statements, without parameters. */
void sql_script(Transaction *transaction, const char *sql);

/* Appends one value to `bytes`. Unlike a query, it makes no second copy, which matters for a scan of many megabytes. */
void sql_read_blob(Transaction *transaction, const char *table, const char *column, int64_t row, Buffer *bytes);

/* Borrowed until the query moves on. */
WireBytes sql_column_bytes(sqlite3_stmt *query, int column);
void sql_column_text(sqlite3_stmt *query, int column, char *text, size_t size);

#endif
