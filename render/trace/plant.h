// One plant's forms, and a ray's meeting with it.
#pragma once

#include "render/far/far_form.h"
#include "render/trace/crown_outline.h"
#include "render/trace/query.h"

typedef struct FoliageLook FoliageLook;

struct PlantForm {
    const PartScene *exact;
    FarForm *far; // NULL until a frame wants it, and for a model that is quick as it is
    const Model *model;
    const FoliageLook *foliage;
    CrownOutline outlines[2]; // the model's, and a wider one that holds its far form too
    int species;
    float leaf_luminance; // the mean of its foliage, in summer
};

static inline Vec3 plant_from_world(const Plant *plant, Vec3 v) {
    float shrink = 1 / plant->scale;
    return vec3((plant->cosine * v.x + plant->sine * v.y) * shrink,
                (plant->cosine * v.y - plant->sine * v.x) * shrink,
                (v.z - plant->rise_x * v.x - plant->rise_y * v.y) * shrink);
}

static inline Transform plant_to_world(const Plant *plant) {
    float c = plant->cosine * plant->scale, s = plant->sine * plant->scale;
    return (Transform){{c, s, plant->rise_x * c + plant->rise_y * s},
                       {-s, c, plant->rise_y * c - plant->rise_x * s},
                       {0, 0, plant->scale},
                       {0, 0, 0}};
}

static inline Vec3 plant_point_from_world(const Plant *plant, Point at) {
    return plant_from_world(plant,
                            vec3((float)(at.x - plant->base.x), (float)(at.y - plant->base.y),
                                 (float)(at.z - plant->base.z)));
}

static inline int plant_level(const Plant *plant, const Ray *ray, float distance) {
    const FarForm *far = plant->form->far;
    if (plant == ray->home.plant)
        return ray->home.level;
    if (ray->forced_level && far)
        return ray->forced_level - 1;
    return far_form_level(far, (ray->width + ray->spread * distance) / plant->scale);
}

// The ray can touch the plant only within `span`.
INLINED void plant_visit(const Plant *plant, Span span, Query *query) {
    const Ray *ray = query->ray;
    const PlantForm *form = plant->form;
    Vec3 origin =
        plant_point_from_world(plant, point_along(ray->origin, ray->direction, span.from));
    Vec3 direction = plant_from_world(plant, ray->direction);
    float length = (float)(span.to - span.from),
          reach = minf(length, (float)(query->reach - span.from));
    int level = plant_level(plant, ray, (float)span.from);
    Escape escape = plant == ray->home.plant ? ray->home.escape : (Escape){1, 0};
    Hit *hit = query->hit;
    if (!hit) {
        if (level != LEVEL_EXACT)
            query->depth +=
                (uint32_t)(DEPTH_UNIT *
                           minf(escape_depth(escape, far_form_depth(form->far, level, origin,
                                                                    direction, reach)),
                                30));
        else if (part_scene_occluded(form->exact, origin, direction, reach))
            query->depth = DEPTH_OPAQUE;
        return;
    }
    if (level != LEVEL_EXACT) {
        Sampler sampler = {ray->sampler.seed ^ (uint32_t)plant->id, ray->sampler.index};
        float depth =
            (-logf(1 - sampler_1d(&sampler)) - escape.extra) / maxf(escape.thinning, 1e-6F);
        if (depth < 0) {
            reach = 0;
            hit->voxel = ray->home.voxel;
        } else if (!far_form_stop(form->far, level, origin, direction, depth, &reach,
                                  &hit->voxel)) {
            return;
        }
    } else if (!part_scene_intersect(form->exact, origin, direction, &reach, &hit->mesh)) {
        return;
    }
    query->reach = span.from + reach;
    hit->kind = HIT_PLANT;
    hit->plant = *plant;
    hit->level = level;
}
