/* The first page of a TIFF file: grey, palette or RGB; in strips or tiles; whole numbers or floats. */
#include <math.h>
#include <stdlib.h>

#include "adapters/sources/grid/markers.h"
#include "adapters/sources/images/tiff_memory.h"
#include "core/base/error.h"

typedef struct {
    TIFF *tiff;
    TiffMemory memory;
    Image *image;
    uint16_t bits, channels, format, photometric;
    const uint16_t *red, *green, *blue; /* the palette */
    uint32_t block_columns, block_rows; /* a tile, or one row */
    size_t row_size;                    /* of a block, in bytes */
    uint8_t *block;
    bool measuring; /* this pass only finds `least` and `most` */
    double least, most;
} Reader;

static uint16_t short_tag(TIFF *tiff, uint32_t tag, uint16_t otherwise)
{
    TIFFGetField(tiff, tag, &otherwise);
    return otherwise;
}

static uint32_t long_tag(TIFF *tiff, uint32_t tag)
{
    uint32_t value = 0;
    TIFFGetField(tiff, tag, &value);
    return value;
}

/* Such values fit the raster as they are. Others are spread over its counts, which takes a pass of its own. */
static bool has_counts(const Reader *reader)
{
    return reader->format == SAMPLEFORMAT_UINT && reader->bits <= 16;
}

static bool is_readable(Reader *reader)
{
    const int bits = reader->bits;
    const bool interleaved = short_tag(reader->tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) == PLANARCONFIG_CONTIG;
    const bool known_size = reader->format == SAMPLEFORMAT_IEEEFP ? bits == 32 || bits == 64
                            : reader->format == SAMPLEFORMAT_INT  ? bits == 16 || bits == 32
                            : reader->format != SAMPLEFORMAT_UINT ? false
                                                                  : bits > 0 && 32 % bits == 0;
    if (!known_size || reader->channels == 0 || (reader->channels > 1 && !interleaved))
        return false;
    switch (reader->photometric) {
    case PHOTOMETRIC_MINISBLACK:
        return true;
    case PHOTOMETRIC_MINISWHITE:
        return has_counts(reader);
    case PHOTOMETRIC_RGB:
        return has_counts(reader) && reader->channels >= 3;
    case PHOTOMETRIC_PALETTE:
        return has_counts(reader) &&
               TIFFGetField(reader->tiff, TIFFTAG_COLORMAP, &reader->red, &reader->green, &reader->blue);
    default:
        return false;
    }
}

