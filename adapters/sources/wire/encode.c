/* Writing Scan messages. */
#include <stdlib.h>
#include <string.h>

#include "adapters/sources/wire/codec.h"
#include "adapters/sources/wire/message.h"
#include "core/base/error.h"
#include "scancut.pb-c.h"

/* Takes the room for them from *room. */
static uint32_t *narrow_indices(const size_t *indices, size_t count, uint32_t **room)
{
    uint32_t *start = *room;
    for (size_t i = 0; i < count; i++)
        *(*room)++ = (uint32_t)indices[i];
    return start;
}

/* Borrows the points. */
static Scancut__V1__Contour contour_message(const ScContour *contour, const ContourFacts *facts, uint32_t **room)
{
    Scancut__V1__Contour message = SCANCUT__V1__CONTOUR__INIT;
    message.n_xy = 2 * contour->count;
    message.xy = (double *)contour->points;
    message.closure = (Scancut__V1__Contour__Closure)contour->closure;
    message.n_corners = contour->marked_count;
    message.corners = narrow_indices(contour->marked, contour->marked_count, room);
    message.exact = facts->exact;
    message.circle = facts->circle;
    message.n_no_corners = facts->no_corner.count;
    message.no_corners = narrow_indices(facts->no_corner.items, facts->no_corner.count, room);
    return message;
}

static bool append_with_contours(const ScanPart *part, Scancut__V1__Scan *message, Buffer *bytes)
{
    const Contours *contours = &part->scan.contours;
    size_t index_count = 0;
    for (size_t i = 0; i < contours->count; i++)
        index_count += contours->items[i].marked_count + scan_facts(&part->scan, i)->no_corner.count;
    Scancut__V1__Contour *messages = calloc(contours->count + 1, sizeof *messages);
    Scancut__V1__Contour **pointers = calloc(contours->count + 1, sizeof(Scancut__V1__Contour *));
    uint32_t *indices = calloc(index_count + 1, sizeof *indices), *room = indices;
    bool ok = messages && pointers && indices;
    for (size_t i = 0; ok && i < contours->count; i++) {
        messages[i] = contour_message(&contours->items[i], scan_facts(&part->scan, i), &room);
        messages[i].continues = i == 0 && part->continues;
        pointers[i] = &messages[i];
    }
    message->n_contours = contours->count;
    message->contours = pointers;
    ok = ok && message_append(bytes, &message->base);
    free(indices);
    free((void *)pointers);
    free(messages);
    return ok;
}

/* Messages one after another read back as one, so each option is appended as a message of its own. */
static bool append_options(const Buffer *options, Buffer *bytes)
{
    bool ok = true;
    for (size_t start = 0; ok && start < options->count;) {
        char *line = strndup(options->items + start, strcspn(options->items + start, "\n"));
        Scancut__V1__Scan message = SCANCUT__V1__SCAN__INIT;
        message.n_options = 1;
        message.options = &line;
        ok = line && message_append(bytes, &message.base);
        start += ok ? strlen(line) + 1 : 0;
        free(line);
    }
    return ok;
}

static Scancut__V1__Raster raster_message(const RawInput *raw)
{
    Scancut__V1__Raster raster = SCANCUT__V1__RASTER__INIT;
    raster.columns = raw->columns;
    raster.samples = (ProtobufCBinaryData){raw->bytes.count, (uint8_t *)raw->bytes.items};
    raster.pitch_x = raw->pitch_x;
    raster.pitch_y = raw->pitch_y;
    raster.z_scale = raw->z_scale;
    raster.kind = (Scancut__V1__Raster__Kind)raw->raster_kind;
    return raster;
}

bool scan_part_encode(const ScanPart *part, Buffer *bytes, ScError *error)
{
    const RawInput *raw = &part->scan.raw;
    Scancut__V1__Raster raster = raster_message(raw);
    Scancut__V1__File file = SCANCUT__V1__FILE__INIT;
    file.name = raw->name.items;
    file.content = raster.samples;
    Scancut__V1__Scan message = SCANCUT__V1__SCAN__INIT;
    message.scanner = (char *)part->scan.scanner;
    message.id = (char *)part->scan.id;
    message.material = (char *)part->scan.material;
    message.tolerance = part->scan.tolerance;
    message.part = part->number;
    message.more = part->more;
    message.raster = raw->kind == RAW_RASTER ? &raster : NULL;
    message.file = raw->kind == RAW_FILE ? &file : NULL;
    return (append_with_contours(part, &message, bytes) && append_options(&raw->options, bytes)) ||
           error_no_memory(error);
}
