#include <setjmp.h>
#include <stdio.h>

/* These need stdio.h before them. */
#include <jerror.h>
#include <jpeglib.h>

#include "adapters/sources/images/image.h"
#include "core/base/error.h"

enum {
    MOST_MEMORY = 400 << 20, /* bytes for a progressive file, which is held whole; the raster comes on top */
    MOST_SCANS = 200,        /* cameras write about ten, and each takes a pass over the whole picture */
    EXIF_MARKER = JPEG_APP0 + 1,
    EXIF_PREFIX = 6,
};

typedef struct {
    struct jpeg_decompress_struct jpeg; /* first, so that the callbacks can find the rest */
    struct jpeg_error_mgr errors;
    struct jpeg_progress_mgr progress;
    jmp_buf exit;
    ScError *error;
} Reader;

static void fail(j_common_ptr jpeg)
{
    Reader *reader = (Reader *)jpeg;
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    if (jpeg->err->msg_code == JWRN_JPEG_EOF)
        image_refuse_truncated(reader->error);
    else if (jpeg->err->msg_code == JERR_NO_BACKING_STORE)
        error_set(reader->error, SC_REFUSED,
                  "a progressive file of this size needs too much memory: save it as baseline");
    else
        error_set(reader->error, SC_REFUSED, "the file is damaged or of a rare kind: %s", message);
    longjmp(reader->exit, 1);
}

/* After a warning the library would go on with made-up pixels. */
static void on_message(j_common_ptr jpeg, int level)
{
    if (level < 0 && jpeg->err->msg_code != JWRN_JFIF_MAJOR)
        fail(jpeg);
}

static void on_progress(j_common_ptr jpeg)
{
    Reader *reader = (Reader *)jpeg;
    if (reader->jpeg.input_scan_number > MOST_SCANS) {
        error_set(reader->error, SC_REFUSED, "the file is damaged: it has more than %d progressive scans", MOST_SCANS);
        longjmp(reader->exit, 1);
    }
}

static void read_tags(const struct jpeg_decompress_struct *jpeg, Image *image)
{
    const double unit = jpeg->density_unit == 1 ? MM_PER_INCH : jpeg->density_unit == 2 ? MM_PER_CM : 0;
    if (jpeg->X_density > 0 && jpeg->Y_density > 0)
        image->tagged_pitch = (ScPoint){unit / jpeg->X_density, unit / jpeg->Y_density};
    for (jpeg_saved_marker_ptr marker = jpeg->marker_list; marker; marker = marker->next)
        if (bytes_start_with((Bytes){marker->data, marker->data_length}, "Exif\0", EXIF_PREFIX))
            image_read_exif((Bytes){marker->data + EXIF_PREFIX, marker->data_length - EXIF_PREFIX}, image);
    image->has_colour = jpeg->num_components > 1;
}

static bool read_image(Reader *reader, Bytes file, Image *image)
{
    struct jpeg_decompress_struct *jpeg = &reader->jpeg;
    if (setjmp(reader->exit))
        return false;
    jpeg_create_decompress(jpeg);
    jpeg->mem->max_memory_to_use = MOST_MEMORY;
    jpeg->progress = &reader->progress;
    jpeg_mem_src(jpeg, file.bytes, file.size);
    jpeg_save_markers(jpeg, EXIF_MARKER, UINT16_MAX);
    jpeg_read_header(jpeg, TRUE);
    if (!raster_allocate(&image->raster, jpeg->image_width, jpeg->image_height, reader->error))
        return false;
    read_tags(jpeg, image);
    jpeg->out_color_space = JCS_GRAYSCALE;
    jpeg->dct_method = JDCT_ISLOW; /* the one whose result is the same on every processor */
    jpeg_start_decompress(jpeg);
    JSAMPARRAY row = jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE, jpeg->output_width, 1);
    for (size_t y = 0; y < image->raster.rows; y++) {
        jpeg_read_scanlines(jpeg, row, 1);
        for (size_t x = 0; x < image->raster.columns; x++)
            image_row(image, y)[x] = row[0][x];
    }
    jpeg_finish_decompress(jpeg);
    return true;
}

static bool decode(Bytes file, Image *image, ScError *error)
{
    Reader reader = {.error = error, .progress.progress_monitor = on_progress};
    reader.jpeg.err = jpeg_std_error(&reader.errors);
    reader.errors.error_exit = fail;
    reader.errors.emit_message = on_message;
    const bool decoded = read_image(&reader, file, image);
    jpeg_destroy_decompress(&reader.jpeg);
    return decoded;
}

static bool recognises(Bytes file)
{
    return bytes_start_with(file, "\xFF\xD8\xFF", 3);
}

const ImageFormat image_jpeg = {"JPEG", recognises, decode};
