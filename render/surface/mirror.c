#include "render/surface/mirror.h"

#include "render/sampler.h"

float mirror_density(const Mirror *mirror, Vec3 light) {
    Vec3 half = vec3_unit(vec3_add(mirror->view, light)), aside = vec3_cross(half, mirror->normal);
    float cosine = vec3_dot(half, mirror->normal),
          facing = maxf(vec3_dot(mirror->view, mirror->normal), 0);
    if (cosine <= 0)
        return 0;
    return mirror_facets(mirror->roughness, cosine, vec3_dot(aside, aside)) *
           mirror_unmasked(mirror->roughness, facing) / 2;
}

float mirror_value(const Mirror *mirror, Vec3 light) {
    float cosine = vec3_dot(light, mirror->normal);
    return cosine > 0 ? mirror_density(mirror, light) * 2 * cosine *
                            mirror_unmasked(mirror->roughness, cosine)
                      : 0;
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
