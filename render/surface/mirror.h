// A rough mirror with no Fresnel factor (GGX): water, and the wax on leaves. Directions are unit
// vectors that point away from it.
#pragma once

#include "base/vector.h"

typedef struct Mirror {
    Vec3 view, normal;
    float roughness; // the microfacets' alpha
} Mirror;

// Smith's masking over twice the cosine.
static inline float mirror_unmasked(float roughness, float cosine) {
    float squared = roughness * roughness;
    return 1 / (cosine + sqrtf(squared + (1 - squared) * cosine * cosine));
}

// The density of facets at an angle to the normal. The sine is given apart, since near the normal
// the cosine has too few digits.
static inline float mirror_facets(float roughness, float cosine, float squared_sine) {
    float squared = roughness * roughness, spread = squared_sine + cosine * cosine * squared;
    return squared / (PI_F * spread * spread);
}

// Times the cosine toward the light.
float mirror_value(const Mirror *mirror, Vec3 light);
// By its visible normals. The result may lie under the surface, where the value is 0.
Vec3 mirror_sample(const Mirror *mirror, Vec2 random);
float mirror_density(const Mirror *mirror, Vec3 light);

// The share that a leaf's wax mirrors at full gloss, by the cosine toward the viewer.
static inline float mirror_wax_share(float cosine) {
    float slant = 1 - clampf(cosine, 0, 1), squared = slant * slant;
    return 0.05F + 0.3F * squared * squared * slant;
}
