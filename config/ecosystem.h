// <layer> with its evaluators, and each plant's <property> and <neighbours>.
#pragma once

#include "config/plants.h"

typedef struct LayerConfig {
    Place place;
    const char *name;
    float min_radius, max_radius; // of its discs, metres
    float crown;                  // crown radius over site radius
    float range;                  // an on-demand layer is drawn this far from the camera, metres
} LayerConfig;

typedef struct EcosystemConfig {
    const LayerConfig *layers; // from the top down
    size_t layer_count;
    const int *layer_of_species;
} EcosystemConfig;

bool ecosystem_config_read(EcosystemConfig *ecosystem, const XmlNode *scene,
                           const PlantsConfig *plants, Arena *arena, Report *report);