static bool read_layout(Reader *reader, ScError *error)
{
    TIFF *tiff = reader->tiff;
    const uint32_t columns = long_tag(tiff, TIFFTAG_IMAGEWIDTH), rows = long_tag(tiff, TIFFTAG_IMAGELENGTH);
    if (!raster_check_size(columns, rows, error))
        return false;
    reader->bits = short_tag(tiff, TIFFTAG_BITSPERSAMPLE, 1);
    reader->channels = short_tag(tiff, TIFFTAG_SAMPLESPERPIXEL, 1);
    reader->format = short_tag(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT);
    reader->photometric = short_tag(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    if (reader->photometric == PHOTOMETRIC_YCBCR && short_tag(tiff, TIFFTAG_COMPRESSION, 0) == COMPRESSION_JPEG &&
        TIFFSetField(tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB))
        reader->photometric = PHOTOMETRIC_RGB;
    if (!is_readable(reader))
        return error_set(error, SC_REFUSED,
                         "its pixels are of a kind that is not read (%d channels of %d bits, colour space %d): save it "
                         "as grey or as interleaved RGB",
                         reader->channels, reader->bits, reader->photometric);
    const bool tiled = TIFFIsTiled(tiff);
    reader->block_columns = tiled ? long_tag(tiff, TIFFTAG_TILEWIDTH) : columns;
    reader->block_rows = tiled ? long_tag(tiff, TIFFTAG_TILELENGTH) : 1;
    reader->row_size = ((size_t)reader->block_columns * reader->channels * reader->bits + 7) / 8;
    const uint64_t size = tiled ? TIFFTileSize64(tiff) : TIFFScanlineSize64(tiff);
    if (size == 0 || size > TIFF_MOST_BLOCK || reader->block_rows == 0 || size / reader->block_rows != reader->row_size)
        return error_set(error, SC_REFUSED, "the file is damaged: its tiles or rows have an impossible size");
    reader->block = calloc(size, 1);
    return reader->block ? raster_allocate(&reader->image->raster, columns, rows, error) : error_no_memory(error);
}

static void read_tags(TIFF *tiff, Image *image)
{
    const uint16_t unit = short_tag(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH);
    const double size = unit == RESUNIT_INCH ? MM_PER_INCH : unit == RESUNIT_CENTIMETER ? MM_PER_CM : 0;
    float x, y;
    if (TIFFGetField(tiff, TIFFTAG_XRESOLUTION, &x) && TIFFGetField(tiff, TIFFTAG_YRESOLUTION, &y) && x > 0 && y > 0)
        image->tagged_pitch = (ScPoint){size / x, size / y};
    image->orientation = short_tag(tiff, TIFFTAG_ORIENTATION, 0);
    image->has_more = !TIFFLastDirectory(tiff);
}

static uint32_t count_at(const Reader *reader, const uint8_t *row, size_t index)
{
    const unsigned bits = reader->bits;
    if (bits == 16)
        return ((const uint16_t *)row)[index];
    return (unsigned)row[index * bits / 8] >> (8 - bits - index * bits % 8) & ((1U << bits) - 1);
}

static uint16_t grey_at(const Reader *reader, const uint8_t *row, size_t index)
{
    const uint32_t first = count_at(reader, row, index);
    switch (reader->photometric) {
    case PHOTOMETRIC_MINISWHITE:
        return (uint16_t)((1U << reader->bits) - 1 - first);
    case PHOTOMETRIC_RGB:
        return image_grey(reader->image, first, count_at(reader, row, index + 1), count_at(reader, row, index + 2));
    case PHOTOMETRIC_PALETTE:
        return image_grey(reader->image, reader->red[first] >> 8, reader->green[first] >> 8, reader->blue[first] >> 8);
    default:
        return (uint16_t)first;
    }
}

/* NaN where no height was measured. */
static double value_at(const Reader *reader, const void *row, size_t index)
{
    const bool narrow = reader->bits == (reader->format == SAMPLEFORMAT_INT ? 16 : 32);
    double value;
    if (reader->format == SAMPLEFORMAT_IEEEFP)
        value = narrow ? ((const float *)row)[index] : ((const double *)row)[index];
    else if (reader->format == SAMPLEFORMAT_INT)
        value = narrow ? ((const int16_t *)row)[index] : ((const int32_t *)row)[index];
    else
        value = ((const uint32_t *)row)[index];
    const bool is_height = reader->image->raster.kind == RASTER_HEIGHT;
    const bool zero_is_missing = reader->format != SAMPLEFORMAT_INT;
    return !isfinite(value) || (is_height && (height_is_marker(value) || (value == 0 && zero_is_missing))) ? NAN
                                                                                                           : value;
}

static void take_row(Reader *reader, const uint8_t *row, size_t left, size_t y)
{
    const Raster *raster = &reader->image->raster;
    uint16_t *samples = image_row(reader->image, y) + left;
    for (size_t x = 0; x < reader->block_columns && left + x < raster->columns; x++) {
        const size_t index = x * reader->channels;
        if (has_counts(reader)) {
            samples[x] = grey_at(reader, row, index);
        } else if (reader->measuring) {
            reader->least = fmin(reader->least, value_at(reader, row, index));
            reader->most = fmax(reader->most, value_at(reader, row, index));
        } else {
            samples[x] = raster_sample_of(raster, value_at(reader, row, index));
        }
    }
}

static bool read_blocks(Reader *reader)
{
    const Raster *raster = &reader->image->raster;
    for (size_t top = 0; top < raster->rows; top += reader->block_rows) {
        for (size_t left = 0; left < raster->columns; left += reader->block_columns) {
            const tmsize_t read = TIFFIsTiled(reader->tiff)
                                      ? TIFFReadTile(reader->tiff, reader->block, (uint32_t)left, (uint32_t)top, 0, 0)
                                      : TIFFReadScanline(reader->tiff, reader->block, (uint32_t)top, 0);
            if (read < 0 || reader->memory.failed)
                return tiff_memory_failure(&reader->memory);
            for (size_t y = 0; y < reader->block_rows && top + y < raster->rows; y++)
                take_row(reader, reader->block + y * reader->row_size, left, top + y);
        }
    }
    return true;
}

static bool find_span(Reader *reader)
{
    reader->least = reader->most = NAN;
    reader->measuring = true;
    if (!read_blocks(reader))
        return false;
    reader->measuring = false;
    raster_span_values(&reader->image->raster, reader->least, reader->most);
    return true;
}

static bool decode(Bytes file, Image *image, ScError *error)
{
    Reader reader = {.memory = {.file = file, .error = error}, .image = image};
    reader.tiff = tiff_memory_open(&reader.memory);
    if (!reader.tiff)
        return false;
    image_read_exif(file, image);
    read_tags(reader.tiff, image);
    const bool decoded =
        read_layout(&reader, error) && (has_counts(&reader) || find_span(&reader)) && read_blocks(&reader);
    free(reader.block);
    TIFFClose(reader.tiff);
    return decoded;
}

/* Either byte order, and BigTIFF too. */
static bool recognises(Bytes file)
{
    return bytes_start_with(file, "II*\0", 4) || bytes_start_with(file, "MM\0*", 4) ||
           bytes_start_with(file, "II+\0", 4) || bytes_start_with(file, "MM\0+", 4);
}

const ImageFormat image_tiff = {"TIFF", recognises, decode};
