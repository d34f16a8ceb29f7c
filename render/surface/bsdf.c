#include "render/surface/bsdf.h"

// A leaf's wax at full gloss: the share that it mirrors head on, and what grazing adds.
#define WAX_HEAD_ON 0.06F
#define WAX_GRAZING 0.5F
// The mean of (1 - cosine)^5 over leaves in view that face every way.
#define MEAN_GRAZING (1.0F / 21)
// The share of samples that follow the coat at full gloss.
#define COAT_SAMPLES 0.15F

// Within 2e-5, and several times quicker than the library's pair.
static Vec2 on_circle(float turns) {
    float x = (turns - 0.5F) * PI_F, xx = x * x;
    float sine =
        x * (1 + xx * (-0.16666657F + xx * (0.00833302F + xx * (-0.00019807F + xx * 2.6e-6F))));
    float cosine =
        1 + xx * (-0.49999932F + xx * (0.04166399F + xx * (-0.00138559F + xx * 2.319e-5F)));
    return (Vec2){cosine * cosine - sine * sine, 2 * sine * cosine};
}

static Vec3 on_sphere(float z, float turns) {
    Vec2 circle = on_circle(turns);
    float level = sqrtf(maxf(1 - z * z, 0));
    return vec3(level * circle.x, level * circle.y, z);
}

static float facets_toward(const Mirror *mirror, Vec3 light) {
    Vec3 half = vec3_unit(vec3_add(mirror->view, light)), aside = vec3_cross(half, mirror->normal);
    float cosine = vec3_dot(half, mirror->normal), squared = mirror->roughness * mirror->roughness;
    float spread = vec3_dot(aside, aside) + cosine * cosine * squared;
    return cosine > 0 ? squared / (PI_F * spread * spread) : 0;
}

// Smith's masking over twice the cosine.
static float unmasked(const Mirror *mirror, float cosine) {
    float squared = mirror->roughness * mirror->roughness;
    return 1 / (cosine + sqrtf(squared + (1 - squared) * cosine * cosine));
}

float mirror_density(const Mirror *mirror, Vec3 light) {
    return facets_toward(mirror, light) *
           unmasked(mirror, maxf(vec3_dot(mirror->view, mirror->normal), 0)) / 2;
}

float mirror_value(const Mirror *mirror, Vec3 light) {
    float cosine = vec3_dot(light, mirror->normal);
    return cosine > 0 ? mirror_density(mirror, light) * 2 * cosine * unmasked(mirror, cosine) : 0;
}

static Vec3 stretched(const Mirror *mirror, Vec3 v) {
    float along = vec3_dot(v, mirror->normal);
    return vec3_unit(vec3_add_scaled(vec3_scale(v, mirror->roughness), mirror->normal,
                                     along * (1 - mirror->roughness)));
}

// By spherical caps (Dupuy and Benyoub 2023).
Vec3 mirror_sample(const Mirror *mirror, Vec2 random) {
    Vec3 view = stretched(mirror, mirror->view);
    float rise = vec3_dot(view, mirror->normal);
    Vec3 cap = vec3_around(mirror->normal, on_sphere((1 - random.x) * (1 + rise) - rise, random.y));
    Vec3 facet = stretched(mirror, vec3_add(cap, view));
    return vec3_unit(vec3_sub(vec3_scale(facet, 2 * vec3_dot(facet, mirror->view)), mirror->view));
}

static float wax_share(const Bsdf *bsdf, float cosine) {
    float slant = 1 - clampf(cosine, 0, 1), squared = slant * slant;
    return bsdf->gloss * (WAX_HEAD_ON + WAX_GRAZING * squared * squared * slant);
}

static Rgb cloud_value(const Bsdf *bsdf, Vec3 light) {
    Rgb value = rgb_scale(bsdf->reflected, leaf_angles_lit(bsdf->leaves, bsdf->view, light) / PI_F);
    if (rgb_max(bsdf->transmitted) > 0)
        value = rgb_add(
            value,
            rgb_scale(bsdf->transmitted,
                      leaf_angles_lit(bsdf->leaves, bsdf->view, vec3_scale(light, -1)) / PI_F));
    if (bsdf->gloss <= 0)
        return value;
    Vec3 half = vec3_unit(vec3_add(bsdf->view, light));
    // Roughness spreads the grazing shine over wider angles, and masks a part of it.
    float cosine = lerpf(vec3_dot(half, bsdf->view), 0.55F, minf(bsdf->roughness, 1));
    float shine = wax_share(bsdf, cosine) * leaf_angles_mirror(bsdf->leaves, bsdf->view, half) *
                  (1 - 0.4F * bsdf->roughness);
    return rgb_add(rgb_scale(value, 1 - bsdf->gloss * (WAX_HEAD_ON + WAX_GRAZING * MEAN_GRAZING)),
                   rgb_grey(shine));
}

// What the coat mirrors depends on the view alone, and the leaf gets the rest, so no light is made.
Rgb bsdf_value(const Bsdf *bsdf, Vec3 light) {
    if (bsdf->leaves)
        return cloud_value(bsdf, light);
    float cosine = vec3_dot(bsdf->normal, light);
    Rgb value = rgb_scale(cosine > 0 ? bsdf->reflected : bsdf->transmitted, fabsf(cosine) / PI_F);
    if (bsdf->gloss <= 0)
        return value;
    float wax = wax_share(bsdf, vec3_dot(bsdf->normal, bsdf->view));
    Mirror coat = {bsdf->view, bsdf->normal, bsdf->roughness};
    return rgb_add(rgb_scale(value, 1 - wax),
                   rgb_grey(cosine > 0 ? wax * mirror_value(&coat, light) : 0));
}

static float far_side_share(const Bsdf *bsdf) {
    float through = rgb_max(bsdf->transmitted);
    return through > 0 ? through / (through + rgb_max(bsdf->reflected)) : 0;
}

Vec3 bsdf_sample(const Bsdf *bsdf, Vec2 random) {
    if (bsdf->leaves)
        return on_sphere(2 * random.x - 1, random.y);
    float coated = COAT_SAMPLES * bsdf->gloss;
    if (random.x < coated)
        return mirror_sample(&(Mirror){bsdf->view, bsdf->normal, bsdf->roughness},
                             (Vec2){random.x / coated, random.y});
    float through = far_side_share(bsdf), at = (random.x - coated) / (1 - coated) - through;
    float z = at < 0 ? -sqrtf(-at / through) : sqrtf(at / maxf(1 - through, 1e-9F));
    return vec3_around(bsdf->normal, on_sphere(z, random.y));
}

float bsdf_density(const Bsdf *bsdf, Vec3 light) {
    if (bsdf->leaves)
        return 1 / (4 * PI_F);
    float cosine = vec3_dot(bsdf->normal, light), through = far_side_share(bsdf);
    float diffuse = (cosine > 0 ? 1 - through : through) * fabsf(cosine) / PI_F;
    if (bsdf->gloss <= 0)
        return diffuse;
    return lerpf(diffuse,
                 mirror_density(&(Mirror){bsdf->view, bsdf->normal, bsdf->roughness}, light),
                 COAT_SAMPLES * bsdf->gloss);
}
