// The shape of a species that names none: a cone on a trunk.
#pragma once

#include "base/memory.h"
#include "sim/plant/model.h"

const Model *stand_in_model(Rgb crown_color, Arena *arena);
