/* Turk's polygon file format, as text or binary. Only the vertices are read. */
#include <string.h>

#include "adapters/sources/clouds/records.h"
#include "adapters/text/names.h"
#include "core/base/array.h"
#include "core/base/error.h"

typedef struct {
    Layout layout; /* of the vertices */
    bool has_format;
    bool has_vertices;
    bool in_vertices;
} Header;

static const struct {
    const char *name, *sized_name;
    char type;
    uint64_t size;
} types[] = {
    {"char", "int8", 'I', 1}, {"uchar", "uint8", 'U', 1}, {"short", "int16", 'I', 2},   {"ushort", "uint16", 'U', 2},
    {"int", "int32", 'I', 4}, {"uint", "uint32", 'U', 4}, {"float", "float32", 'F', 4}, {"double", "float64", 'F', 8},
};

static bool read_format(Input *input, Header *header, ScError *error)
{
    static const char *const names[] = {"ascii", "binary_little_endian", "binary_big_endian", NULL};
    char word[WORD_SIZE];
    input_word(input, word);
    const int encoding = name_index(names, word);
    if (encoding < 0)
        return error_set(error, SC_REFUSED, "the header is damaged: there is no format '%s'", word);
    header->layout.encoding = (Encoding)encoding;
    header->has_format = true;
    return true;
}

static bool read_element(Input *input, Header *header, ScError *error)
{
    char name[WORD_SIZE];
    uint64_t count;
    if (!input_word(input, name) || !input_whole_number(input, &count))
        return error_set(error, SC_REFUSED, "the header is damaged: element '%s' has no count", name);
    header->in_vertices = !header->has_vertices && strcmp(name, "vertex") == 0;
    if (header->in_vertices) {
        header->has_vertices = true;
        header->layout.count = count;
    }
    return header->has_vertices || count == 0 ||
           error_set(error, SC_REFUSED, "its element '%s' comes before the vertices, which must be first", name);
}

static bool read_property(Input *input, Header *header, ScError *error)
{
    char type[WORD_SIZE], name[WORD_SIZE];
    input_word(input, type);
    input_word(input, name);
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (strcmp(type, types[i].name) == 0 || strcmp(type, types[i].sized_name) == 0)
            return layout_add(&header->layout, name, (Field){types[i].type, types[i].size, 1, -1}, error);
    return error_set(error, SC_REFUSED, "its vertices have a property of type '%s', which is not read", type);
}

bool ply_read(Input input, CloudRecords *records, ScError *error)
{
    Header header = {0};
    for (char word[WORD_SIZE] = ""; strcmp(word, "end_header") != 0;) {
        input_word(&input, word);
        if ((strcmp(word, "format") == 0 && !read_format(&input, &header, error)) ||
            (strcmp(word, "element") == 0 && !read_element(&input, &header, error)) ||
            (strcmp(word, "property") == 0 && header.in_vertices && !read_property(&input, &header, error)))
            return false;
        if (!input_next_line(&input))
            return error_set(error, SC_REFUSED, "the file is truncated: it ends in its header");
    }
    if (!header.has_format || !header.has_vertices)
        return error_set(error, SC_REFUSED, "the header is damaged: it names no %s",
                         header.has_format ? "vertices" : "format");
    return cloud_records_open(&header.layout, input, records, error);
}

bool ply_recognises(Input input)
{
    char word[WORD_SIZE];
    return input_word(&input, word) && strcmp(word, "ply") == 0 && !input_word(&input, word);
}
