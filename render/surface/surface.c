#include "render/surface/surface.h"

#include "render/ground/water.h"
#include "render/shot.h"
#include "render/surface/foliage.h"
#include "render/surface/mesh_look.h"
#include "render/trace/height_field.h"

// How far a ray starts from the surface that it leaves, metres.
#define CLEARANCE 4e-4F
// Metres of water that hide all but 1/e of the bed.
#define WATER_CLARITY 0.7F

static void on_ground(Surface *surface, const Ground *ground, const HeightField *field,
                      float footprint) {
    const Terrain *terrain = field->terrain;
    double x = surface->position.x - field->origin.x, y = surface->position.y - field->origin.y;
    float height = terrain_height(terrain, x, y);
    Vec3 normal = terrain_normal(terrain, x, y);
    if (isnan(normal.z))
        normal = vec3(0, 0, 1);
    // A hit on the land's side, or by a ray that saw the ground dropped, is lit as the top is.
    if (height > surface->position.z + 2e-3)
        surface->position.z = height;
    surface->face = vec3(0, 0, 1);
    surface->ground_drop = height_field_facet_drop(field);
    surface->seen = SEEN_GROUND;
    GroundLook look = ground ? ground_look(ground, surface->position, normal, footprint)
                             : (GroundLook){rgb(0.3F, 0.29F, 0.26F), normal};
    surface->bsdf.normal = look.normal;
    surface->bsdf.reflected = look.color;
}

static void on_water(Surface *surface, const Ground *ground, const Terrain *terrain,
                     const Water *water, float footprint) {
    Point at = surface->position;
    surface->position.z = water->level;
    surface->face = vec3(0, 0, 1);
    surface->seen = SEEN_WATER;
    Vec3 normal = water_normal(water, at, footprint, &surface->water_roughness);
    surface->water_roughness = maxf(surface->water_roughness, 2e-3F);
    surface->bsdf.normal = turned_to_view(normal, surface->bsdf.view);
    surface->bsdf.reflected = water->color;
    Point bed = {at.x, at.y, terrain_height(terrain, at.x, at.y)};
    float depth = water->level - (float)bed.z;
    bool is_over_land = at.x >= 0 && at.y >= 0 && at.x <= terrain->width && at.y <= terrain->depth;
    if (ground && is_over_land && depth < 6 * WATER_CLARITY) {
        Rgb wet = rgb_scale(
            ground_look(ground, bed, surface->face, maxf(footprint, 0.05F * depth)).color, 0.5F);
        surface->bsdf.reflected =
            rgb_lerp(water->color, wet, expf(-maxf(depth, 0) / WATER_CLARITY));
    }
}

static void on_plant(Surface *surface, const Ray *ray, const Hit *hit, float footprint) {
    const Plant *plant = &hit->plant;
    const PlantForm *form = plant->form;
    Bsdf *bsdf = &surface->bsdf;
    surface->seen = form->species;
    surface->home = (Home){plant, hit->level};
    PlantColor look;
    float leaf = 0;
    if (hit->level == LEVEL_EXACT) {
        Transform placed = plant_to_world(plant);
        MeshLook mesh = mesh_look(form->model, &hit->mesh, &placed, ray->direction, footprint);
        look = (PlantColor){mesh.color, mesh.color, !mesh.is_foliage};
        leaf = 2 * hash_unit32(hash_mix32(hit->mesh.quad / 2 + hit->mesh.copy + plant->quirk)) - 1;
        surface->face = mesh.face;
        bsdf->normal = mesh.normal;
    } else {
        look = far_form_look(form->far, hit->level, hit->voxel);
        surface->far = form->far;
        surface->home.voxel = hit->voxel;
        if (ray->home.plant && ray->home.plant->id == plant->id)
            surface->burial = form->far->inner_depth;
        bsdf->leaves = &form->far->angles;
        // Not for shading: the crown's outward direction is what a denoiser can use.
        Vec3 inside = plant_point_from_world(plant, surface->position);
        Transform placed = plant_to_world(plant);
        inside.z = (inside.z / form->model->height - 0.4F) * form->model->crown_radius;
        bsdf->normal = turned_to_view(vec3_unit(transform_vector(&placed, inside)), bsdf->view);
    }
    if (look.wood_share < 1)
        look.leaf = foliage_color(plant, look.leaf, surface->position, leaf);
    bsdf_set_plant(bsdf, look, &form->foliage->config);
}

void surface_at_hit(Surface *surface, const Ground *ground, const Terrain *terrain, const Ray *ray,
                    const Hit *hit, float footprint) {
    *surface = (Surface){.bsdf.view = vec3_scale(ray->direction, -1),
                         .position = point_along(ray->origin, ray->direction, hit->distance)};
    if (hit->kind == HIT_PLANT)
        on_plant(surface, ray, hit, footprint);
    else if (hit->kind == HIT_GROUND)
        on_ground(surface, ground, hit->ground, footprint);
    else
        on_water(surface, ground, terrain, hit->water, footprint);
}

void surface_launch(const Surface *surface, Vec3 direction, Ray *ray) {
    bool passes_through =
        rgb_max(surface->bsdf.transmitted) > 0 && vec3_dot(direction, surface->face) < 0;
    ray->origin =
        point_along(surface->position, surface->face, passes_through ? -CLEARANCE : CLEARANCE);
    ray->direction = direction;
    ray->ground_drop = surface->ground_drop;
    ray->home = surface->home;
    if (!surface->far)
        return;
    ray->home.escape = escape_toward(&surface->far->levels[surface->home.level].escapes,
                                     surface->bsdf.view, direction);
    ray->home.escape.extra += surface->burial;
}
