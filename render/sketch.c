#include "render/sketch.h"

#include "base/parallel.h"
#include "render/light/shade_map.h"
#include "render/surface/surface.h"
#include "render/trace/world_parts.h"

// Voxels may be this many pixels wide, and this many metres however near they are.
#define VOXEL_PIXELS 7.0F
#define VOXEL_METRES 0.25F
// Scouts whose distances differ by this factor have an outline between them.
#define OUTLINE 1.25F
// The share of what earlier pictures taught that each new one keeps.
#define MEMORY_KEPT 0.7F

enum { TILE = 4, PROBE_COLUMNS = 32, PROBE_ROWS = 18, PROBES = PROBE_COLUMNS * PROBE_ROWS };
enum { OF_PLANTS, OF_GROUND, OF_NEITHER };

typedef struct Probe {
    int traced_kind, guessed_kind;
    Rgb traced, guessed; // without the air's glow
} Probe;

// The light at some distance, which changes slowly, and so is shared by neighbouring pixels.
typedef struct Nearby {
    float distance; // 0 for not yet found
    Rgb transmittance, glow, sunlight;
} Nearby;

typedef struct Guess {
    int kind;
    Rgb light, glow; // from the surface, and from the air before it
} Guess;

// A pixel in an even row and column, whose ray searches the whole world.
typedef struct Scout {
    Plant plant; // has no form if it met none
    float distance;
    Nearby nearby;
    Rgb radiance;
} Scout;

typedef struct Sketch {
    const Shot *shot;
    World world; // a shallow copy, without the layers around the viewer
    ShadeMap hills;
    Vec3 sun;
    Rgb sky; // its mean radiance, as level ground sees it
    Rgb gains[OF_NEITHER + 1];
    Probe probes[PROBES];
    int columns, rows; // of scouts
    Scout *scouts;
    Rgb *radiance;
} Sketch;

static bool aim_ray(const Sketch *sketch, int x, int y, Ray *ray) {
    CameraRay view;
    bool is_in_view = camera_ray(&sketch->shot->camera, x + 0.5, y + 0.5, (Vec2){0, 0}, &view);
    *ray = (Ray){view.origin, view.direction, VOXEL_METRES + view.width * VOXEL_PIXELS,
                 view.spread * VOXEL_PIXELS,
                 .sampler = sampler_start(hash_mix32((uint32_t)y << 16 | (uint32_t)x), 0)};
    return is_in_view;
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
                   rgb_scale(rgb_mul(albedo, sketch->sky), 0.14F + 0.36F * up * up));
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

// Metres.
static float pixel_at(const Ray *ray, float distance) {
    return (ray->width - VOXEL_METRES + ray->spread * distance) * (1 / VOXEL_PIXELS);
}

static Surface surface_of(const Sketch *sketch, const Ray *ray, const Hit *hit) {
    Surface surface;
    surface_at_hit(&surface, sketch->world.ground, sketch->world.terrain, ray, hit,
                   2 * pixel_at(ray, (float)hit->distance));
    return surface;
}

static Rgb radiance_of(const Sketch *sketch, Guess guess) {
    return rgb_add(guess.glow, rgb_mul(guess.light, sketch->gains[guess.kind]));
}

static Guess guess_hit(const Sketch *sketch, const Ray *ray, const Hit *hit, const Nearby *nearby) {
    Surface surface = surface_of(sketch, ray, hit);
    Rgb light = hit->kind == HIT_PLANT
                    ? light_on_plant(sketch, &surface, &hit->plant, nearby->sunlight)
                    : light_on_ground(sketch, &surface, ray, nearby->sunlight);
    return (Guess){hit->kind == HIT_PLANT ? OF_PLANTS : OF_GROUND,
                   rgb_mul(light, nearby->transmittance), nearby->glow};
}

