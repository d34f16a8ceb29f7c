// What a ray has hit, ready to be lit, and the rays that leave it.
#pragma once

#include "render/ground/ground.h"
#include "render/surface/bsdf.h"
#include "render/trace/plant.h"

typedef struct Surface {
    Bsdf bsdf;
    Point position;
    Vec3 face; // the true normal; zero in a far form
    Home home;
    const FarForm *far; // when it lies in one
    float burial;       // more optical depth around it there

    float ground_drop;
    float water_roughness;
    int seen; // as in SampleResult
} Surface;

// The hit must outlive the surface and its rays. `footprint` is the width that the ray stands for
// at the hit, metres. A NULL ground is plain grey.
void surface_at_hit(Surface *surface, const Ground *ground, const Terrain *terrain, const Ray *ray,
                    const Hit *hit, float footprint);

// Sets the ray's origin, direction, home and ground drop.
void surface_launch(const Surface *surface, Vec3 direction, Ray *ray);
