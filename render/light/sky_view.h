// A table of the physical sky, and of the Earth below it, as seen from one height.
#pragma once

#include "render/light/atmosphere.h"

typedef struct SkyView SkyView;

// `rows` is the table's size from the horizon to each pole.
SkyView *sky_view_create(const Atmosphere *atmosphere, Vec3 sun, float height, int rows);
void sky_view_destroy(SkyView *view);

SkyLight sky_view_at(const SkyView *view, Vec3 direction);
