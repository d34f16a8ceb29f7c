// A plant from afar: voxels of partly clear foliage at a few sizes, fitted to the full model's
// coverage and brightness. All positions are in the model's frame.
#pragma once

#include "render/far/leaf_angles.h"
#include "render/trace/part_scene.h"

enum { FAR_LEVELS = 3, FAR_ELEVATIONS = 5, FAR_PHASES = 8 };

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
    float thinning[FAR_PHASES];    // a further one for rays that leave it, by phase angle
    float wood_odds;               // a factor on the odds of meeting wood rather than leaf
    Rgb leaf_gain, wood_gain;
} FarLevel;

typedef struct FarForm {
    Vec3 corner;
    FarLevel levels[FAR_LEVELS];
    LeafAngles angles;
} FarForm;

// `rays` is the effort spent on calibration.
FarForm *far_form_create(const Model *model, const PartScene *exact, float translucency, int rays);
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

typedef struct FarLook {
    Rgb leaf, wood;
    float wood_share;
} FarLook;

FarLook far_form_look(const FarForm *form, int level, uint32_t voxel);

// Leaves in view are lit more often when the light is behind the viewer, and clumps shade
// themselves. Voxels know neither, so a ray that leaves a plant scales its depths by this.
float far_form_thinning(const FarForm *form, int level, Vec3 view, Vec3 light);
// The sine of half the phase angle at each entry of `thinning`.
extern const float far_phase_knots[FAR_PHASES];
