// Fits a species' far forms to the brightness of its full models, in a pure stand on level ground.
// A plant alone would not do: a forest shows mostly crown tops, shaded by their neighbours.
#pragma once

#include "render/trace/stand.h"

// Sets the escape tables and inner depths of the species' far forms. `stand` is its layer's.
bool far_brightness_fit(RTCDevice device, const Stand *stand, size_t species, Report *report);
