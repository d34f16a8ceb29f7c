#include "render/light/meter.h"

#include "render/trace/world_parts.h"
#include "sim/placement.h"

enum { PROBES = 16 };
// The sky is kept this many times darker than the level.
#define SKY_HEADROOM 2.4F
// Against the light, the land keeps this share of the stops that the sky would take from it.
#define LAND_SHARE 0.3F
// The tilt toward the sun that some of any landscape has, as a sine.
#define USUAL_TILT 0.25F
// Under a closed canopy the exposure opens by this many stops.
#define CANOPY_STOPS 2.0F
// Metres around the camera within which crowns count. It is many crowns wide, so that the exposure
// of a walk changes slowly, and only where the forest does.
#define CANOPY_REACH 35.0F

static bool probe_ray(const Camera *camera, int column, int row, CameraRay *ray) {
    double across = (column + 0.5) / PROBES, down = (row + 0.5) / PROBES;
    if (!camera->moves)
        return camera_ray(camera, across * camera->width, down * camera->height, (Vec2){0}, ray);
    *ray = (CameraRay){camera->position, vec3_from_compass(360 * across, 20 - 50 * down)};
    return true;
}

// A mean of logarithms, which the glare around the sun sways little. It falls to 0 as the sky
// leaves the view.
static float sky_in_view(const Lighting *lighting, const Camera *camera) {
    float logarithms = 0, share = 0;
    for (int i = 0; i < PROBES * PROBES; i++) {
        CameraRay ray;
        if (!probe_ray(camera, i % PROBES, i / PROBES, &ray) || ray.direction.z <= 0)
            continue;
        float weight = smoothstepf(0, 0.06F, ray.direction.z) / (PROBES * PROBES);
        Rgb sky = lighting_open_sky(lighting, ray.direction);
        logarithms += weight * logf(rgb_luminance(sky) + 1e-20F);
        share += weight;
    }
    return share > 0 ? expf(logarithms / share) * minf(2.5F * sqrtf(share), 1) : 0;
}

// The area of one tile's crowns over `eye`, each weighted by how near it is and how far above.
static float crowns_over(const Stand *stand, size_t tile, Point eye) {
    const ForestLayer *layer = &stand->forest->layers[stand->layer];
    TilePlants plants = forest_tile(stand->forest, stand->layer, tile, NULL);
    uint64_t key = placement_tile_key(layer, tile);
    float area = 0;
    for (uint32_t i = 0; i < plants.tile->site_count; i++) {
        double x = plants.west + plants.tile->sites[i].x,
               y = plants.south + plants.tile->sites[i].y;
        float away = (float)hypot(x - eye.x, y - eye.y) / CANOPY_REACH;
        if (away >= 1 || plants.species[i] == NO_PLANT)
            continue;
        const FloraSpecies *species = &stand->flora->species[plants.species[i] - 1];
        Placement placement = placement_of(species, &plants, key, i);
        const Model *model = species->variants[placement.variant].model;
        float radius = placement.scale * model->crown_radius,
              height = placement.scale * model->height;
        float below = terrain_height(stand->terrain, x, y) + height - (float)eye.z;
        // Over the disc, this weight has a mean of a third.
        float nearness = (1 - away * away) * (1 - away * away);
        if (below > 0 && height > 0)
            area += 3 * nearness * PI_F * radius * radius * smoothstepf(0.1F, 0.7F, below / height);
    }
    return area;
}

// From 0 in the open, at a forest's edge or above it, to 1 under a closed canopy.
static float shade_of_crowns(const World *world, Point eye) {
    const Stand *stand = world->stands;
    if (!world->stand_count || stand_is_on_demand(stand))
        return 0;
    const ForestLayer *layer = &stand->forest->layers[stand->layer];
    double size = layer->tile_set.size;
    float area = 0;
    int first_column = (int)fmin(fmax((eye.x - CANOPY_REACH) / size, 0), layer->columns);
    int first_row = (int)fmin(fmax((eye.y - CANOPY_REACH) / size, 0), layer->rows);
    for (int row = first_row; row < layer->rows && row * size < eye.y + CANOPY_REACH; row++)
        for (int column = first_column;
             column < layer->columns && column * size < eye.x + CANOPY_REACH; column++)
            area += crowns_over(stand, (size_t)row * (size_t)layer->columns + (size_t)column, eye);
    return smoothstepf(0.55F, 1.3F, area / (PI_F * CANOPY_REACH * CANOPY_REACH));
}

float meter_level(const Lighting *lighting, const World *world, const Camera *camera) {
    float land = hypotf(lighting_level(lighting), USUAL_TILT * lighting_sun_level(lighting));
    float with_sky = hypotf(land, SKY_HEADROOM * sky_in_view(lighting, camera));
    return powf(land, LAND_SHARE) * powf(with_sky, 1 - LAND_SHARE) *
           exp2f(-CANOPY_STOPS * shade_of_crowns(world, camera->position));
}
