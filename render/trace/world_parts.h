// The inside of a World, and the two questions that a path asks of it.
#pragma once

#include "render/ground/ground.h"
#include "render/surface/foliage.h"
#include "render/trace/height_field.h"
#include "render/trace/stand.h"
#include "render/world.h"

struct World {
    RTCDevice device;
    RTCScene land;   // the ground and the stored layers' tiles
    RTCScene nearby; // NULL, or the tiles of on-demand layers around `viewer`
    Point viewer;
    const Terrain *terrain;
    Ground *ground;
    HeightField fields[2]; // the land, and what surrounds it
    const Water *waters;
    size_t water_count;
    PartScenes *parts;
    ARRAY(PlantForm) forms;
    PlantForm *forms_by_species[MAX_SPECIES];
    FoliageLook foliage[MAX_SPECIES];
    bool has_far_forms;
    bool is_gathered; // into huge pages
    Stand *stands;
    size_t stand_count;
    const Flora *flora;
    Plant lone; // of a portrait; otherwise it has no form
};

// One plant at `base` on bare ground. All inputs must outlive the world.
World *world_create_lone(const Model *model, const FoliageConfig *foliage, const Terrain *terrain,
                         Point base, Report *report);

// The nearest thing along the ray; false for the sky.
bool world_intersect(const World *world, const Ray *ray, Hit *hit);
// The share of the light from the ray's far end that gets through.
float world_transmittance(const World *world, const Ray *ray);
