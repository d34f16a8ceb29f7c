#include "render/sketch.h"

#include "base/parallel.h"
#include "render/light/shade_map.h"
#include "render/surface/surface.h"
#include "render/trace/world_parts.h"

// Voxels may be this many pixels wide, and this many metres however near they are.
#define VOXEL_PIXELS 7.0F
#define VOXEL_METRES 0.25F
// The share of what earlier pictures taught that each new one keeps.
#define MEMORY_KEPT 0.7F

enum { TILE = 8, PROBE_COLUMNS = 32, PROBE_ROWS = 18, PROBES = PROBE_COLUMNS * PROBE_ROWS };
enum { OF_PLANTS, OF_GROUND, OF_NEITHER };

typedef struct Probe {
    int traced_kind, guessed_kind;
    Rgb traced, guessed; // without the air's glow
} Probe;

typedef struct Sketch {
    const Shot *shot;
    World world; // a shallow copy, without the layers around the viewer
    ShadeMap hills;
    Vec3 sun;
    Rgb sky; // its mean radiance, as level ground sees it
    Rgb gains[OF_NEITHER + 1];
    Probe probes[PROBES];
    Rgb *radiance;
} Sketch;

// What changes slowly, and so is shared by neighbouring pixels.
typedef struct Nearby {
    float distance; // at which the next two were found; 0 for not yet
    AirPath air;
    Rgb sunlight;
    bool has_backdrop;
    Rgb backdrop;
} Nearby;

typedef struct Guess {
    int kind;
    Rgb light, glow; // from the surface, and from the air before it
} Guess;

static Ray coarse_ray(const CameraRay *view, uint32_t seed) {
    return (Ray){view->origin, view->direction, VOXEL_METRES + view->width * VOXEL_PIXELS,
                 view->spread * VOXEL_PIXELS, .sampler = sampler_start(hash_mix32(seed), 0)};
}

// A crown is lit on its top and on its sunny side; the lower the sun, the less far down.
static Rgb light_on_plant(const Sketch *sketch, const Surface *surface, const Plant *plant,
                          Rgb sunlight) {
    const Model *model = plant->form->model;
    Point at = surface->position;
    float per_radius = 1 / (model->crown_radius * plant->scale);
    float up = clampf((float)(at.z - plant->base.z) / (model->height * plant->scale), 0, 1);
    Vec3 outward =
        vec3_unit(vec3((float)(at.x - plant->base.x) * per_radius,
                       (float)(at.y - plant->base.y) * per_radius, 0.01F + 0.45F * up * up));
    float depth = 0.6F - 0.7F * sketch->sun.z;
    float sunny = smoothstepf(-0.45F, 0.9F, vec3_dot(outward, sketch->sun)) *
                  smoothstepf(depth, depth + 0.65F, up);
    if (sketch->hills.tops)
        sunny *= shade_map_light(&sketch->hills, vec3((float)at.x, (float)at.y, (float)at.z));
    const Bsdf *bsdf = &surface->bsdf;
    Rgb albedo = rgb_add(bsdf->reflected, bsdf->transmitted);
    return rgb_add(rgb_scale(rgb_mul(bsdf_value(bsdf, sketch->sun), sunlight), 0.85F * sunny),
                   rgb_scale(rgb_mul(albedo, sketch->sky), 0.08F + 0.42F * up * up));
}

// Only a ray can tell a meadow from a forest's floor.
static Rgb light_on_ground(const Sketch *sketch, const Surface *surface, const Ray *ray,
                           Rgb sunlight) {
    bool has_sun = sketch->sun.z > 0 && rgb_max(sunlight) > 0;
    Ray shadow = {.width = 1e3F, .sampler = ray->sampler};
    surface_launch(surface, has_sun ? sketch->sun : vec3(0, 0, 1), &shadow);
    float open = world_transmittance(&sketch->world, &shadow);
    return rgb_add(rgb_scale(rgb_mul(bsdf_value(&surface->bsdf, sketch->sun), sunlight), open),
                   rgb_scale(rgb_mul(surface->bsdf.reflected, sketch->sky), 0.4F + 0.5F * open));
}

