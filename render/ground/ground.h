// How the land's surface looks, and the hills that carry it on past its edge.
#pragma once

#include "config/ground.h"
#include "sim/forest.h"

typedef struct Ground Ground;

// The forest may be NULL. `scene` and `land` must outlive the ground.
Ground *ground_create(const Scene *scene, Land *land, const Forest *forest, Report *report);
void ground_destroy(Ground *ground);

typedef struct GroundLook {
    Rgb color;   // diffuse albedo, 0 to 1
    Vec3 normal; // unit, with bumps
} GroundLook;

// Any thread. The average over a spot `footprint` metres wide: the wider, the cheaper.
GroundLook ground_look(const Ground *ground, Point at, Vec3 smooth_normal, float footprint);

// NULL, or coarse land around the real one, with its south-west corner at *origin in local metres.
// Only what lies outside the real land's rectangle is meant to be seen.
const Terrain *ground_surround(const Ground *ground, Point *origin);
