#include "render/far/trial_stand.h"

#include <string.h>

enum { MOST_TILES_ACROSS = 16 };

// The stand is this many of its plants' heights across, so that a low view stays inside it.
#define HEIGHTS_ACROSS 20

static void plant_stand(TrialStand *trial, const Stand *real, size_t species) {
    ForestLayer *layers =
        arena_copy(trial->arena, real->forest->layers, real->forest->layer_count, sizeof *layers);
    ForestLayer *layer = &layers[real->layer];
    layer->columns = layer->rows =
        (int)minf(HEIGHTS_ACROSS * real->tallest / layer->tile_set.size + 1, MOST_TILES_ACROSS);
    size_t tiles = forest_tile_count(layer), sites = layer->tile_set.tiles[0].site_count;
    layer->tiling = ARENA_NEW(trial->arena, uint8_t, tiles);
    layer->first_site = ARENA_NEW(trial->arena, uint64_t, tiles + 1);
    for (size_t tile = 0; tile <= tiles; tile++)
        layer->first_site[tile] = tile * sites;
    layer->species = ARENA_NEW(trial->arena, uint8_t, tiles * sites);
    memset(layer->species, (int)species + 1, tiles * sites);
    layer->sizes = NULL;
    layer->has_sizes = false;
    trial->forest = *real->forest;
    trial->forest.layers = layers;
    trial->ground = terrain_level((double)layer->columns * layer->tile_set.size);
}

TrialStand *trial_stand_create(RTCDevice device, const Stand *real, size_t species,
                               Report *report) {
    TrialStand *trial = NEW(TrialStand, 1);
    trial->arena = arena_create();
    trial->species = species;
    plant_stand(trial, real, species);
    stand_init(&trial->stand, &trial->forest, real->layer, &trial->ground, real->flora,
               real->forms);
    World *world = &trial->world;
    world->land = rtcNewScene(device);
    height_field_init(&world->fields[0], &trial->ground, (Point){0}, (Rectangle){0});
    height_field_attach(&world->fields[0], device, world->land, 0);
    bool is_placed = stand_place_tiles(&trial->stand, (Point){0}, report);
    stand_attach(&trial->stand, device, world->land, 1);
    if (is_placed && embree_commit(device, world->land, report))
        return trial;
    trial_stand_destroy(trial);
    return NULL;
}

void trial_stand_destroy(TrialStand *trial) {
    rtcReleaseScene(trial->world.land);
    height_field_free(&trial->world.fields[0]);
    stand_free(&trial->stand);
    arena_destroy(trial->arena);
    free(trial);
}

static bool meet_plant(const TrialStand *trial, TrialLook *look) {
    if (!world_intersect(&trial->world, &look->ray, &look->hit) || look->hit.kind != HIT_PLANT)
        return false;
    // With a pixel as wide as those that get far forms, in which normal maps are flat.
    surface_at_hit(&look->surface, NULL, &trial->ground, &look->ray, &look->hit,
                   0.1F * trial->stand.tallest);
    return true;
}

bool trial_stand_look(const TrialStand *trial, int level, int view, uint32_t index,
                      TrialLook *look) {
    look->sampler = sampler_start(hash_join(trial->species, (uint64_t)view), index);
    Vec2 spot = sampler_2d(&look->sampler);
    look->azimuth = 2 * PI_F * sampler_1d(&look->sampler);
    Vec3 toward_viewer = trial_direction(ESCAPE_VIEW_Z(view), look->azimuth);
    double width = trial->ground.width, top = trial->stand.tallest;
    Point aim = {width * (0.3 + 0.4 * spot.x), width * (0.3 + 0.4 * spot.y), 0.5 * top};
    look->ray =
        (Ray){point_along(aim, toward_viewer, top / toward_viewer.z), vec3_scale(toward_viewer, -1),
              .forced_level = level + 1, .sampler = look->sampler};
    return meet_plant(trial, look);
}

bool trial_stand_bounce(const TrialStand *trial, const TrialLook *look, Vec3 direction,
                        TrialLook *next) {
    next->sampler = look->sampler;
    next->ray = look->ray;
    next->ray.sampler.seed = sampler_next_seed(&next->sampler);
    surface_launch(&look->surface, direction, &next->ray);
    return meet_plant(trial, next);
}
