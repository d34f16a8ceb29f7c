// Writing georeferenced pictures, through GDAL, a strip of rows at a time.
#pragma once

#include "base/image.h"
#include "sim/land/terrain.h"

#include <stdint.h>

typedef struct PaletteEntry {
    uint8_t r, g, b, alpha;
    const char *label; // may be NULL
} PaletteEntry;

// Fills `rows` rows from `first_row` on (row 0 is the north one), with bands interleaved.
typedef bool RasterStrip(void *user, int first_row, int rows, void *pixels, Report *report);

typedef struct RasterFile {
    int width, height, bands;
    SampleType type;             // not SAMPLE_HALF; in one band of floats NaN is nodata
    const PaletteEntry *palette; // for one band of bytes, or NULL
    size_t palette_count;
    const Terrain *terrain;          // NULL for a picture with no georeferencing
    double west, south, east, north; // outer edges, in local metres
    const ImageTag *tags;
    size_t tag_count;
    RasterStrip *strip;
    void *user;
} RasterFile;

// A GeoTIFF, or a PNG with a world file, by the extension of `path`.
bool raster_file_write(const RasterFile *raster, const char *path, Report *report);
