// A quick likeness of a shot, for a camera that moves. One pixel in four searches the world, with a
// ray that stops in a plant's far form; the others try the plants that their neighbours found.
// Light is guessed from a spot's place in its crown, and a few hundred full paths then bring the
// guess to the shot's own brightness and colour.
#pragma once

#include "render/shot.h"

// What those paths have shown, for plants and for the ground. Start from {0}, and pass the same one
// from picture to picture, which keeps their noise from flickering.
typedef struct SketchMemory {
    Rgb traced[2], guessed[2];
} SketchMemory;

// Fills the camera's picture with radiance, top row first, on all threads. The world must have been
// prepared at DETAIL_AUTO, for any camera. Layers that are decided on demand are left out.
void sketch_draw(const Shot *shot, SketchMemory *memory, Rgb *radiance);

typedef struct Sighting {
    int seen;   // as in SampleResult
    Point spot; // the foot of a plant, or else where the ray ends
} Sighting;

// What stands at a place in the picture, in pixels from its top left corner.
Sighting sketch_pick(const Shot *shot, double x, double y);
