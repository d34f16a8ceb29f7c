// Discs that lose at a corner leave a hole, and such holes would show as a lattice from the air.
// So tiles carry spare sites near their corners, which are used only where they find room.
#pragma once

#include "sim/tiles/tile_set.h"

// Adds them to a filled and indexed set, by trying many corners and filling the holes they leave.
void spares_add(TileSet *set, uint64_t seed);
