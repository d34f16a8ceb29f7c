// <ground>: how the land's surface looks.
#pragma once

#include "config/xml.h"

typedef struct GroundConfig {
    Rgb color;
} GroundConfig;

bool ground_config_read(GroundConfig *ground, const XmlNode *scene, Arena *arena, Report *report);
