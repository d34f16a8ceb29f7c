#include "render/far/trial_stand.h"

#include "base/parallel.h"
#include "render/surface/surface.h"

#include <string.h>

// Rays for each view of the table. Far forms need fewer, since each ray tells more there.
enum { EXACT_PROBES = 16384, FAR_PROBES = 6144, DEPTH_CLASSES = 24, MOST_TILES_ACROSS = 16 };

// The stand is this many of its plants' heights across, so that a low view stays inside it.
#define HEIGHTS_ACROSS 20

typedef struct Trial {
    World world;
    Forest forest;
    Terrain ground;
    Stand stand;
    Arena *arena;
    size_t species;
    int effort; // the share of the probes that it skips, as a shift
} Trial;

// The light that one entry of the table found, by the depth that it crossed in the plant hit.
typedef struct Found {
    double light[DEPTH_CLASSES], depth[DEPTH_CLASSES]; // the depths are weighted by the light
} Found;

typedef Found FoundInView[ESCAPE_RISES][ESCAPE_TURNS];

static void plant_stand(Trial *trial, const Stand *real, size_t species) {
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
    double side = (double)layer->columns * layer->tile_set.size;
    trial->ground = (Terrain){.columns = 1,
                              .rows = 1,
                              .cell_x = side,
                              .cell_y = side,
                              .width = side,
                              .depth = side,
                              .heights = ARENA_NEW(trial->arena, float, 1)};
}

static Vec3 direction_at(float z, float azimuth) {
    float level = sqrtf(1 - z * z);
    return vec3(level * cosf(azimuth), level * sinf(azimuth), z);
}

static Vec3 light_of_entry(int rise, int turn, float azimuth, float side) {
    return direction_at(ESCAPE_LIGHT_Z(rise), azimuth + side * 2 * asinf(ESCAPE_TURN(turn)));
}

static void add_light(Found *found, float light, float depth) {
    int class = mini((int)(9 * sqrtf(depth)), DEPTH_CLASSES - 1);
    found->light[class] += light;
    found->depth[class] += light * depth;
}

static void probe(const Trial *trial, int level, int view, uint32_t index, FoundInView *found) {
    Sampler sampler = sampler_start(hash_join(trial->species, (uint64_t)view), index);
    Vec2 spot = sampler_2d(&sampler);
    float azimuth = 2 * PI_F * sampler_1d(&sampler), side = index & 4 ? 1 : -1;
    Vec3 toward_viewer = direction_at(ESCAPE_VIEW_Z(view), azimuth);
    double width = trial->ground.width, top = trial->stand.tallest;
    Point aim = {width * (0.3 + 0.4 * spot.x), width * (0.3 + 0.4 * spot.y), 0.5 * top};
    Ray ray = {point_along(aim, toward_viewer, top / toward_viewer.z),
               vec3_scale(toward_viewer, -1), .forced_level = level + 1, .sampler = sampler};
    Hit hit;
    if (!world_intersect(&trial->world, &ray, &hit) || hit.kind != HIT_PLANT)
        return;
    Surface surface;
    surface_at_hit(&surface, NULL, &trial->ground, &ray, &hit, 0.02F * (float)top);
    // One turn for each rise: more hits tell more than more lights on one.
    for (int rise = 0; rise < ESCAPE_RISES; rise++) {
        int turn =
            (int)((index + (uint32_t)rise + hash_mix32(index / ESCAPE_TURNS)) % ESCAPE_TURNS);
        Vec3 toward_light = light_of_entry(rise, turn, azimuth, side);
        float light = rgb_luminance(bsdf_value(&surface.bsdf, toward_light)), depth = 0;
        if (!(light > 0))
            continue;
        surface_launch(&surface, toward_light, &ray);
        ray.home.escape = (Escape){0, 0};
        ray.sampler.seed = sampler_next_seed(&sampler);
        light *= world_transmittance(&trial->world, &ray);
        if (surface.far && light > 0)
            depth =
                far_form_depth(surface.far, level, plant_point_from_world(&hit.plant, ray.origin),
                               plant_from_world(&hit.plant, toward_light), INFINITY);
        add_light(&(*found)[rise][turn], light, depth);
    }
}

