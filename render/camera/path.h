// Cameras that move. A frame's stance does not depend on which other frames are rendered.
#pragma once

#include "render/camera/stance.h"

// Needs two keys or more. Before the first and after the last, the camera stands still.
Stance path_through_keys(const Setting *setting, double frame, Report *report);
Stance path_round_orbit(const Setting *setting, double frame);
