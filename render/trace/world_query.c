#include "render/trace/world_parts.h"

// Farther than any land, and small enough to square.
#define FAR_AWAY 1e9

static void visit_waters(const World *world, Query *query) {
    const Ray *ray = query->ray;
    for (size_t i = 0; i < world->water_count; i++) {
        const Water *water = &world->waters[i];
        double distance = (water->level - ray->origin.z) * query->per_z;
        if (ray->direction.z >= 0 || distance <= 0 || distance >= query->reach)
            continue;
        Point at = point_along(ray->origin, ray->direction, distance);
        if (water->extent && !(field_at(water->extent, at.x, at.y) >= 0.5F))
            continue;
        query->depth = DEPTH_OPAQUE;
        if (query->hit) {
            query->reach = distance;
            query->hit->kind = HIT_WATER;
            query->hit->water = water;
        }
    }
}

static void visit_scene(RTCScene scene, Query *query) {
    const Ray *ray = query->ray;
    Vec3 origin = vec3((float)ray->origin.x, (float)ray->origin.y, (float)ray->origin.z);
    float reach = (float)query->reach * 1.000001F;
    if (!scene || !embree_accepts(origin, ray->direction, reach))
        return;
    struct RTCRayHit cast;
    cast.ray = embree_ray(origin, ray->direction, reach);
    if (query->hit)
        embree_intersect(scene, &query->context, &cast);
    else if (!query_is_stopped(query))
        embree_occluded(scene, &query->context, &cast.ray);
}

// From close by, since a float cannot place a hit well at the end of a long ray.
static void visit_lone(const Plant *plant, Query *query) {
    const Ray *ray = query->ray;
    const Model *model = plant->form->model;
    Vec3 toward =
        vec3((float)(plant->base.x - ray->origin.x), (float)(plant->base.y - ray->origin.y),
             (float)(plant->base.z - ray->origin.z));
    float size = (model->height + model->crown_radius + model->root_depth) * plant->scale;
    plant_visit(plant, (Span){maxf(vec3_dot(toward, ray->direction) - size, 0), FAR_AWAY}, query);
}

static bool ray_may_blur(const Ray *ray) {
    return ray->width > 0 || ray->spread > 0 || ray->forced_level;
}

static Query visit_world(const World *world, const Ray *ray, Hit *hit, uint32_t enough) {
    const Plant *home = ray->home.plant;
    Query query = {.ray = ray,
                   .reach = FAR_AWAY,
                   .hit = hit,
                   .enough = enough,
                   .may_blur = ray_may_blur(ray),
                   .home = home ? home->id : 0};
    // The plant that a ray starts in is the likeliest to stop it, and needs no search.
    if (home)
        plant_visit(home, (Span){0, FAR_AWAY}, &query);
    else if (world->lone.form)
        visit_lone(&world->lone, &query);
    if (query_is_stopped(&query) || query.reach <= 0)
        return query;
    query.per_x = reciprocal(ray->direction.x);
    query.per_y = reciprocal(ray->direction.y);
    query.per_z = reciprocal(ray->direction.z);
    visit_waters(world, &query);
    // A shadow ray is most often stopped near its start; a view, before it gets to ground cover.
    visit_scene(hit ? world->land : world->nearby, &query);
    visit_scene(hit ? world->nearby : world->land, &query);
    return query;
}

bool world_intersect(const World *world, const Ray *ray, Hit *hit) {
    hit->kind = HIT_NOTHING;
    hit->distance = visit_world(world, ray, hit, UINT32_MAX).reach;
    return hit->kind != HIT_NOTHING;
}

// Past a certain depth the ray goes on by chance, with all the light that it had there. That is
// right on average, and spares most of the walk through deep shade.
float world_transmittance(const World *world, const Ray *ray) {
    Sampler sampler = ray->sampler;
    float certain = ray->is_faint ? 1.5F : 4;
    float enough = ray_may_blur(ray) ? certain - logf(1 - sampler_1d(&sampler)) : 1;
    Query query = visit_world(world, ray, NULL, (uint32_t)(enough * DEPTH_UNIT));
    if (query_is_stopped(&query))
        return 0;
    return query.depth ? expf(-minf((float)query.depth / DEPTH_UNIT, certain)) : 1;
}
