/* A growing run of bytes, zeroed at first. Once anything is appended, a NUL follows the last byte.
 *
 * When memory runs out it sets `failed` and ignores what follows, so a writer checks once, at its end.
 *
 * Past BUFFER_MOST_IN_MEMORY it lives in an unnamed temporary file, whose pages the kernel can give up under the unit's
 * MemoryMax. So only these functions may grow or free the items. */
#ifndef ADAPTERS_TEXT_BUFFER_H
#define ADAPTERS_TEXT_BUFFER_H

#include "core/scancut.h"

enum {
    BUFFER_MOST_IN_MEMORY = 272 << 20 /* room for a raster with the most samples, or an uploaded file */
};

typedef struct {
    char *items;
    size_t count, capacity;
    bool failed;
    bool mapped; /* the items are the pages of a file */
} Buffer;

/* Makes room for so many more bytes and a NUL. `error` may be null. */
bool buffer_reserve(Buffer *buffer, size_t count, ScError *error);

/* Makes an empty buffer show the bytes of an open file without copying them. The process gets SIGBUS if the file is cut
 * short or cannot be read later, so this is not for the daemon. False if the file cannot be mapped. */
bool buffer_map_file(Buffer *buffer, int file, size_t size);

void buffer_append(Buffer *buffer, const void *bytes, size_t count);
void buffer_printf(Buffer *buffer, const char *format, ...) __attribute__((format(printf, 2, 3)));
void buffer_free(Buffer *buffer);

#endif
