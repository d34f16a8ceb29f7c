// A surface's pictures, and its materials.
#pragma once

#include "sim/plant/geometry/surface.h"
#include "sim/plant/model.h"

typedef struct Look {
    const Surface *surface;
    Texture *color, *normals; // either may be NULL
    Mask mask;                // of a leaf
    Rgb natural;              // its mean colour when the grammar gives none
    int squares;              // how many times as tall as wide its bark is; else 1
    float aspect;             // a leaf's width over its length
} Look;

Look look_create(const Surface *surface);
void look_free(Look *look);

// One whose mean is `color`, or the surface's own colour if that is NULL.
Material look_material(const Look *look, const Rgb *color);
