// A pure stand of one species on level ground, in which far forms are compared with the full
// models.
#pragma once

#include "render/surface/surface.h"
#include "render/trace/world_parts.h"

typedef struct TrialStand {
    World world;
    Forest forest;
    Terrain ground;
    Stand stand;
    Arena *arena;
    size_t species;
} TrialStand;

// As dense as `real`, whose plants' forms it shares.
TrialStand *trial_stand_create(RTCDevice device, const Stand *real, size_t species, Report *report);
void trial_stand_destroy(TrialStand *trial);

// One look into the stand's middle, from a random side.
typedef struct TrialLook {
    Sampler sampler;
    float azimuth; // toward the viewer, radians
    Ray ray;
    Hit hit;
    Surface surface;
} TrialLook;

// Look number `index` from view `view` of the escape table, with all plants at `level`. False
// unless it meets one.
bool trial_stand_look(const TrialStand *trial, int level, int view, uint32_t index,
                      TrialLook *look);
// Follows a ray that leaves the look's surface. False unless it meets a plant, which is then
// `next`.
bool trial_stand_bounce(const TrialStand *trial, const TrialLook *look, Vec3 direction,
                        TrialLook *next);

static inline Vec3 trial_direction(float z, float azimuth) {
    float level = sqrtf(1 - z * z);
    return vec3(level * cosf(azimuth), level * sinf(azimuth), z);
}
