// GDAL as weald uses it: silent, and cut off from the network.
#pragma once

#include "config/land.h"

#include <gdal.h>
#include <ogr_srs_api.h>

// Call it before any other use of GDAL. Any thread, any number of times. Only drivers of local
// files stay registered: among them GTiff, PNG, MEM, GPKG, GeoJSON and ESRI Shapefile.
void gdal_setup(void);

// GDAL's last message on this thread, or `otherwise`.
const char *gdal_complaint(const char *otherwise);

// Opens a user's file, and notes it and its sidecars as inputs. `kinds` holds GDAL_OF_RASTER,
// GDAL_OF_VECTOR or both.
GDALDatasetH gdal_open(const GeoSource *source, unsigned kinds, Report *report);

// The short name of its driver, such as "GTiff".
const char *gdal_format(GDALDatasetH dataset);

// A CRS with east as its first axis, to OSRRelease. NULL for "" and for what does not parse.
OGRSpatialReferenceH gdal_crs_from_wkt(const char *wkt);

// The CRS that the user gives the source, or else `in_file`. `*crs` is NULL with none, and
// otherwise a copy with east as its first axis, to OSRRelease.
bool gdal_source_crs(const GeoSource *source, OGRSpatialReferenceH in_file,
                     OGRSpatialReferenceH *crs, Report *report);
