// <sun>, <sky> and the air.
#pragma once

#include "config/xml.h"

typedef enum SkyKind { SKY_CONSTANT, SKY_PHYSICAL, SKY_FILE } SkyKind;

typedef struct LightConfig {
    SkyKind sky_kind;
} LightConfig;

bool light_config_read(LightConfig *light, const XmlNode *scene, Arena *arena, Report *report);
// The light of a scene that names none.
LightConfig light_config_default(void);
