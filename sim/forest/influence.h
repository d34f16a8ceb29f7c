// Fields of neighbourhood. A plant's field is 1 on any site that touches its own disc, and falls
// to 0 at its radius. Influences add up in a site's bonus: the power of two that multiplies the
// probability of one species there.
#pragma once

#include "sim/forest.h"

// A species whose bonus is below this cannot grow on the site.
#define BONUS_EXCLUDED (-512.0F)

// On one species, where the field is above 0: bonus = base + slope * field.
typedef struct Effect {
    size_t member;
    float base, slope;
} Effect;

// Of one species, on those of one layer.
typedef struct Influence {
    float reach_per_radius;
    Effect *effects;
    size_t effect_count;
} Influence;

typedef struct Influences {
    Influence of_species[MAX_SPECIES];
    // By the layer of the source, how far from it a site's centre may feel it; 0 if none does.
    float reach[MAX_LAYERS];
} Influences;

// All that acts on the species of `layer`, from within it and from the layers above.
void influences_find(Influences *influences, const Forest *forest, size_t layer);
void influences_free(Influences *influences);

// By how much a plant's field falls in a metre.
static inline float influence_fall(float radius, float reach) {
    return 1 / maxf(reach - radius, 0.1F * reach);
}

// Sites under influence. Each array has SITE_LANES values to spare at its end.
typedef struct InfluencedSites {
    const float *x, *y, *radii;
    float *bonuses; // `count` for each member
    size_t count;
} InfluencedSites;

// Adds a plant's influence on a run of sites, but for its own; a `sign` of -1 takes it back.
static inline __attribute__((always_inline)) void influence_spread(const Influence *influence,
                                                                   Site plant, float sign,
                                                                   const InfluencedSites *sites,
                                                                   SiteRun run) {
    float reach = plant.radius * influence->reach_per_radius;
    float per_metre = influence_fall(plant.radius, reach);
    for (size_t first = run.begin; first < run.end; first += SITE_LANES) {
        const float *x = sites->x + first, *y = sites->y + first, *radii = sites->radii + first;
        int left = (int)(run.end - first);
        float field[SITE_LANES];
        for (int lane = 0; lane < SITE_LANES; lane++) {
            float dx = x[lane] - plant.x, dy = y[lane] - plant.y;
            float distance = sqrtf(dx * dx + dy * dy);
            float strength = minf((reach + radii[lane] - distance) * per_metre, 1);
            field[lane] = (bool)((lane < left) & (distance > 0)) ? strength : 0;
        }
        for (size_t i = 0; i < influence->effect_count; i++) {
            Effect effect = influence->effects[i];
            float *bonuses = sites->bonuses + effect.member * sites->count + first;
            for (int lane = 0; lane < SITE_LANES; lane++) {
                float bonus = sign * (effect.base + effect.slope * field[lane]);
                bonuses[lane] += field[lane] > 0 ? bonus : 0;
            }
        }
    }
}
