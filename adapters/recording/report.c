/* Writing a report. */
#include "adapters/recording/report.h"

#include <stdlib.h>
#include <string.h>

#include "adapters/sources/images/backdrop.h"
#include "adapters/sources/wire/message.h"
#include "core/base/array.h"
#include "core/base/error.h"
#include "recording.pb-c.h"

typedef Scancut__Recording__V1__Report ReportMessage;
typedef Scancut__Recording__V1__Cut CutMessage;
typedef Scancut__Recording__V1__Frame FrameMessage;
typedef Scancut__Recording__V1__Warning WarningMessage;
typedef Scancut__Recording__V1__Finding FindingMessage;
typedef Scancut__Recording__V1__Outline OutlineMessage;
typedef Scancut__Recording__V1__Backdrop BackdropMessage;

typedef enum {
    LIST_CUTS,
    LIST_FITTED,
    LIST_PART,
    LIST_TORCH,
} CutList;

typedef struct {
    uint32_t *items;
    size_t count, capacity;
} Indices;

void report_segment_numbers(const ScSegment *segment, double numbers[REPORT_SEGMENT_NUMBERS])
{
    const double row[] = {segment->start.x,  segment->start.y,  segment->end.x,    segment->end.y,
                          segment->center.x, segment->center.y, segment->direction};
    memcpy(numbers, row, sizeof row);
}

/* Protobuf merges messages that follow one another. Writing many small ones avoids a second copy in memory. */

static void append_frame(Buffer *bytes, const Frame *frame)
{
    FrameMessage message = SCANCUT__RECORDING__V1__FRAME__INIT;
    message.mirror = frame->mirror;
    message.scale = frame->scale;
    message.scale_y = frame->scale_y;
    message.skew = frame->skew;
    message.rotation = frame->rotation;
    message.shift_x = frame->shift_x;
    message.shift_y = frame->shift_y;
    ReportMessage piece = SCANCUT__RECORDING__V1__REPORT__INIT;
    piece.frame = &message;
    message_append(bytes, &piece.base);
}

static void append_cut(Buffer *bytes, CutList list, const Cut *cut, const ScSegment *segments)
{
    CutMessage message = SCANCUT__RECORDING__V1__CUT__INIT;
    message.contour = (uint32_t)cut->contour;
    message.hole = cut->hole;
    message.lead_in = (uint32_t)cut->lead_in;
    message.lead_out = (uint32_t)cut->lead_out;
    message.n_segments = cut->count * REPORT_SEGMENT_NUMBERS;
    message.segments = calloc(message.n_segments + 1, sizeof *message.segments);
    if (!message.segments) {
        bytes->failed = true;
        return;
    }
    for (size_t i = 0; i < cut->count; i++)
        report_segment_numbers(&segments[cut->first + i], message.segments + i * REPORT_SEGMENT_NUMBERS);
    ReportMessage piece = SCANCUT__RECORDING__V1__REPORT__INIT;
    piece.cuts = piece.fitted = piece.part = piece.torch = (CutMessage *[]){&message};
    piece.n_cuts = list == LIST_CUTS;
    piece.n_fitted = list == LIST_FITTED;
    piece.n_part = list == LIST_PART;
    piece.n_torch = list == LIST_TORCH;
    message_append(bytes, &piece.base);
    free(message.segments);
}

static void append_corners(Buffer *bytes, const ScFit *fit)
{
    for (size_t i = 0; i < fit->corner_count; i++) {
        ReportMessage piece = SCANCUT__RECORDING__V1__REPORT__INIT;
        piece.n_corners = 2;
        piece.corners = (double[]){fit->corners[i].at.x, fit->corners[i].at.y};
        message_append(bytes, &piece.base);
    }
}

