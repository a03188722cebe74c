#include "adapters/text/file.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "adapters/text/utf8.h"
#include "core/base/array.h"
#include "core/base/error.h"

enum {
    READ_SIZE = 1 << 16,
    LEAST_MAPPED = 64 << 20, /* bytes; a smaller file is copied in no time */
    FIRST_HIGH_BYTE = 0x80,
    FIRST_LATIN1_LETTER = 0xa0, /* below it the code pages agree on nothing */
    DOS_END_OF_FILE = 0x1a,
};

static const char byte_order_mark[] = "\xef\xbb\xbf";
static const char replacement_character[] = "\xef\xbf\xbd";

static bool check_size(size_t size, size_t most_bytes, ScError *error)
{
    return size <= most_bytes || error_set(error, SC_REFUSED, "is larger than the limit of %zu bytes", most_bytes);
}

static bool read_all(int file, size_t most_bytes, Buffer *bytes, ScError *error)
{
    for (;;) {
        if (!buffer_reserve(bytes, READ_SIZE, error))
            return false;
        const ssize_t got = read(file, bytes->items + bytes->count, bytes->capacity - bytes->count - 1);
        if (got < 0 && errno == EINTR)
            continue;
        if (got < 0)
            return error_set(error, SC_SYSTEM, "cannot be read: %m");
        bytes->count += (size_t)got;
        bytes->items[bytes->count] = '\0';
        if (!check_size(bytes->count, most_bytes, error))
            return false;
        if (got == 0)
            return true;
    }
}

static bool load_open_file(int file, size_t most_bytes, bool may_map, Buffer *bytes, ScError *error)
{
    struct stat status;
    const size_t size = fstat(file, &status) == 0 && S_ISREG(status.st_mode) ? (size_t)status.st_size : 0;
    if (!check_size(size, most_bytes, error))
        return false;
    if (may_map && size >= LEAST_MAPPED && buffer_map_file(bytes, file, size))
        return true;
    return buffer_reserve(bytes, size + READ_SIZE, error) && read_all(file, most_bytes, bytes, error);
}

static bool load(const char *path, size_t most_bytes, bool may_map, Buffer *bytes, ScError *error)
{
    if (strcmp(path, "-") == 0)
        return read_all(STDIN_FILENO, most_bytes, bytes, error);
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return error_set(error, SC_SYSTEM, "cannot be opened: %m");
    const bool done = load_open_file(file, most_bytes, may_map, bytes, error);
    (void)close(file);
    return done;
}

bool file_read(const char *path, size_t most_bytes, Buffer *bytes, ScError *error)
{
    return load(path, most_bytes, false, bytes, error);
}

bool file_view(const char *path, size_t most_bytes, Buffer *bytes, ScError *error)
{
    return load(path, most_bytes, true, bytes, error);
}

size_t text_line_at(const char *text, size_t offset)
{
    size_t line = 1;
    for (size_t i = 0; i < offset; i++)
        line += text[i] == '\n' || (text[i] == '\r' && text[i + 1] != '\n');
    return line;
}

/* Without a byte order mark, the zero bytes of the first two characters, which are ASCII, give the encoding. */
static const char *wide_encoding(const Buffer *text)
{
    static const struct {
        const char *start, *name; /* a dot is any byte but zero, and 0 is zero */
    } signs[] = {
        {"\xff\xfe"
         "00",
         "UTF-32LE"},
        {"00\xfe\xff", "UTF-32BE"},
        {"\xff\xfe", "UTF-16LE"},
        {"\xfe\xff", "UTF-16BE"},
        {".000.000", "UTF-32LE"},
        {"000.000.", "UTF-32BE"},
        {".0.0", "UTF-16LE"},
        {"0.0.", "UTF-16BE"},
    };
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        const char *sign = signs[i].start;
        size_t at = 0;
        while (sign[at] && at < text->count &&
               (sign[at] == '.' ? text->items[at] != 0 : text->items[at] == (sign[at] == '0' ? 0 : sign[at])))
            at++;
        if (!sign[at])
            return signs[i].name;
    }
    return NULL;
}

