#include "adapters/sources/dxf/dxf.h"

#include <ctype.h>
#include <string.h>

#include "adapters/sources/dxf/loops.h"
#include "core/base/error.h"

static const double USUAL_TOLERANCE = 0.02; /* mm, when the job's is not known */
static const double CURVE_SHARE = 0.5;    /* of the job's tolerance; the rest is for a skewed frame and for rounding */
static const double DOUBLE_REACH = 0.005; /* mm: wider than the rounding in a file, and narrower than any cut */

enum {
    OPENING_SIZE = 512 /* bytes in which the first group is looked for */
};

static const SourceOption option_table[] = {
    {"layers", "NAME,...", "read only these layers, even hidden ones (default: all that are shown)"},
    {"skip-layers", "NAME,...", "leave these out"},
    {"dashed", "RULE", "cut or skip dashed lines (default: skip them, with a doubt)"},
    {"join", "MM", "join ends that are this near (default: half the tolerance)"},
    {"input-units", "UNIT", "instead of the drawing's own"},
    {"closed", NULL, "close what stays open with a line"},
    {"open", NULL, "what stays open is meant to be"},
    {"check-end", NULL, "doubt a drawing that has no EOF"},
    {0},
};

typedef struct {
    DrawingOptions drawing;
    JoinOptions join;
} DxfOptions;

static bool read_options(const SourceOptions *given, DxfOptions *options, ScError *error)
{
    static const char *const rules[] = {"ask", "cut", "skip", NULL};
    const double tolerance = CURVE_SHARE * (given->tolerance >= SC_MIN_TOLERANCE ? given->tolerance : USUAL_TOLERANCE);
    *options = (DxfOptions){{.layers = option_text(given, "layers"),
                             .skipped_layers = option_text(given, "skip-layers"),
                             .tolerance = tolerance},
                            {.tolerance = tolerance, .reach = tolerance}};
    int dashed = DASHED_ASK;
    if (!option_choice(given, "dashed", rules, &dashed, error) || !option_unit(given, &options->drawing.unit, error) ||
        !option_number(given, "join", &options->join.reach, error) ||
        !option_closure(given, &options->join.closure, error))
        return false;
    options->drawing.dashed = (DashedLines)dashed;
    return options->join.reach > 0 || error_set(error, SC_BAD_OPTION, "--join takes a length above 0");
}

static bool check_options(const SourceOptions *given, ScError *error)
{
    DxfOptions options;
    return read_options(given, &options, error);
}

static bool is_dwg(const SourceFile *file)
{
    return file->size > strlen("AC1015") && strncmp(file->bytes, "AC10", 4) == 0 &&
           strlen(file->bytes) == strlen("AC1015");
}

/* A text file starts with the group "0 SECTION", perhaps after comments, which have the code 999. Spaces, and the zeros
 * and marks of wide encodings, are passed over. */
static bool recognises(const SourceFile *file, const SourceOptions *options)
{
    (void)options;
    char opening[OPENING_SIZE + 1];
    size_t length = 0;
    for (size_t i = 0; i < file->size && i < OPENING_SIZE; i++) {
        if (isgraph((unsigned char)file->bytes[i]))
            opening[length++] = file->bytes[i];
    }
    opening[length] = '\0';
    const char *section = strstr(opening, "0SECTION2");
    return section == opening || (section && strncmp(opening, "999", 3) == 0) || dxf_is_binary(file) || is_dwg(file) ||
           source_has_extension(file, "dxf");
}

static bool choose_unit(const DxfDocument *document, double *unit, Buffer *notes, ScError *error)
{
    if (*unit > 0)
        return true;
    *unit = document->unit_code == 0 ? 1 : dxf_unit_size(document->unit_code);
    if (document->unit_code == 0)
        source_note(notes, "the drawing names no unit, so it is taken as mm; see --input-units");
    else if (*unit != 1)
        source_note(notes, "the drawing gives a unit of %g mm", *unit);
    return *unit > 0 ||
           error_set(error, SC_REFUSED, "the drawing's unit ($INSUNITS %d) is none for parts: give --input-units",
                     document->unit_code);
}

