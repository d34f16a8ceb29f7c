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
    else if (query->depth < DEPTH_OPAQUE)
        embree_occluded(scene, &query->context, &cast.ray);
}

// From close by, since a float cannot place a hit well at the end of a long ray.
static void visit_lone(const Plant *plant, Query *query) {
    const Ray *ray = query->ray;
    const Model *model = plant->form->model;
    Vec3 toward =
        vec3((float)(plant->base.x - ray->origin.x), (float)(plant->base.y - ray->origin.y),
             (float)(plant->base.z - ray->origin.z));
    float size = model->height + model->crown_radius + model->root_depth;
    plant_visit(plant, (Span){maxf(vec3_dot(toward, ray->direction) - size, 0), FAR_AWAY}, query);
}

static Query visit_world(const World *world, const Ray *ray, Hit *hit) {
    Query query = {.ray = ray,
                   .per_x = reciprocal(ray->direction.x),
                   .per_y = reciprocal(ray->direction.y),
                   .per_z = reciprocal(ray->direction.z),
                   .reach = FAR_AWAY,
                   .hit = hit};
    visit_waters(world, &query);
    if (world->lone.form)
        visit_lone(&world->lone, &query);
    // A shadow ray is most often stopped near its start; a view, before it gets to ground cover.
    visit_scene(hit ? world->land : world->nearby, &query);
    visit_scene(hit ? world->nearby : world->land, &query);
    return query;
}

bool world_intersect(const World *world, const Ray *ray, Hit *hit) {
    hit->kind = HIT_NOTHING;
    hit->distance = visit_world(world, ray, hit).reach;
    return hit->kind != HIT_NOTHING;
}

float world_transmittance(const World *world, const Ray *ray) {
    uint32_t depth = visit_world(world, ray, NULL).depth;
    return depth >= DEPTH_OPAQUE ? 0 : depth ? expf((float)depth * (-1.0F / DEPTH_UNIT)) : 1;
}
