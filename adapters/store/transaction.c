#include "adapters/store/transaction.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/array.h"
#include "core/base/error.h"

static bool succeeded(Transaction *transaction, int result)
{
    if (result == SQLITE_OK || result == SQLITE_ROW || result == SQLITE_DONE)
        return true;
    sqlite3 *database = transaction->store->database;
    const int cause = result == SQLITE_IOERR ? sqlite3_system_errno(database) : 0;
    if (transaction->ok)
        transaction->ok = error_set(transaction->error, SC_SYSTEM, "job store: %s%s%s", sqlite3_errmsg(database),
                                    cause ? ": " : "", cause ? strerror(cause) : "");
    return false;
}

bool transaction_refuse(Transaction *transaction, const char *format, ...)
{
    if (!transaction->ok)
        return false;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(transaction->error->message, SC_MESSAGE_SIZE, format, arguments);
    va_end(arguments);
    transaction->error->status = SC_REFUSED;
    transaction->ok = false;
    return false;
}

bool transaction_no_memory(Transaction *transaction)
{
    transaction->ok = transaction->ok && error_no_memory(transaction->error);
    return false;
}

static Transaction begin(Store *store, const char *sql, ScError *error)
{
    pthread_mutex_lock(&store->mutex);
    Transaction transaction = {.store = store, .error = error, .ok = true, .now = timestamp_now()};
    sql_run(&transaction, sql, NULL);
    return transaction;
}

Transaction transaction_read(Store *store, ScError *error)
{
    return begin(store, "BEGIN", error);
}

Transaction transaction_write(Store *store, ScError *error)
{
    return begin(store, "BEGIN IMMEDIATE", error);
}

bool transaction_end(Transaction *transaction)
{
    Store *store = transaction->store;
    /* A statement left open would pin the log, which then grows without limit. */
    for (size_t i = 0; i < store->prepared.count; i++)
        (void)sqlite3_reset(store->prepared.items[i].statement);
    sql_run(transaction, "COMMIT", NULL);
    if (!sqlite3_get_autocommit(store->database))
        (void)sqlite3_exec(store->database, "ROLLBACK", NULL, NULL, NULL);
    for (size_t i = 0; transaction->ok && store->observer && i < transaction->steps.count; i++)
        store->observer(store->observer_context, &transaction->steps.items[i]);
    pthread_mutex_unlock(&store->mutex);
    free(transaction->steps.items);
    return transaction->ok;
}

static sqlite3_stmt *prepare(Transaction *transaction, const char *sql)
{
    Store *store = transaction->store;
    for (size_t i = 0; i < store->prepared.count; i++) {
        if (store->prepared.items[i].sql == sql) {
            (void)sqlite3_reset(store->prepared.items[i].statement);
            return store->prepared.items[i].statement;
        }
    }
    sqlite3_stmt *statement = NULL;
    if (!succeeded(transaction,
                   sqlite3_prepare_v3(store->database, sql, -1, SQLITE_PREPARE_PERSISTENT, &statement, NULL)))
        return NULL;
    if (LIST_PUSH(&store->prepared, (Prepared){sql, statement}))
        return statement;
    (void)sqlite3_finalize(statement);
    transaction_no_memory(transaction);
    return NULL;
}

static int bind_value(sqlite3_stmt *statement, int place, const SqlValue *value)
{
    switch (value->type) {
    case SQLITE_INTEGER:
        return sqlite3_bind_int64(statement, place, value->integer);
    case SQLITE_FLOAT:
        return sqlite3_bind_double(statement, place, value->real);
    case SQLITE_TEXT:
        return sqlite3_bind_text(statement, place, value->bytes, -1, SQLITE_STATIC);
    default:
        return sqlite3_bind_blob64(statement, place, value->size ? value->bytes : "", value->size, SQLITE_STATIC);
    }
}

sqlite3_stmt *sql_query(Transaction *transaction, const char *sql, const SqlValue *values)
{
    sqlite3_stmt *statement = transaction->ok ? prepare(transaction, sql) : NULL;
    for (int i = 0; statement && values && i < sqlite3_bind_parameter_count(statement); i++)
        succeeded(transaction, bind_value(statement, i + 1, &values[i]));
    return statement;
}

bool sql_next_row(Transaction *transaction, sqlite3_stmt *query)
{
    if (!transaction->ok)
        return false;
    const int result = sqlite3_step(query);
    return succeeded(transaction, result) && result == SQLITE_ROW;
}

void sql_run(Transaction *transaction, const char *sql, const SqlValue *values)
{
    sqlite3_stmt *query = sql_query(transaction, sql, values);
    while (sql_next_row(transaction, query))
        continue;
}

int64_t sql_integer(Transaction *transaction, const char *sql, const SqlValue *values)
{
    sqlite3_stmt *query = sql_query(transaction, sql, values);
    const int64_t value = sql_next_row(transaction, query) ? sqlite3_column_int64(query, 0) : 0;
    (void)sqlite3_reset(query);
    return value;
}

void sql_script(Transaction *transaction, const char *sql)
{
    if (transaction->ok)
        succeeded(transaction, sqlite3_exec(transaction->store->database, sql, NULL, NULL, NULL));
}

void sql_read_blob(Transaction *transaction, const char *table, const char *column, int64_t row, Buffer *bytes)
{
    sqlite3_blob *blob = NULL;
    if (!transaction->ok ||
        !succeeded(transaction, sqlite3_blob_open(transaction->store->database, "main", table, column, row, 0, &blob)))
        return;
    const int size = sqlite3_blob_bytes(blob);
    transaction->ok = buffer_reserve(bytes, (size_t)size, transaction->error);
    if (transaction->ok) {
        if (succeeded(transaction, sqlite3_blob_read(blob, bytes->items + bytes->count, size, 0)))
            bytes->count += (size_t)size;
        bytes->items[bytes->count] = '\0';
    }
    (void)sqlite3_blob_close(blob);
}

WireBytes sql_column_bytes(sqlite3_stmt *query, int column)
{
    const uint8_t *bytes = sqlite3_column_blob(query, column);
    return (WireBytes){bytes, (size_t)sqlite3_column_bytes(query, column)};
}

void sql_column_text(sqlite3_stmt *query, int column, char *text, size_t size)
{
    const unsigned char *value = sqlite3_column_text(query, column);
    (void)snprintf(text, size, "%s", value ? (const char *)value : "");
}
