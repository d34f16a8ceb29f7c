// Wang tiles filled with Poisson discs of varying radius.
#pragma once

#include <stdint.h>

enum { WANG_TILE_COUNT = 18 };

// A place for one plant, in metres from its tile's south-west corner. The centre lies in the tile;
// the disc may reach over its edge.
typedef struct Site {
    float x, y, radius;
} Site;

typedef struct WangTile {
    Site *sites; // neighbours on the ground are mostly neighbours here
    uint32_t site_count;
} WangTile;

typedef struct TileSet {
    float size; // of a tile's side, metres
    WangTile tiles[WANG_TILE_COUNT];
} TileSet;
