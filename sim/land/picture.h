// Colour pictures laid over the land.
#pragma once

#include "base/image.h"
#include "sim/land/dem.h"

// As land_read_picture.
bool picture_read(const GeoSource *source, const Dem *dem, int max_side, Image *rgba,
                  Report *report);
