// Poisson discs of varying radius in a rectangle.
#pragma once

#include "base/memory.h"
#include "sim/tiles/tile_set.h"

typedef ARRAY(Site) Discs;

typedef struct FillArea {
    float width, depth; // centres lie between 0 and these
    float min_radius, max_radius;
    float gap;      // the least room between two discs
    bool is_walled; // new discs lie wholly inside
} FillArea;

// With the radii of `set`.
FillArea fill_area_of(const TileSet *set, float width, float depth, bool is_walled);

// Adds discs around those that are there, which may lie outside, until no smallest one fits.
void discs_fill(Discs *discs, const FillArea *area, uint64_t seed);
