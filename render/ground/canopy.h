// How much of the ground lies under the crowns of trees.
#pragma once

#include "sim/forest.h"

typedef struct Canopy {
    int columns, rows;
    float per_metre;
    uint8_t *cover; // NULL with no trees
} Canopy;

// From the forest's top layer. The forest may be NULL. free() its `cover`.
Canopy canopy_create(const Forest *forest, const PlantsConfig *plants);

// From 0 to 1, over a few crowns' width.
float canopy_at(const Canopy *canopy, double x, double y);
