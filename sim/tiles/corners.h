// The corner problem. Four edge regions meet at each corner of a tiling, and their discs may
// overlap there. Which of them stay is decided anew at every corner.
#pragma once

#include "base/memory.h"
#include "sim/tiles/tile_set.h"

// A tile's corners are numbered by two bits: 1 for east, and 2 for north.
enum { TILE_CORNERS = 4 };

// The sites of one Wang tile that overlap another in some tiling, corner after corner.
typedef struct ContestedSites {
    ARRAY(uint32_t) sites;
    size_t start[TILE_CORNERS + 1];
} ContestedSites;

typedef struct Corners {
    ContestedSites tiles[WANG_TILE_COUNT];
    size_t most_sites; // in one tile
} Corners;

void corners_find(Corners *corners, const TileSet *set);
void corners_free(Corners *corners);

// The site, in metres from one of its tile's corners.
static inline Site corner_view(const TileSet *set, Site site, int corner) {
    return (Site){corner & 1 ? site.x - set->size : site.x,
                  corner & 2 ? site.y - set->size : site.y, site.radius};
}

// Sites can be contested only in the square that reaches this far from a corner.
static inline float corner_extent(const TileSet *set) {
    return minf(set->size / 2, 4.5F * set->max_radius + 2 * set->min_radius);
}

static inline bool corner_is_near(const TileSet *set, Site seen) {
    float extent = corner_extent(set);
    return seen.x >= -extent && seen.x < extent && seen.y >= -extent && seen.y < extent;
}

typedef struct CornerNode {
    Site disc;
    float weight; // 0 to 1: its plant's probability, times its radius over the largest
    bool is_spare;
    size_t tile_index, contested_index;
    bool is_removed;
    int degree;      // scratch
    float contested; // scratch
} CornerNode;

typedef struct CornerEdge {
    uint32_t a, b;
} CornerEdge;

// Start from {0}, and reuse it from corner to corner.
typedef struct CornerGraph {
    ARRAY(CornerNode) nodes;
    ARRAY(CornerEdge) edges;
    ARRAY(float) x, y, radii; // of the discs that others are tested against
    ARRAY(CornerNode *) spares;
} CornerGraph;

// Removes nodes until no two that remain overlap, and keeps much of the weight. Spares stay only
// where the other nodes leave room.
void corner_graph_solve(CornerGraph *graph);
void corner_graph_free(CornerGraph *graph);
