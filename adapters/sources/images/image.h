/* What the decoder of each image format gives. */
#ifndef ADAPTERS_SOURCES_IMAGES_IMAGE_H
#define ADAPTERS_SOURCES_IMAGES_IMAGE_H

#include "core/raster/raster.h"

typedef struct {
    const uint8_t *bytes;
    size_t size;
} Bytes;

/* Zeroed at first, but for the raster's kind. */
typedef struct {
    Raster raster;        /* its rows in the file's order, the top one first */
    int orientation;      /* as TIFF and Exif number them, from 1 to 8; 0 is as 1 */
    ScPoint tagged_pitch; /* mm, from the file's resolution; 0: it has none */
    bool from_camera;     /* whose resolution is that of a print, not of the scene */
    bool has_colour;      /* some pixel is not grey */
    bool has_more;        /* further pages, which are not read */
} Image;

enum {
    ORIENTATION_BOTTOM_FIRST = 4
};

#define MM_PER_INCH 25.4
#define MM_PER_CM 10.0
#define MM_PER_METRE 1000.0

typedef struct {
    const char *name;
    bool (*recognises)(Bytes file);

    /* The caller frees the raster, whatever happens. The message does not name the format. */
    bool (*decode)(Bytes file, Image *image, ScError *error);
} ImageFormat;

extern const ImageFormat image_png, image_tiff, image_jpeg, image_bmp, image_pgm;

static inline uint16_t *image_row(const Image *image, size_t row)
{
    return image->raster.samples + row * image->raster.columns;
}

/* Rec. 601 luma. Notes a pixel that is not grey. */
static inline uint16_t image_grey(Image *image, uint32_t red, uint32_t green, uint32_t blue)
{
    image->has_colour |= red != green || green != blue;
    return (uint16_t)((299 * red + 587 * green + 114 * blue + 500) / 1000);
}

bool bytes_start_with(Bytes file, const char *magic, size_t length);

/* An unsigned number of `size` bytes, at most four. 0 if it lies past the end. */
uint32_t bytes_number(Bytes file, uint64_t at, int size, bool big_endian);

bool image_refuse_truncated(ScError *error);

/* Turns the raster and the tagged pitch as the picture is seen, with the bottom row first. */
bool image_turn_upright(Image *image, ScError *error);

/* Takes the orientation, and whether a camera made the picture, from an Exif block that starts at its TIFF header. What
 * cannot be read is ignored. */
void image_read_exif(Bytes exif, Image *image);

#endif
