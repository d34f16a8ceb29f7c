// Deciding the sites of a layer that stores none. A site comes out the same whichever others are
// decided with it.
#pragma once

#include "sim/forest/habitat.h"

// Any thread. `sites` are of one tile, in rising order. Gives a byte for each in `species` and, in
// a layer that has them, in `sizes`.
void on_demand_decide(const Habitat *habitat, size_t tile_index, const uint32_t *sites,
                      size_t count, uint8_t *species, uint8_t *sizes);
