// <terrain>, <datafield> and <water>.
#pragma once

#include "config/xml.h"

typedef struct LandConfig {
    const char *terrain_path;
} LandConfig;

bool land_config_read(LandConfig *land, const XmlNode *scene, Arena *arena, Report *report);