// Fills `hit` and `nearby`, unless that is close enough already. False for the sky.
static bool search(const Sketch *sketch, const Ray *ray, Hit *hit, Nearby *nearby) {
    const Lighting *lighting = sketch->shot->lighting;
    if (!world_intersect(&sketch->world, ray, hit))
        return false;
    float distance = (float)hit->distance;
    if (nearby->distance > 0 && fabsf(distance - nearby->distance) < 25 + 0.04F * distance)
        return true;
    AirPath air = lighting_air(lighting, ray->origin, ray->direction, distance, 0.5F);
    float altitude = (float)ray->origin.z + ray->direction.z * distance;
    *nearby = (Nearby){distance, air.transmittance, air.glow,
                       lighting_sample_sun(lighting, altitude, (Vec2){0, 0}).weight};
    return true;
}

static Guess guess_sky(const Sketch *sketch, const Ray *ray) {
    Backdrop backdrop =
        lighting_backdrop(sketch->shot->lighting, ray->origin, ray->direction, 0.5F);
    return (Guess){OF_NEITHER, .glow = rgb_add(backdrop.sky, backdrop.sun)};
}

// As a flat mirror.
static Guess guess_water(const Sketch *sketch, const Ray *ray, const Hit *hit,
                         const Nearby *nearby) {
    Surface surface = surface_of(sketch, ray, hit);
    Ray upward = *ray;
    upward.width += ray->spread * (float)hit->distance;
    surface_launch(&surface, vec3(ray->direction.x, ray->direction.y, -ray->direction.z), &upward);
    Hit far;
    Nearby there = {0};
    Rgb mirrored = radiance_of(sketch, search(sketch, &upward, &far, &there)
                                           ? guess_hit(sketch, &upward, &far, &there)
                                           : guess_sky(sketch, &upward));
    Rgb lit = rgb_add(sketch->sky, rgb_scale(nearby->sunlight, maxf(sketch->sun.z, 0) / PI_F));
    float slant = 1 - maxf(upward.direction.z, 0.06F), squared = slant * slant;
    Rgb light = rgb_lerp(rgb_mul(surface.bsdf.reflected, lit), mirrored,
                         lerpf(0.02F, 1, squared * squared * slant));
    return (Guess){OF_NEITHER, rgb_mul(light, nearby->transmittance), nearby->glow};
}

// Takes the scout's `nearby` as a start, and fills in all of it.
static Guess send_scout(const Sketch *sketch, int x, int y, Scout *scout) {
    Ray ray;
    Hit hit;
    Guess guess = {OF_NEITHER};
    *scout = (Scout){.distance = INFINITY, .nearby = scout->nearby};
    if (!aim_ray(sketch, x, y, &ray))
        return guess;
    if (search(sketch, &ray, &hit, &scout->nearby)) {
        guess =
            (hit.kind == HIT_WATER ? guess_water : guess_hit)(sketch, &ray, &hit, &scout->nearby);
        scout->distance = (float)hit.distance;
        if (hit.kind == HIT_PLANT)
            scout->plant = hit.plant;
    } else {
        guess = guess_sky(sketch, &ray);
    }
    scout->radiance = radiance_of(sketch, guess);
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
        Guess guess = send_scout(sketch, sample.x, sample.y, &(Scout){0});
        SampleResult result;
        shot_trace(&shot, &sample, 1, &result);
        CameraRay view;
        camera_ray(&shot.camera, sample.x + 0.5, sample.y + 0.5, (Vec2){0, 0}, &view);
        int kind = result.seen >= 0             ? OF_PLANTS
                   : result.seen == SEEN_GROUND ? OF_GROUND
                                                : OF_NEITHER;
        Rgb glow =
            lighting_air(shot.lighting, view.origin, view.direction, result.depth, 0.5F).glow;
        sketch->probes[i] =
            (Probe){kind, guess.kind, rgb_add(result.radiance, rgb_scale(glow, -1)), guess.light};
    }
}

// With little to go by, the guess stands.
static float gain_from(float traced, float guessed) {
    const float doubt = 0.03F;
    return clampf((traced + doubt) / (guessed + doubt), 0.25F, 4);
}

static void find_gains(Sketch *sketch, SketchMemory *memory) {
    for (int kind = 0; kind <= OF_NEITHER; kind++)
        sketch->gains[kind] = rgb_grey(1);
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
}

static int tiles_in(int pixels) {
    return (pixels + TILE - 1) / TILE;
}

