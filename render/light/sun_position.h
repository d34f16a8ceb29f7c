// Where the sun stands.
#pragma once

#include "config/light.h"
#include "sim/land/terrain.h"

typedef struct SunAngles {
    double azimuth, elevation; // degrees
} SunAngles;

// From true north, with refraction. `time` is in seconds since 1970-01-01T00:00:00Z.
SunAngles sun_angles_at(double time, double latitude, double longitude);

// From the map's north. Refuses a time when neither the scene nor the DEM gives a place on Earth.
bool sun_angles_at_frame(const SunConfig *sun, const Georeference *georeference, double frame,
                         SunAngles *angles, Report *report);