static Rgb with_mirrored_sky(const Sketch *sketch, const Surface *surface, Rgb from_below) {
    Vec3 view = surface->bsdf.view;
    float slant = 1 - maxf(vec3_dot(view, surface->bsdf.normal), 0.1F), squared = slant * slant;
    Rgb sky = lighting_open_sky(sketch->shot->lighting,
                                vec3_unit(vec3(-view.x, -view.y, fabsf(view.z) + 0.05F)));
    return rgb_lerp(from_below, sky, lerpf(0.02F, 1, squared * squared * slant));
}

static Rgb backdrop_near(const Lighting *lighting, const Ray *ray, Nearby *nearby) {
    if (!nearby->has_backdrop)
        nearby->backdrop = lighting_backdrop(lighting, ray->origin, ray->direction).sky;
    nearby->has_backdrop = true;
    return rgb_add(nearby->backdrop,
                   lighting_sun(lighting, (float)ray->origin.z, ray->direction).radiance);
}

static Guess guess_pixel(const Sketch *sketch, int x, int y, Nearby *nearby) {
    const Lighting *lighting = sketch->shot->lighting;
    CameraRay view;
    if (!camera_ray(&sketch->shot->camera, x + 0.5, y + 0.5, (Vec2){0, 0}, &view))
        return (Guess){OF_NEITHER};
    Ray ray = coarse_ray(&view, (uint32_t)y << 16 | (uint32_t)x);
    Hit hit;
    if (!world_intersect(&sketch->world, &ray, &hit))
        return (Guess){OF_NEITHER, .glow = backdrop_near(lighting, &ray, nearby)};
    float distance = (float)hit.distance;
    Surface surface;
    surface_at_hit(&surface, sketch->world.ground, sketch->world.terrain, &ray, &hit,
                   2 * (view.width + view.spread * distance));
    if (nearby->distance == 0 || fabsf(distance - nearby->distance) > 25 + 0.04F * distance) {
        nearby->distance = distance;
        nearby->air = lighting_air(lighting, ray.origin, ray.direction, distance);
        nearby->sunlight =
            lighting_sample_sun(lighting, (float)surface.position.z, (Vec2){0, 0}).weight;
    }
    Guess guess = {hit.kind == HIT_PLANT ? OF_PLANTS : OF_GROUND, .glow = nearby->air.glow};
    guess.light = hit.kind == HIT_PLANT
                      ? light_on_plant(sketch, &surface, &hit.plant, nearby->sunlight)
                      : light_on_ground(sketch, &surface, &ray, nearby->sunlight);
    if (hit.kind == HIT_WATER)
        guess = (Guess){OF_NEITHER, with_mirrored_sky(sketch, &surface, guess.light), guess.glow};
    guess.light = rgb_mul(guess.light, nearby->air.transmittance);
    return guess;
}

static void take_probes(void *user, size_t begin, size_t end, int worker) {
    (void)worker;
    Sketch *sketch = user;
    Shot shot = *sketch->shot;
    shot.world = &sketch->world;
    shot.detail = DETAIL_AUTO;
    shot.coarseness = VOXEL_PIXELS;
    for (size_t i = begin; i < end; i++) {
        int column = (int)i % PROBE_COLUMNS, row = (int)i / PROBE_COLUMNS;
        PixelSample sample = {(2 * column + 1) * shot.camera.width / (2 * PROBE_COLUMNS),
                              (2 * row + 1) * shot.camera.height / (2 * PROBE_ROWS)};
        Guess guess = guess_pixel(sketch, sample.x, sample.y, &(Nearby){0});
        SampleResult result;
        shot_trace(&shot, &sample, 1, &result);
        CameraRay view;
        camera_ray(&shot.camera, sample.x + 0.5, sample.y + 0.5, (Vec2){0, 0}, &view);
        int kind = result.seen >= 0             ? OF_PLANTS
                   : result.seen == SEEN_GROUND ? OF_GROUND
                                                : OF_NEITHER;
        Rgb glow = lighting_air(shot.lighting, view.origin, view.direction, result.depth).glow;
        sketch->probes[i] =
            (Probe){kind, guess.kind, rgb_add(result.radiance, rgb_scale(glow, -1)), guess.light};
    }
}