static bool replace_with(Buffer *text, Buffer *decoded, ScError *error)
{
    buffer_append(decoded, "", 0);
    buffer_free(text);
    *text = *decoded;
    return !text->failed || error_no_memory(error);
}

static bool decode_wide(Buffer *text, const char *encoding, ScError *error)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return error_set(error, SC_SYSTEM, "cannot convert from %s: %m", encoding);
    Buffer decoded = {0};
    char *from = text->items;
    size_t left = text->count;
    bool valid = true;
    while (valid && left > 0) {
        char chunk[BUFSIZ], *to = chunk;
        size_t room = sizeof chunk;
        valid = iconv(converter, &from, &left, &to, &room) != (size_t)-1 || errno == E2BIG;
        buffer_append(&decoded, chunk, sizeof chunk - room);
    }
    (void)iconv_close(converter);
    if (!replace_with(text, &decoded, error))
        return false;
    return valid || error_set(error, SC_REFUSED, "line %zu is not valid %s, as the file's start is",
                              text_line_at(text->items, text->count), encoding);
}

static bool is_high(char byte)
{
    return (unsigned char)byte >= FIRST_HIGH_BYTE;
}

static size_t ascii_length(const char *text, size_t size)
{
    const uint64_t high_bits = UINT64_MAX / UINT8_MAX * FIRST_HIGH_BYTE;
    size_t at = 0;
    for (uint64_t word; at + sizeof word <= size; at += sizeof word) {
        memcpy(&word, text + at, sizeof word);
        if (word & high_bits)
            break;
    }
    while (at < size && !is_high(text[at]))
        at++;
    return at;
}

bool text_is_plain(const char *text, size_t size)
{
    return size > 0 && ascii_length(text, size) == size && strlen(text) == size && text[size - 1] != DOS_END_OF_FILE;
}

static void append_latin1(Buffer *out, const char *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const unsigned char code = (unsigned char)bytes[i];
        const unsigned char pair[] = {0xc0 | code >> 6, 0x80 | (code & 0x3f)};
        if (code < FIRST_LATIN1_LETTER)
            buffer_append(out, replacement_character, strlen(replacement_character));
        else
            buffer_append(out, pair, sizeof pair);
    }
}

/* Each run of bytes is decoded by itself: a file that two programs wrote to can be in both encodings. Files that were
 * concatenated have a byte order mark at each join. */
static bool decode_narrow(Buffer *text, bool *guessed, ScError *error)
{
    if (ascii_length(text->items, text->count) == text->count)
        return true;
    Buffer decoded = {0};
    for (const char *at = text->items, *end = at + text->count; at < end;) {
        size_t run = ascii_length(at, (size_t)(end - at));
        buffer_append(&decoded, at, run);
        at += run;
        while (strncmp(at, byte_order_mark, strlen(byte_order_mark)) == 0)
            at += strlen(byte_order_mark);
        for (run = 0; is_high(at[run]);)
            run++;
        if (utf8_is_printable(at, run)) {
            buffer_append(&decoded, at, run);
        } else {
            append_latin1(&decoded, at, run);
            *guessed = true;
        }
        at += run;
    }
    return replace_with(text, &decoded, error);
}

bool text_decode(Buffer *text, bool *guessed, ScError *error)
{
    *guessed = false;
    buffer_append(text, "", 0);
    if (text->failed)
        return error_no_memory(error);
    const char *encoding = wide_encoding(text);
    if (encoding && !decode_wide(text, encoding, error))
        return false;
    if (text->count > 0 && text->items[text->count - 1] == DOS_END_OF_FILE)
        text->items[--text->count] = '\0';
    const size_t length = strlen(text->items);
    if (length < text->count)
        return error_set(error, SC_REFUSED, "line %zu has a zero byte: the file is damaged, or is not plain text",
                         text_line_at(text->items, length));
    return decode_narrow(text, guessed, error);
}
