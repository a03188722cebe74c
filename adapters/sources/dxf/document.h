/* What a DXF file defines before and beside its entities: its unit, layers, line types and blocks. */
#ifndef ADAPTERS_SOURCES_DXF_DOCUMENT_H
#define ADAPTERS_SOURCES_DXF_DOCUMENT_H

#include "adapters/sources/dxf/groups.h"

typedef struct {
    DxfName name;
    bool hidden;        /* a layer that is off or frozen */
    DxfName line_type;  /* of a layer */
    bool dashed;        /* a line type */
    bool external;      /* a block whose entities are in another file */
    ScPoint base;       /* of a block */
    DxfCursor entities; /* of a block, up to its ENDBLK */
} DxfDefinition;

typedef struct {
    DxfDefinition *items; /* sorted by name */
    size_t count, capacity;
} DxfTable;

typedef struct {
    int unit_code; /* $INSUNITS; 0: none */
    bool has_end;  /* the record EOF; some programs stop after their last section */
    DxfTable layers, line_types, blocks;
    DxfCursor entities; /* up to their ENDSEC */
} DxfDocument;

/* The caller frees the document whatever happens. It borrows the file. */
bool dxf_document_read(const SourceFile *file, DxfDocument *document, ScError *error);
void dxf_document_free(DxfDocument *document);

/* Null if there is none. */
const DxfDefinition *dxf_table_find(const DxfTable *table, DxfName name);

/* In mm; 0 for a code that is no unit of a workshop. */
double dxf_unit_size(int unit_code);

#endif
