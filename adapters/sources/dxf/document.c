#include "adapters/sources/dxf/document.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/base/error.h"

enum {
    CODE_COLOUR = 62, /* of a layer; negative when it is off */
    CODE_DASH_COUNT = 73,
    LAYER_FROZEN = 1,
    BLOCK_EXTERNAL = 4,
};

double dxf_unit_size(int unit_code)
{
    static const double sizes[] = {
        [1] = 25.4,    [2] = 304.8,  [4] = 1,      [5] = 10,     [6] = 1000,
        [8] = 25.4e-6, [9] = 0.0254, [10] = 914.4, [13] = 0.001, [14] = 100,
    };
    return unit_code > 0 && (size_t)unit_code < COUNT_OF(sizes) ? sizes[unit_code] : 0;
}

static int unit_code_of(const DxfRecord *header)
{
    for (size_t i = 0; i + 1 < header->count; i++) {
        if (dxf_name_is(header->items[i].name, "$INSUNITS")) {
            const DxfRecord value = {.items = &header->items[i + 1], .count = 1};
            return dxf_integer(&value, CODE_FLAGS, 0);
        }
    }
    return 0;
}

/* `after` is where the record ends. False when memory runs out. */
static bool define(const DxfRecord *record, DxfCursor after, DxfDocument *document)
{
    DxfDefinition definition = {.name = dxf_name(record, CODE_NAME)};
    const int flags = dxf_integer(record, CODE_FLAGS, 0);
    if (dxf_name_is(record->type, "LAYER")) {
        definition.hidden = (flags & LAYER_FROZEN) || dxf_integer(record, CODE_COLOUR, 0) < 0;
        definition.line_type = dxf_name(record, CODE_LINE_TYPE);
        return LIST_PUSH(&document->layers, definition);
    }
    if (dxf_name_is(record->type, "LTYPE")) {
        definition.dashed = dxf_integer(record, CODE_DASH_COUNT, 0) > 1;
        return LIST_PUSH(&document->line_types, definition);
    }
    if (!dxf_name_is(record->type, "BLOCK"))
        return true;
    definition.external = flags & BLOCK_EXTERNAL;
    definition.base = dxf_point(record, CODE_X);
    definition.entities = after;
    return LIST_PUSH(&document->blocks, definition);
}

static bool read_sections(DxfCursor cursor, DxfRecord *record, DxfDocument *document, ScError *error)
{
    while (!dxf_at_end(&cursor)) {
        if (!dxf_read_record(&cursor, record, error))
            return false;
        document->has_end = dxf_name_is(record->type, "EOF");
        if (document->has_end)
            break;
        if (!define(record, cursor, document))
            return error_no_memory(error);
        if (!dxf_name_is(record->type, "SECTION"))
            continue;
        if (dxf_name_is(dxf_name(record, CODE_NAME), "HEADER"))
            document->unit_code = unit_code_of(record);
        if (!dxf_name_is(dxf_name(record, CODE_NAME), "ENTITIES"))
            continue;
        if (document->entities.at)
            return dxf_refuse(record, error, "is a second one of entities: save one drawing in each file");
        document->entities = cursor;
    }
    if (!document->entities.at)
        return error_set(error, SC_REFUSED, "the file has no ENTITIES section: it was cut short, or is no drawing");
    return document->has_end || dxf_name_is(record->type, "ENDSEC") || dxf_cut_short(error);
}

static int by_name(const void *a, const void *b)
{
    return dxf_name_compare(((const DxfDefinition *)a)->name, ((const DxfDefinition *)b)->name);
}

/* Of two with one name, the first in the file comes first. */
static int by_name_and_place(const void *a, const void *b)
{
    const char *first = ((const DxfDefinition *)a)->name.text, *second = ((const DxfDefinition *)b)->name.text;
    const int order = by_name(a, b);
    return order ? order : (first > second) - (first < second);
}

/* Keeps the first of each name. */
static void sort_table(DxfTable *table)
{
    if (table->count == 0)
        return;
    qsort(table->items, table->count, sizeof *table->items, by_name_and_place);
    size_t kept = 1;
    for (size_t i = 1; i < table->count; i++) {
        if (by_name(&table->items[i], &table->items[kept - 1]) != 0)
            table->items[kept++] = table->items[i];
    }
    table->count = kept;
}

bool dxf_document_read(const SourceFile *file, DxfDocument *document, ScError *error)
{
    *document = (DxfDocument){0};
    DxfRecord record = {0};
    const bool done = read_sections(dxf_start(file), &record, document, error);
    free(record.items);
    sort_table(&document->layers);
    sort_table(&document->line_types);
    sort_table(&document->blocks);
    return done;
}

void dxf_document_free(DxfDocument *document)
{
    free(document->layers.items);
    free(document->line_types.items);
    free(document->blocks.items);
    *document = (DxfDocument){0};
}

const DxfDefinition *dxf_table_find(const DxfTable *table, DxfName name)
{
    const DxfDefinition key = {.name = name};
    return table->count > 0 ? bsearch(&key, table->items, table->count, sizeof key, by_name) : NULL;
}
