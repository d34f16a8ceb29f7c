// Everything about one plant but its species, derived from its site. Tables and frames both come
// from here, so they agree.
#pragma once

#include "base/hash.h"
#include "sim/forest.h"
#include "sim/plant/flora.h"

typedef struct Placement {
    uint32_t variant; // index in its species' variants
    float scale;      // on the model
    float rotation;   // counter-clockwise about Z, in turns: 0 to 1
    uint32_t quirk;   // random bits for its colour
} Placement;

static inline uint64_t placement_tile_key(const ForestLayer *layer, size_t tile_index) {
    return hash_join(layer->seed, tile_index);
}

// The radius that a plant fills: its site's, within its species' largest, times its size byte.
static inline float placement_sized(const TilePlants *plants, uint32_t site, float site_radius,
                                    float max_radius) {
    float radius = minf(site_radius, max_radius);
    return plants->sizes ? radius * (float)plants->sizes[site] * (1.0F / 255) : radius;
}

static inline float placement_radius(const TilePlants *plants, uint32_t site, float max_radius) {
    return placement_sized(plants, site, plants->tile->sites[site].radius, max_radius);
}

// `radius` is placement_radius().
static inline Placement placement_at_radius(const FloraSpecies *species, uint64_t tile_key,
                                            uint32_t site, float radius) {
    uint64_t bits = hash_join(tile_key, site);
    uint32_t variant = (uint32_t)(bits & 0xffff) * species->variants_per_age >> 16;
    if (species->ages > 1) {
        float span = species->max_radius - species->min_radius;
        float maturity = span > 0 ? (radius - species->min_radius) / span : 1;
        int age = clampi((int)(maturity * (float)species->ages), 0, (int)species->ages - 1);
        variant += (uint32_t)age * species->variants_per_age;
    }
    return (Placement){variant, radius * species->variants[variant].scale_per_radius,
                       (float)(bits >> 54) * (1.0F / 1024), (uint32_t)(bits >> 16)};
}

static inline Placement placement_of(const FloraSpecies *species, const TilePlants *plants,
                                     uint64_t tile_key, uint32_t site) {
    return placement_at_radius(species, tile_key, site,
                               placement_radius(plants, site, species->max_radius));
}

static inline float placement_base_on(GroundPlane ground, const Model *model, float scale,
                                      bool drapes) {
    float rise = sqrtf(ground.rise_x * ground.rise_x + ground.rise_y * ground.rise_y);
    return ground.height -
           (drapes ? 0 : scale * maxf(model->foot_radius * rise - model->root_depth, 0));
}

// The height of the model's origin: on the ground, or sunk until no gap shows under the trunk.
float placement_base(const Terrain *terrain, const FloraSpecies *species, Placement placement,
                     double x, double y);

// The triangles of all stored plants, as drawn.
double placement_count_triangles(const Forest *forest, const Flora *flora);
