// A plant from afar: voxels of partly clear foliage at a few sizes, fitted to the full model's
// coverage and brightness. All positions are in the model's frame.
#pragma once

#include "render/far/escape.h"
#include "render/surface/bsdf.h"
#include "render/trace/part_scene.h"

enum { FAR_LEVELS = 3, FAR_ELEVATIONS = 5 };

// The optical depth across one voxel, in units of FAR_DEPTH_STEP.
typedef struct VoxelDepth {
    uint16_t level, upright; // of the ray
} VoxelDepth;

#define FAR_DEPTH_STEP (1.0F / 4096)

// Colours are coded by their square roots.
typedef struct VoxelLook {
    uint8_t leaf[3], wood[3];
    uint8_t wood_share;
} VoxelLook;

typedef struct FarLevel {
    int size[3];
    float voxel; // its edge, metres
    VoxelDepth *depths;
    VoxelLook *looks;
    // What calibration fits:
    float density[FAR_ELEVATIONS]; // a factor on depths, by the ray's |z|
    EscapeTable escapes;
    float wood_odds; // a factor on the odds of meeting wood rather than leaf
    Rgb leaf_gain, wood_gain;
} FarLevel;

typedef struct FarForm {
    Vec3 corner;
    FarLevel levels[FAR_LEVELS];
    LeafAngles angles;
    // A leaf that a bounce finds in the same crown lies deeper in its clump than one seen from
    // outside. Without this optical depth around it, far forms give a quarter too much indirect
    // light.
    float inner_depth;
} FarForm;

// For a plant that is not fitted in a stand.
#define USUAL_INNER_DEPTH 0.45F

// Fitted to the model's coverage and colours with this many `rays`; its escapes are left at zero.
FarForm *far_form_create(const Model *model, const PartScene *exact, const FoliageConfig *foliage,
                         int rays);
void far_form_destroy(FarForm *form);

// The coarsest level whose voxels fit in `footprint`, or -1. The form may be NULL.
static inline int far_form_level(const FarForm *form, float footprint) {
    int level = -1;
    while (form && level + 1 < FAR_LEVELS && footprint >= form->levels[level + 1].voxel)
        level++;
    return level;
}

// The optical depth along a ray. Distances are in lengths of `direction`.
float far_form_depth(const FarForm *form, int level, Vec3 origin, Vec3 direction, float reach);
// Whether the ray gathers `depth` within `*reach`; if so, where, and in which voxel.
bool far_form_stop(const FarForm *form, int level, Vec3 origin, Vec3 direction, float depth,
                   float *reach, uint32_t *voxel);

PlantColor far_form_look(const FarForm *form, int level, uint32_t voxel);