/* `roles` is NULL for a contour that is left out whole. */
static void append_roles(Buffer *bytes, const unsigned char *roles, size_t count, size_t first)
{
    Indices with[REPORT_LEFT_OUT + 1] = {0};
    for (size_t i = 0; i < count; i++) {
        const unsigned role = roles && roles[i] < REPORT_LEFT_OUT ? roles[i] : REPORT_LEFT_OUT;
        if (role != SC_POINT_KEPT && !LIST_PUSH(&with[role], (uint32_t)(first + i)))
            bytes->failed = true;
    }
    ReportMessage piece = SCANCUT__RECORDING__V1__REPORT__INIT;
    piece.spikes = with[SC_POINT_SPIKE].items;
    piece.n_spikes = with[SC_POINT_SPIKE].count;
    piece.blurred = with[SC_POINT_BLURRED].items;
    piece.n_blurred = with[SC_POINT_BLURRED].count;
    piece.retraced = with[SC_POINT_RETRACED].items;
    piece.n_retraced = with[SC_POINT_RETRACED].count;
    piece.left_out = with[REPORT_LEFT_OUT].items;
    piece.n_left_out = with[REPORT_LEFT_OUT].count;
    message_append(bytes, &piece.base);
    for (size_t i = 0; i < COUNT_OF(with); i++)
        free(with[i].items);
}

static void append_warnings(Buffer *bytes, const ScWarning *warnings, size_t count, size_t *written)
{
    for (size_t i = 0; i < count && *written < REPORT_MOST_WARNINGS; i++, ++*written) {
        WarningMessage message = SCANCUT__RECORDING__V1__WARNING__INIT;
        message.x = warnings[i].at.x;
        message.y = warnings[i].at.y;
        message.message = (char *)warnings[i].message;
        ReportMessage piece = SCANCUT__RECORDING__V1__REPORT__INIT;
        piece.n_warnings = 1;
        piece.warnings = (WarningMessage *[]){&message};
        message_append(bytes, &piece.base);
    }
}

static void append_fit(Buffer *bytes, CutList list, size_t contour, const ScFit *fit)
{
    if (fit->segment_count > 0)
        append_cut(bytes, list, &(Cut){.count = fit->segment_count, .contour = contour}, fit->segments);
}

static void append_plan(Buffer *bytes, CutList list, const Plan *plan)
{
    for (size_t i = 0; plan && i < plan->cuts.count; i++)
        append_cut(bytes, list, &plan->cuts.items[i], plan->segments.items);
}

static FindingMessage finding_message(unsigned kind, size_t contour, ScPoint at, double size)
{
    FindingMessage message = SCANCUT__RECORDING__V1__FINDING__INIT;
    message.kind = kind;
    message.contour = contour == SC_NO_CONTOUR ? 0 : (uint32_t)contour + 1;
    message.x = at.x;
    message.y = at.y;
    message.size = size;
    return message;
}

static void append_doubts(Buffer *bytes, const Doubts *doubts)
{
    for (size_t i = 0; doubts && i < doubts->count && i < REPORT_MOST_WARNINGS; i++) {
        const ScDoubt *doubt = &doubts->items[i];
        FindingMessage message = finding_message(doubt->kind, doubt->contour, doubt->at, doubt->size);
        message.message = (char *)doubt->message;
        message.remedy = (char *)doubt->remedy;
        ReportMessage piece = SCANCUT__RECORDING__V1__REPORT__INIT;
        piece.n_doubts = 1;
        piece.doubts = (FindingMessage *[]){&message};
        message_append(bytes, &piece.base);
    }
}

static void append_omissions(Buffer *bytes, const Omissions *omissions)
{
    for (size_t i = 0; omissions && i < omissions->count; i++) {
        const ScOmission *omission = &omissions->items[i];
        FindingMessage message = finding_message(omission->kind, omission->contour, omission->at, omission->size);
        ReportMessage piece = SCANCUT__RECORDING__V1__REPORT__INIT;
        piece.n_omissions = 1;
        piece.omissions = (FindingMessage *[]){&message};
        message_append(bytes, &piece.base);
    }
}

