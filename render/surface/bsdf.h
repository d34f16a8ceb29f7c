// How a surface scatters light: diffusely on both sides, under a waxy coat. All directions are unit
// vectors that point away from it.
#pragma once

#include "render/far/leaf_angles.h"

typedef struct Bsdf {
    Vec3 view;
    Vec3 normal;              // on the side in view
    const LeafAngles *leaves; // in place of the normal, for a voxel's cloud of leaves
    Rgb reflected, transmitted;
    float gloss;     // 0 to 1
    float roughness; // the microfacets' alpha
} Bsdf;

// Times the cosine toward the light.
Rgb bsdf_value(const Bsdf *bsdf, Vec3 light);
Vec3 bsdf_sample(const Bsdf *bsdf, Vec2 random);
// Per steradian.
float bsdf_density(const Bsdf *bsdf, Vec3 light);

// A rough mirror with no Fresnel factor (GGX), which water uses too.
typedef struct Mirror {
    Vec3 view, normal;
    float roughness;
} Mirror;

float mirror_value(const Mirror *mirror, Vec3 light);
// By its visible normals. The result may lie under the surface, where the value is 0.
Vec3 mirror_sample(const Mirror *mirror, Vec2 random);
float mirror_density(const Mirror *mirror, Vec3 light);
