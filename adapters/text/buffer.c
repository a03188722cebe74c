#include "adapters/text/buffer.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "adapters/text/pages.h"
#include "core/base/array.h"
#include "core/base/error.h"

#define TEMPORARY_FOLDER "/var/tmp" /* /tmp is often held in memory */

static void free_items(const Buffer *buffer)
{
    if (buffer->mapped)
        (void)munmap(buffer->items, buffer->capacity);
    else
        free(buffer->items);
}

static bool grow_in_memory(Buffer *buffer, size_t wanted, ScError *error)
{
    if (buffer->items)
        return LIST_RESERVE(buffer, wanted) || error_no_memory(error);
    buffer->items = pages_allocate(wanted);
    buffer->capacity = buffer->items ? wanted : 0;
    return buffer->items || error_no_memory(error);
}

/* The disk's space is taken at once, since a full disk would later be a SIGBUS. Gives 0 or an errno. */
static int map_temporary_file(const char *folder, size_t size, void **items)
{
    const int file = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (file < 0)
        return errno;
    int failure = posix_fallocate(file, 0, (off_t)size);
    if (!failure && (*items = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0)) == MAP_FAILED)
        failure = errno;
    (void)close(file);
    return failure;
}

static bool grow_in_file(Buffer *buffer, size_t wanted, ScError *error)
{
    const char *chosen = secure_getenv("TMPDIR"), *folder = chosen && chosen[0] ? chosen : TEMPORARY_FOLDER;
    const size_t capacity = wanted / 2 > buffer->capacity ? wanted : 2 * buffer->capacity;
    void *items = MAP_FAILED;
    const int failure = map_temporary_file(folder, capacity, &items);
    if (items == MAP_FAILED)
        return error_set(error, SC_SYSTEM, "cannot make a temporary file of %zu MiB in %s: %s", capacity >> 20, folder,
                         strerror(failure));
    if (buffer->count > 0)
        memcpy(items, buffer->items, buffer->count);
    free_items(buffer);
    *buffer = (Buffer){.items = items, .count = buffer->count, .capacity = capacity, .mapped = true};
    return true;
}

static bool grow(Buffer *buffer, size_t count, ScError *error)
{
    if (buffer->failed || count > PTRDIFF_MAX - buffer->count)
        return error_no_memory(error);
    const size_t wanted = buffer->count + count + 1;
    return buffer->mapped || wanted > BUFFER_MOST_IN_MEMORY ? grow_in_file(buffer, wanted, error)
                                                            : grow_in_memory(buffer, wanted, error);
}

bool buffer_reserve(Buffer *buffer, size_t count, ScError *error)
{
    if (!buffer->failed && buffer->capacity > buffer->count && count < buffer->capacity - buffer->count)
        return true;
    ScError unread;
    buffer->failed = !grow(buffer, count, error ? error : &unread);
    return !buffer->failed;
}

/* The file is laid over zeroed pages, so that a NUL follows it even if it ends with a page. */
bool buffer_map_file(Buffer *buffer, int file, size_t size)
{
    const int access = PROT_READ | PROT_WRITE, flags = MAP_PRIVATE | MAP_NORESERVE;
    void *items = mmap(NULL, size + 1, access, flags | MAP_ANONYMOUS, -1, 0);
    if (items == MAP_FAILED)
        return false;
    *buffer = (Buffer){.items = items, .count = size, .capacity = size + 1, .mapped = true};
    if (mmap(items, size, access, flags | MAP_FIXED, file, 0) != MAP_FAILED)
        return true;
    buffer_free(buffer);
    return false;
}

void buffer_append(Buffer *buffer, const void *bytes, size_t count)
{
    if (!buffer_reserve(buffer, count, NULL))
        return;
    if (count > 0)
        memcpy(buffer->items + buffer->count, bytes, count);
    buffer->count += count;
    buffer->items[buffer->count] = '\0';
}

void buffer_printf(Buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int count = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (count < 0)
        buffer->failed = true;
    if (!buffer_reserve(buffer, (size_t)count, NULL))
        return;
    va_start(arguments, format);
    (void)vsnprintf(buffer->items + buffer->count, (size_t)count + 1, format, arguments);
    va_end(arguments);
    buffer->count += (size_t)count;
}

void buffer_free(Buffer *buffer)
{
    free_items(buffer);
    *buffer = (Buffer){0};
}
