// The shadows that hills cast into the air: for each spot, the altitude where sunlight begins.
#pragma once

#include "sim/land/terrain.h"

typedef struct ShadeMap {
    int columns, rows;
    float per_x, per_y; // cells a metre
    float sharpness;    // 1 over the metres of altitude in which a shadow ends
    float highest;
    float *tops; // NULL when no hill casts a shadow
} ShadeMap;

// free() its `tops`.
ShadeMap shade_map_create(const Terrain *terrain, Vec3 sun);

// From 0 in shadow to 1 in sunlight.
static inline float shade_map_light(const ShadeMap *map, Vec3 at) {
    float x = at.x * map->per_x, y = at.y * map->per_y;
    if (!(x >= 0 && y >= 0 && x < (float)(map->columns - 1) && y < (float)(map->rows - 1)))
        return 1;
    int column = (int)x, row = (int)y;
    const float *south = map->tops + row * map->columns + column, *north = south + map->columns;
    float top = lerpf(lerpf(south[0], south[1], x - (float)column),
                      lerpf(north[0], north[1], x - (float)column), y - (float)row);
    return clampf((at.z - top) * map->sharpness + 1, 0, 1);
}
