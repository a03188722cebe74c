/* Whole text files, in whatever encoding their editor chose. */
#ifndef ADAPTERS_TEXT_FILE_H
#define ADAPTERS_TEXT_FILE_H

#include "adapters/text/buffer.h"
#include "core/scancut.h"

/* Fills an empty buffer, which the caller frees whatever happens. "-" is standard input. The message does not name the
 * file. */
bool file_read(const char *path, size_t most_bytes, Buffer *bytes, ScError *error);

/* Likewise, but a large file is mapped and not copied. Only for commands: see buffer_map_file(). */
bool file_view(const char *path, size_t most_bytes, Buffer *bytes, ScError *error);

/* Turns the bytes into UTF-8 without a byte-order mark or a NUL, in place. They may be UTF-8, UTF-16 or UTF-32, with or
 * without a mark. Other bytes are taken as Latin-1, and since that is a guess, *guessed is set. */
bool text_decode(Buffer *text, bool *guessed, ScError *error);

/* Whether text_decode() would leave it as it is, since it is all ASCII. A NUL follows it. */
bool text_is_plain(const char *text, size_t size);

/* The line, from 1, that holds the byte at `offset`. */
size_t text_line_at(const char *text, size_t offset);

#endif
