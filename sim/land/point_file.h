// Writing plants as the points of a GeoPackage, through GDAL.
#pragma once

#include "base/report.h"
#include "sim/land/terrain.h"

#include <stdint.h>

typedef struct PlantRow {
    Point at; // in the DEM's coordinates
    const char *species, *layer;
    uint32_t variant;
    float radius, height, scale, rotation;
} PlantRow;

typedef struct PointFile PointFile;

PointFile *point_file_open(const char *path, const Terrain *terrain, bool has_index,
                           Report *report);
bool point_file_add(PointFile *file, const PlantRow *rows, size_t count, Report *report);
// Only now does the file get its name.
bool point_file_commit(PointFile *file, Report *report);
// Abandons a file that was not committed.
void point_file_close(PointFile *file);
