// A picture of one plant alone, on level ground in daylight, framed to fit.
#pragma once

#include "config/plants.h"
#include "sim/plant/model.h"

typedef struct PortraitOptions {
    int width, height, samples;
    float heading, pitch; // of the camera, degrees
    FoliageConfig foliage;
} PortraitOptions;

PortraitOptions portrait_options_default(void);
bool portrait_write(const Model *model, const PortraitOptions *options, const char *path,
                    Report *report);
