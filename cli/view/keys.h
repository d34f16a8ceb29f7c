// Hashes of the XML that each costly part of a scene is made from. While a part's key stays, and
// the files that it read, it need not be made again.
#pragma once

#include "config/scene.h"

uint64_t key_of_land(const Scene *scene);
// Each of these two also depends on the land.
uint64_t key_of_forest(const Scene *scene);
uint64_t key_of_ground(const Scene *scene);
// With all else that its far forms are fitted to: the look of the foliage, and the tile sets.
uint64_t key_of_flora(const Scene *scene);
