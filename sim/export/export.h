// The forest as a table, one row a plant.
#pragma once

#include "sim/forest.h"
#include "sim/plant/flora.h"

typedef struct ExportOptions {
    const double *bounds; // X0 Y0 X1 Y1 in the DEM's coordinates; NULL for everywhere
    const char *layer;    // NULL for all
    bool skips_index;     // leaves the spatial index out of a GeoPackage
} ExportOptions;

// Refuses wrong bounds and names, without the cost of a forest. export_plants does so too.
bool export_check(const Scene *scene, const Terrain *terrain, const ExportOptions *options,
                  Report *report);
// A GeoPackage if `path` ends in .gpkg, else CSV.
bool export_plants(const Scene *scene, const Terrain *terrain, const Forest *forest,
                   const Flora *flora, const ExportOptions *options, const char *path,
                   Report *report);
