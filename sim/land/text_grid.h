// ESRI ASCII grids, which people edit by hand and GDAL reads without a doubt.
#pragma once

#include "sim/land/gdal_setup.h"

// The file starts with a byte-order mark, at which GDAL gives up.
bool text_grid_is_marked(const char *path);

// Opens such a file as plain UTF-8, and checks it. `*dataset` is NULL when it is no grid.
bool text_grid_open_marked(const GeoSource *source, GDALDatasetH *dataset, Report *report);

// Refuses words, which GDAL would read as 0, and a wrong number of values.
bool text_grid_check(GDALDatasetH dataset, const GeoSource *source, Report *report);
