// The path tracer: the light that one sample of one pixel sees.
#pragma once

#include "render/light/lighting.h"
#include "render/world.h"

typedef struct Shot {
    const World *world; // prepared for this camera and detail
    const Lighting *lighting;
    Camera camera;
    int bounces;
    PixelFilter filter; // samples are placed by it, so a pixel is the plain mean of its own
    Detail detail;
    float coarseness; // with DETAIL_AUTO, above 1 uses far forms that many times sooner; 0 is 1
    uint64_t sample_seed;
} Shot;

typedef struct PixelSample {
    int x, y;       // from the top left
    uint32_t index; // 0, 1, 2...: runs of a power of two are the most even
} PixelSample;

enum { SEEN_SKY = -1, SEEN_GROUND = -2, SEEN_WATER = -3 };

typedef struct SampleResult {
    Rgb radiance;
    // The first surface that the ray met:
    Rgb albedo;  // 0 to 1; for the sky, its clamped colour
    Vec3 normal; // world axes, facing the camera; zero for the sky
    float depth; // metres along the ray; INFINITY for the sky
    int seen;    // the index of a species, or one of the above
} SampleResult;

// Any thread. Each result depends on the shot and its own sample alone. It is quickest with some
// hundreds of samples from neighbouring pixels.
void shot_trace(const Shot *shot, const PixelSample *samples, size_t count, SampleResult *results);
