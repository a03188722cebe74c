/* One kind of file that holds a scan. adapters/sources/sources.c lists them. */
#ifndef ADAPTERS_SOURCES_SOURCE_SOURCE_H
#define ADAPTERS_SOURCES_SOURCE_SOURCE_H

#include "adapters/scan/scan.h"
#include "adapters/sources/source/options.h"
#include "adapters/text/buffer.h"

enum {
    SOURCE_MOST_ROWS = 10000000, /* of a point file, which holds them all in memory; a longer one can only be a cloud */
    SOURCE_MOST_BYTES = 256 * SC_MAX_POINTS /* the most points, in long rows of UTF-16 */
};

/* A whole file in memory, borrowed. */
typedef struct {
    const char *name;  /* a path or a bare name; may be empty */
    const char *bytes; /* a NUL follows the last, as in a Buffer */
    size_t size;
} SourceFile;

typedef struct {
    const char *name;            /* for messages: "point file" */
    const char *heading;         /* above its options in the help */
    const SourceOption *options; /* ends with a null name */

    /* Refuses bad values of its own options, with no file at hand. It is called as each option is set, so it must not
     * ask for one that is still missing. */
    bool (*check)(const SourceOptions *options, ScError *error);

    /* Whether the file is of this kind, even if it is damaged. Quick, and by the content before the name. Null
     * for point files. */
    bool (*recognises)(const SourceFile *file, const SourceOptions *options);

    /* Fills a zeroed scan, in mm, which the caller frees whatever happens. Adds to `notes`, with source_note(), what
     * was left out or assumed. Messages and notes do not name the file. */
    bool (*read)(const SourceFile *file, const SourceOptions *options, Scan *scan, Buffer *notes, ScError *error);
} Source;

/* Appends one line of printable text. */
void source_note(Buffer *notes, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Whether the name ends with a dot and this extension, in any case. */
bool source_has_extension(const SourceFile *file, const char *extension);

/* Gives the file as UTF-8 without a NUL inside. It is copied to `storage`, an empty buffer that the caller frees, only
 * if it is not plain ASCII. */
bool source_as_text(const SourceFile *file, Buffer *storage, SourceFile *text, ScError *error);

#define SOURCE_MID_LINE "its last line has no end"

/* For a file from source_as_text(). */
bool source_ends_mid_line(const SourceFile *text);

/* For the option `check-end`, in a file that does not state its length or end. `sign` says why the file seems
 * to be cut short; null: it does not. */
bool source_doubt_end(const char *sign, ScPoint at, Scan *scan, ScError *error);

/* For messages: "-" is standard input. */
const char *source_display_name(const char *path);

#endif
