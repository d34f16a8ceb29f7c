// The land and its plants, ready to trace. Built once, and shared by all frames and threads.
#pragma once

#include "render/camera/camera.h"
#include "sim/forest.h"
#include "sim/plant/flora.h"

typedef struct World World;

// All four inputs must outlive the world.
World *world_create(const Scene *scene, Land *land, const Forest *forest, const Flora *flora,
                    Report *report);
void world_destroy(World *world);

// Another forest and ground on the same land, with the same flora and tile sets. The plants' forms
// are kept, which are most of a world's cost. Bad input leaves the world as it was; after a failed
// run it can only be destroyed.
bool world_replant(World *world, const Scene *scene, Land *land, const Forest *forest,
                   Report *report);

// Makes what this camera needs at this detail, if it is not there yet: far forms of plants, and
// the nearby tiles of on-demand layers. Call it before each frame, while no ray is being traced.
// The pixels of a frame do not depend on which frames were prepared before it.
bool world_prepare(World *world, const Camera *camera, Detail detail, Report *report);

// What a world would take, with its flora, over a forest with this many stored sites.
double world_estimate_bytes(const Flora *flora, double sites);

// The height of the tallest plant, metres.
float world_canopy_height(const World *world);
