// The local frame of a piece of a map.
#pragma once

#include "sim/land/gdal_setup.h"
#include "sim/land/grid.h"

// For `bounds` in `crs`, which may be NULL. free() the `wkt`.
bool georeference_find(Georeference *frame, OGRSpatialReferenceH crs, Extent bounds,
                       const GeoSource *source, Report *report);

static inline Extent extent_to_local(const Georeference *frame, Extent user) {
    return (Extent){(user.west - frame->west) * frame->metres_per_x,
                    (user.south - frame->south) * frame->metres_per_y,
                    (user.east - frame->west) * frame->metres_per_x,
                    (user.north - frame->south) * frame->metres_per_y};
}

static inline Extent extent_to_user(const Georeference *frame, Extent local) {
    return (Extent){frame->west + local.west / frame->metres_per_x,
                    frame->south + local.south / frame->metres_per_y,
                    frame->west + local.east / frame->metres_per_x,
                    frame->south + local.north / frame->metres_per_y};
}

static inline bool extent_could_be_degrees(Extent extent) {
    return extent.west >= -181 && extent.east <= 361 && extent.south >= -90.5 &&
           extent.north <= 90.5;
}