// With little to go by, the guess stands.
static float gain_from(float traced, float guessed) {
    const float doubt = 0.1F;
    return clampf((traced + doubt) / (guessed + doubt), 0.25F, 4);
}

static void find_gains(Sketch *sketch, SketchMemory *memory) {
    parallel_for(PROBES, PROBE_COLUMNS, take_probes, sketch);
    float per_level = 1 / maxf(lighting_level(sketch->shot->lighting), 1e-20F);
    for (int kind = 0; kind < OF_NEITHER; kind++) {
        Rgb traced = rgb_scale(memory->traced[kind], MEMORY_KEPT);
        Rgb guessed = rgb_scale(memory->guessed[kind], MEMORY_KEPT);
        for (const Probe *probe = sketch->probes; probe < sketch->probes + PROBES; probe++) {
            if (probe->traced_kind == kind)
                traced = rgb_add(traced, rgb_scale(probe->traced, per_level));
            if (probe->guessed_kind == kind)
                guessed = rgb_add(guessed, rgb_scale(probe->guessed, per_level));
        }
        memory->traced[kind] = traced;
        memory->guessed[kind] = guessed;
        sketch->gains[kind] = rgb(gain_from(traced.r, guessed.r), gain_from(traced.g, guessed.g),
                                  gain_from(traced.b, guessed.b));
    }
    sketch->gains[OF_NEITHER] = rgb_grey(1);
}

static int tiles_in(int pixels) {
    return (pixels + TILE - 1) / TILE;
}

static void draw_tiles(void *user, size_t begin, size_t end, int worker) {
    (void)worker;
    const Sketch *sketch = user;
    int width = sketch->shot->camera.width, height = sketch->shot->camera.height;
    for (int tile = (int)begin; tile < (int)end; tile++) {
        int left = tile % tiles_in(width) * TILE, top = tile / tiles_in(width) * TILE;
        Nearby nearby = {0};
        for (int y = top; y < mini(top + TILE, height); y++)
            for (int x = left; x < mini(left + TILE, width); x++) {
                // The sky changes quickest from row to row.
                nearby.has_backdrop &= x % (TILE / 2) != 0;
                Guess guess = guess_pixel(sketch, x, y, &nearby);
                sketch->radiance[y * width + x] =
                    rgb_add(guess.glow, rgb_mul(guess.light, sketch->gains[guess.kind]));
            }
    }
}

static Rgb mean_sky(const Lighting *lighting) {
    enum { DIRECTIONS = 64 };
    Rgb sum = {0};
    for (int i = 0; i < DIRECTIONS; i++) {
        double elevation = DEGREES(asin(sqrt((i + 0.5) / DIRECTIONS)));
        sum = rgb_add(sum, lighting_open_sky(lighting, vec3_from_compass(137.5 * i, elevation)));
    }
    return rgb_scale(sum, 1.0F / DIRECTIONS);
}

void sketch_draw(const Shot *shot, SketchMemory *memory, Rgb *radiance) {
    Sketch *sketch = NEW(Sketch, 1);
    sketch->shot = shot;
    sketch->world = *shot->world;
    sketch->world.nearby = NULL;
    sketch->sun = lighting_sample_sun(shot->lighting, 0, (Vec2){0, 0}).direction;
    sketch->hills = shade_map_create(shot->world->terrain, sketch->sun);
    sketch->sky = mean_sky(shot->lighting);
    sketch->radiance = radiance;
    find_gains(sketch, memory);
    parallel_for((size_t)tiles_in(shot->camera.width) * tiles_in(shot->camera.height), 4,
                 draw_tiles, sketch);
    free(sketch->hills.tops);
    free(sketch);
}

Sighting sketch_pick(const Shot *shot, double x, double y) {
    CameraRay view;
    Hit hit;
    if (!camera_ray(&shot->camera, x, y, (Vec2){0, 0}, &view) ||
        !world_intersect(shot->world, &(Ray){view.origin, view.direction}, &hit))
        return (Sighting){SEEN_SKY};
    if (hit.kind == HIT_PLANT)
        return (Sighting){hit.plant.form->species, hit.plant.base};
    return (Sighting){hit.kind == HIT_WATER ? SEEN_WATER : SEEN_GROUND,
                      point_along(view.origin, view.direction, hit.distance)};
}
