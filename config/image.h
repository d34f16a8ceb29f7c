// <image>: how frames are sampled and developed.
#pragma once

#include "config/xml.h"

typedef enum Detail { DETAIL_AUTO, DETAIL_EXACT } Detail;
typedef enum PixelFilter { FILTER_BOX, FILTER_TENT, FILTER_GAUSSIAN } PixelFilter;

typedef struct ImageConfig {
    int width, height;
    int samples;
    int bounces; // 1 is direct light alone
    PixelFilter filter;
    Detail detail;
} ImageConfig;

bool image_config_read(ImageConfig *image, const XmlNode *scene, Arena *arena, Report *report);
ImageConfig image_config_default(void);
