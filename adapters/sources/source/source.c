#include "adapters/sources/source/source.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "adapters/text/file.h"
#include "adapters/text/utf8.h"
#include "core/base/error.h"

void source_note(Buffer *notes, const char *format, ...)
{
    char raw[SC_MESSAGE_SIZE], printable[SC_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(raw, sizeof raw, format, arguments);
    va_end(arguments);
    utf8_copy_printable(printable, sizeof printable, raw);
    buffer_printf(notes, "%s\n", printable);
}

bool source_has_extension(const SourceFile *file, const char *extension)
{
    const char *dot = strrchr(file->name, '.');
    return dot && strcasecmp(dot + 1, extension) == 0;
}

bool source_as_text(const SourceFile *file, Buffer *storage, SourceFile *text, ScError *error)
{
    *text = *file;
    if (text_is_plain(file->bytes, file->size))
        return true;
    bool guessed_encoding; /* numbers are the same in every code page */
    buffer_append(storage, file->bytes, file->size);
    if (!text_decode(storage, &guessed_encoding, error))
        return false;
    *text = (SourceFile){file->name, storage->items, storage->count};
    return true;
}

bool source_ends_mid_line(const SourceFile *text)
{
    return text->size > 0 && !strchr("\r\n", text->bytes[text->size - 1]);
}

bool source_doubt_end(const char *sign, ScPoint at, Scan *scan, ScError *error)
{
    return !sign ||
           doubt_add(&scan->doubts, SC_DOUBT_SOURCE, at, 0,
                     "see that the part is whole; if all files end so, set check-end: false",
                     "the file may be cut short: %s", sign) ||
           error_no_memory(error);
}

const char *source_display_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}
