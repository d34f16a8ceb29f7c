// The key to a map's colours.
#pragma once

#include "sim/map/content.h"

// Draws it down from `corner`, in more columns if it is taller than `room`, and gives its size.
Vec2 legend_draw(Drawing *drawing, const Map *map, double pixel_size, Vec2 corner, float room);