static void append_cause(Buffer *bytes, const Cause *cause)
{
    FindingMessage message = finding_message(0, cause->contour, cause->at, cause->size);
    ReportMessage piece = SCANCUT__RECORDING__V1__REPORT__INIT;
    piece.cause = &message;
    message_append(bytes, &piece.base);
}

static void append_contours(Buffer *bytes, const Scan *scan, bool traced)
{
    for (size_t c = 0; c < scan->contours.count; c++) {
        const ScContour *contour = &scan->contours.items[c];
        OutlineMessage outline = SCANCUT__RECORDING__V1__OUTLINE__INIT;
        outline.n_xy = 2 * contour->count;
        outline.xy = (double *)contour->points;
        ReportMessage piece = SCANCUT__RECORDING__V1__REPORT__INIT;
        piece.n_traced = traced;
        piece.traced = (OutlineMessage *[]){&outline};
        piece.n_dropped = scan_facts(scan, c)->dropped;
        piece.dropped = (uint32_t[]){(uint32_t)c};
        if (piece.n_traced || piece.n_dropped)
            message_append(bytes, &piece.base);
    }
}

static bool append_backdrop(Buffer *bytes, const Backdrop *backdrop, ScError *error)
{
    Buffer png = {0};
    const bool written = backdrop_write_png(backdrop, &png, error);
    BackdropMessage message = SCANCUT__RECORDING__V1__BACKDROP__INIT;
    message.png = (ProtobufCBinaryData){png.count, (uint8_t *)png.items};
    message.n_placement = REPORT_PLACEMENT_NUMBERS;
    message.placement = (double[]){backdrop->origin.x,      backdrop->origin.y,   backdrop->column_step.x,
                                   backdrop->column_step.y, backdrop->row_step.x, backdrop->row_step.y};
    ReportMessage piece = SCANCUT__RECORDING__V1__REPORT__INIT;
    piece.backdrop = &message;
    if (written)
        message_append(bytes, &piece.base);
    buffer_free(&png);
    return written;
}

static void append_notes(Buffer *bytes, const Buffer *notes)
{
    ReportMessage piece = SCANCUT__RECORDING__V1__REPORT__INIT;
    piece.notes = notes->items;
    if (notes->count > 0)
        message_append(bytes, &piece.base);
}

static void append_fits(Buffer *bytes, const ReportInput *input, size_t *warnings)
{
    const Work *work = &input->work;
    size_t first_point = 0;
    for (size_t i = 0; i < input->fit_count; i++) {
        const ScFit *fit = &work->fits[i];
        const size_t count = work->scan->contours.items[i].count;
        if (work->plan->cuts.count == 0)
            append_fit(bytes, LIST_CUTS, i, fit);
        else if (work->plan->part)
            append_fit(bytes, LIST_FITTED, i, fit);
        append_corners(bytes, fit);
        append_roles(bytes, fit->segment_count > 0 ? fit->roles : NULL, count, first_point);
        append_warnings(bytes, fit->warnings, fit->warning_count, warnings);
        first_point += count;
    }
}

bool report_encode(const ReportInput *input, Buffer *bytes, ScError *error)
{
    const Work *work = &input->work;
    const Plan *plan = work->plan;
    size_t warnings = 0;
    append_frame(bytes, &input->frame);
    append_warnings(bytes, plan->warnings.items, plan->warnings.count, &warnings);
    append_plan(bytes, LIST_CUTS, plan);
    append_plan(bytes, LIST_PART, plan->part);
    append_plan(bytes, LIST_TORCH, plan->torch);
    append_fits(bytes, input, &warnings);
    append_doubts(bytes, work->doubts);
    append_omissions(bytes, work->omissions);
    append_contours(bytes, work->scan, input->traced);
    if (input->cause.known)
        append_cause(bytes, &input->cause);
    append_notes(bytes, &work->scan->notes);
    if (work->scan->backdrop.pixels && !append_backdrop(bytes, &work->scan->backdrop, error))
        return false;
    return !bytes->failed || error_no_memory(error);
}