static void send_scouts(void *user, size_t begin, size_t end, int worker) {
    (void)worker;
    const Sketch *sketch = user;
    int across = tiles_in(sketch->columns);
    for (int tile = (int)begin; tile < (int)end; tile++) {
        int left = tile % across * TILE, top = tile / across * TILE;
        Scout scout = {0};
        for (int row = top; row < mini(top + TILE, sketch->rows); row++)
            for (int column = left; column < mini(left + TILE, sketch->columns); column++) {
                send_scout(sketch, 2 * column, 2 * row, &scout);
                sketch->scouts[row * sketch->columns + column] = scout;
            }
    }
}

// A crown that is only a few pixels wide has no shape to find.
static bool is_worth_trying(const Scout *scout, const Ray *ray) {
    const Plant *plant = &scout->plant;
    return plant->form &&
           plant->form->model->crown_radius * plant->scale > pixel_at(ray, scout->distance);
}

// Tries the ray on the scouts' plants, nearest first, each as the only thing in `bare`. Gives the
// scout whose plant it meets, or NULL.
static const Scout *try_plants(const Scout **scouts, int count, const Ray *ray, World *bare,
                               Hit *hit) {
    for (int i = 0; i < count; i++) {
        for (int later = i + 1; later < count; later++)
            if (scouts[later]->distance < scouts[i]->distance) {
                const Scout *nearer = scouts[later];
                scouts[later] = scouts[i];
                scouts[i] = nearer;
            }
        bool is_new = true;
        for (int earlier = 0; earlier < i; earlier++)
            is_new &= scouts[earlier]->plant.id != scouts[i]->plant.id;
        bare->lone = scouts[i]->plant;
        if (is_new && is_worth_trying(scouts[i], ray) && world_intersect(bare, ray, hit))
            return scouts[i];
    }
    return NULL;
}

// Between two or four scouts. A ray that meets none of their plants searches the world if it is on
// an outline, and elsewhere takes the colour of the ground or the plants around it.
static Rgb fill_pixel(const Sketch *sketch, int x, int y, World *bare) {
    const Scout *scouts[4];
    int count = 0;
    float nearest = INFINITY, farthest = 0, weights = 0;
    Rgb mean = {0};
    for (int row = y / 2; row <= (y + 1) / 2; row++)
        for (int column = x / 2; column <= (x + 1) / 2; column++) {
            const Scout *scout = scouts[count++] = &sketch->scouts[row * sketch->columns + column];
            float weight = scout->plant.form ? 1 : 4;
            nearest = minf(nearest, scout->distance);
            farthest = maxf(farthest, scout->distance);
            mean = rgb_add(mean, rgb_scale(scout->radiance, weight));
            weights += weight;
        }
    Ray ray;
    Hit hit;
    if (count == 1 || isinf(nearest) || !aim_ray(sketch, x, y, &ray))
        return rgb_scale(mean, 1 / weights);
    const Scout *finder = try_plants(scouts, count, &ray, bare, &hit);
    if (finder)
        return radiance_of(sketch, guess_hit(sketch, &ray, &hit, &finder->nearby));
    if (farthest < OUTLINE * nearest + 50)
        return rgb_scale(mean, 1 / weights);
    Scout own = sketch->scouts[y / 2 * sketch->columns + x / 2];
    return radiance_of(sketch, send_scout(sketch, x, y, &own));
}

static void fill_rows(void *user, size_t begin, size_t end, int worker) {
    (void)worker;
    const Sketch *sketch = user;
    int width = sketch->shot->camera.width;
    World *bare = NEW(World, 1);
    for (int y = (int)begin; y < (int)end; y++)
        for (int x = 0; x < width; x++)
            sketch->radiance[y * width + x] = fill_pixel(sketch, x, y, bare);
    free(bare);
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
    sketch->columns = shot->camera.width / 2 + 1;
    sketch->rows = shot->camera.height / 2 + 1;
    sketch->scouts = NEW(Scout, (size_t)sketch->columns * sketch->rows);
    parallel_for((size_t)tiles_in(sketch->columns) * tiles_in(sketch->rows), 4, send_scouts,
                 sketch);
    parallel_for((size_t)shot->camera.height, 4, fill_rows, sketch);
    free(sketch->scouts);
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