static double light_under(const Found *found, Escape escape) {
    double sum = 0;
    for (int i = 0; i < DEPTH_CLASSES; i++)
        if (found->light[i] > 0)
            sum += found->light[i] *
                   expf(-escape_depth(escape, (float)(found->depth[i] / found->light[i])));
    return sum;
}

static float solve_darkness(const Found *found, double wanted, Vec3 view, Vec3 light) {
    float low = -1, high = 2;
    for (int step = 0; step < 12 && wanted > 0; step++) {
        float middle = (low + high) / 2;
        *(light_under(found, escape_by_darkness(middle, view, light)) > wanted ? &low : &high) =
            middle;
    }
    return wanted > 0 ? (low + high) / 2 : 0;
}

typedef struct Fitting {
    const Trial *trial;
    EscapeTable tables[FAR_LEVELS];
} Fitting;

static void fit_views(void *user, size_t begin, size_t end, int worker) {
    (void)worker;
    Fitting *fitting = user;
    const Trial *trial = fitting->trial;
    for (int view = (int)begin; view < (int)end; view++) {
        FoundInView truth = {0};
        for (uint32_t index = 0; index < (uint32_t)EXACT_PROBES >> trial->effort; index++)
            probe(trial, LEVEL_EXACT, view, index, &truth);
        for (int level = 0; level < FAR_LEVELS; level++) {
            FoundInView found = {0};
            for (uint32_t index = 0; index < (uint32_t)FAR_PROBES >> trial->effort; index++)
                probe(trial, level, view, index, &found);
            for (int rise = 0; rise < ESCAPE_RISES; rise++)
                for (int turn = 0; turn < ESCAPE_TURNS; turn++)
                    fitting->tables[level].darkness[view][rise][turn] = solve_darkness(
                        &found[rise][turn], truth[rise][turn].light[0] * FAR_PROBES / EXACT_PROBES,
                        direction_at(ESCAPE_VIEW_Z(view), 0), light_of_entry(rise, turn, 0, 1));
        }
    }
}

bool trial_stand_fit(const World *world, const Stand *stand, size_t species, Report *report) {
    Trial *trial = NEW(Trial, 1);
    trial->arena = arena_create();
    trial->species = species;
    // Layers under the first are seen from afar only through gaps.
    trial->effort = stand->layer ? 2 : 0;
    plant_stand(trial, stand, species);
    stand_init(&trial->stand, &trial->forest, stand->layer, &trial->ground, stand->flora,
               stand->forms);
    World *level = &trial->world;
    level->land = rtcNewScene(world->device);
    height_field_init(&level->fields[0], &trial->ground, (Point){0}, (Rectangle){0});
    height_field_attach(&level->fields[0], world->device, level->land, 0);
    bool is_ready = stand_place_tiles(&trial->stand, (Point){0}, report);
    stand_attach(&trial->stand, world->device, level->land, 1);
    is_ready = is_ready && embree_commit(world->device, level->land, report);

    Fitting fitting = {trial};
    if (is_ready)
        parallel_for(ESCAPE_VIEWS, 1, fit_views, &fitting);
    const FloraSpecies *kind = &stand->flora->species[species];
    for (uint32_t i = 0; i < flora_variant_count(kind); i++)
        for (int at = 0; stand->forms[species][i].far && at < FAR_LEVELS; at++)
            stand->forms[species][i].far->levels[at].escapes = fitting.tables[at];

    rtcReleaseScene(level->land);
    height_field_free(&level->fields[0]);
    stand_free(&trial->stand);
    arena_destroy(trial->arena);
    free(trial);
    return is_ready;
}