static void write_notes(const Drawing *drawing, size_t doubles, Buffer *notes)
{
    char shown[SC_MESSAGE_SIZE];
    if (drawing->layers.count > 1)
        source_note(notes, "layers read: %s; see --layers", tally_show(&drawing->layers, shown));
    if (drawing->other_layers.count > 0)
        source_note(notes, "layers left out: %s", tally_show(&drawing->other_layers, shown));
    if (drawing->annotations.count > 0)
        source_note(notes, "skipped, as they are no outlines: %s", tally_show(&drawing->annotations, shown));
    if (drawing->dashed > 0)
        source_note(notes, "%zu dashed line%s skipped", drawing->dashed, drawing->dashed == 1 ? "" : "s");
    if (doubles > 0)
        source_note(notes, "%zu doubled line%s dropped", doubles, doubles == 1 ? "" : "s");
}

/* False when memory runs out. */
static bool add_doubts(const Drawing *drawing, DashedLines dashed, Doubts *doubts)
{
    char shown[SC_MESSAGE_SIZE];
    return (drawing->unread.count == 0 ||
            doubt_add(doubts, SC_DOUBT_SOURCE, drawing->first_unread, 0,
                      "explode them into lines and arcs, or leave their layer out with --skip-layers",
                      "the drawing has entities that cannot be read, and may belong to the part: %s",
                      tally_show(&drawing->unread, shown))) &&
           (drawing->dashed == 0 || dashed != DASHED_ASK ||
            doubt_add(doubts, SC_DOUBT_SOURCE, drawing->first_dashed, 0, "give --dashed skip or --dashed cut",
                      "the drawing has dashed lines (%zu), which are left out as centre, bend or hidden lines",
                      drawing->dashed));
}

static bool refuse_empty(const Drawing *drawing, ScError *error)
{
    char shown[SC_MESSAGE_SIZE];
    if (drawing->dashed > 0)
        return error_set(error, SC_REFUSED, "the file has only dashed lines: give --dashed cut");
    if (drawing->other_layers.count > 0)
        return error_set(error, SC_REFUSED,
                         "the file has shapes only on layers that are left out: choose with --layers from %s",
                         tally_show(&drawing->other_layers, shown));
    const Tally *others = drawing->unread.count > 0 ? &drawing->unread : &drawing->annotations;
    return error_set(error, SC_REFUSED, "the file has no lines, arcs or curves in its model space%s%s",
                     others->count > 0 ? ", only " : "", tally_show(others, shown));
}

static bool make_contours(Drawing *drawing, const DxfOptions *options, Scan *scan, Buffer *notes, ScError *error)
{
    size_t doubles;
    if (drawing->strokes.count == 0)
        return refuse_empty(drawing, error);
    if (!drawing_drop_doubles(drawing, fmin(DOUBLE_REACH, options->join.tolerance), &doubles, error))
        return false;
    if (!add_doubts(drawing, options->drawing.dashed, &scan->doubts))
        return error_no_memory(error);
    write_notes(drawing, doubles, notes);
    return drawing_join(drawing, &options->join, scan, error) &&
           (scan->contours.count > 0 || refuse_empty(drawing, error));
}

static bool read_file(const SourceFile *file, const SourceOptions *given, Scan *scan, Buffer *notes, ScError *error)
{
    if (is_dwg(file))
        return error_set(error, SC_REFUSED, "the file is a DWG drawing: save it as DXF");
    DxfOptions options;
    Buffer storage = {0};
    SourceFile decoded = *file;
    DxfDocument document = {0};
    Drawing drawing = {0};
    const bool done = read_options(given, &options, error) &&
                      (dxf_is_binary(file) || source_as_text(file, &storage, &decoded, error)) &&
                      dxf_document_read(&decoded, &document, error) &&
                      choose_unit(&document, &options.drawing.unit, notes, error) &&
                      drawing_read(&document, &options.drawing, &drawing, error) &&
                      make_contours(&drawing, &options, scan, notes, error) &&
                      (document.has_end || !option_is_on(given, "check-end") ||
                       source_doubt_end("it has no EOF", scan->contours.items[0].points[0], scan, error));
    drawing_free(&drawing);
    dxf_document_free(&document);
    buffer_free(&storage);
    return done;
}

const Source source_dxf = {
    .name = "DXF drawing",
    .heading = "DXF drawings",
    .options = option_table,
    .check = check_options,
    .recognises = recognises,
    .read = read_file,
};
