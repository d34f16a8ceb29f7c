// The models of all of a scene's species, grown or loaded.
#pragma once

#include "config/scene.h"
#include "sim/plant/model.h"

typedef struct FloraVariant {
    const Model *model;
    // The factor on the model for each metre of site radius. It makes the crown as wide as the
    // layer's `crown` asks or, with `height`, the plant that tall at its largest radius.
    float scale_per_radius;
} FloraVariant;

typedef struct FloraSpecies {
    const SpeciesConfig *config;
    const FloraVariant *variants; // by age, youngest first
    uint32_t ages, variants_per_age;
    float min_radius, max_radius; // the species', kept within its layer's where it can be
} FloraSpecies;

static inline uint32_t flora_variant_count(const FloraSpecies *species) {
    return species->ages * species->variants_per_age;
}

typedef struct Flora {
    const FloraSpecies *species; // in the scene's order
    size_t species_count;
} Flora;

// `scene` must outlive the flora.
Flora *flora_create(const Scene *scene, Report *report);
void flora_destroy(Flora *flora);
