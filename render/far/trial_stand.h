// Fits a species' far forms to the brightness of its full models, in a pure stand on level ground.
// A plant alone would not do: a forest shows mostly crown tops, shaded by their neighbours.
#pragma once

#include "render/trace/world_parts.h"

// Sets the escape tables of the species' far forms, which must exist. `stand` is its layer's.
bool trial_stand_fit(const World *world, const Stand *stand, size_t species, Report *report);
