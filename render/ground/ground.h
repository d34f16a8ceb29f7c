// How the land's surface looks, and the hills that carry it on past its edge.
#pragma once

#include "config/ground.h"
#include "render/trace/query.h"
#include "sim/forest.h"

typedef struct Ground Ground;

// The forest may be NULL, and so may `forms`, which has one for each species. `scene`, `land` and
// the forms must outlive the ground.
Ground *ground_create(const Scene *scene, Land *land, const Forest *forest, PlantForm *const *forms,
                      Report *report);
void ground_destroy(Ground *ground);

typedef struct GroundLook {
    Rgb color;   // diffuse albedo, 0 to 1
    Vec3 normal; // unit, with bumps
} GroundLook;

// Any thread. The average over a spot `footprint` metres wide: the wider, the cheaper.
GroundLook ground_look(const Ground *ground, Point at, Vec3 smooth_normal, float footprint);

// The share of the ground about a spot that is under crowns. It is known to a scene with covers, a
// surround, haze or mist, and is 0 in others.
float ground_canopy(const Ground *ground, double x, double y);

// NULL, or coarse land around the real one, with its south-west corner at *origin in local metres.
// Only what lies outside the real land's rectangle is meant to be seen.
const Terrain *ground_surround(const Ground *ground, Point *origin);
