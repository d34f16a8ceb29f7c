// How a cloud of a plant's leaves scatters light, from the spread of their inclinations. Plants are
// turned at random, so no compass direction is special.
#pragma once

#include "base/vector.h"

enum { INCLINATIONS = 8, ANGLE_STEPS = 12 };

typedef struct LeafAngles {
    float share[INCLINATIONS];        // of the area, by the normal's |z| in equal steps
    float projected[ANGLE_STEPS + 1]; // the mean |n . view|, by the view's |z|
    // The mean cosine toward the light over the leaves in view, on the side in view: by the
    // view's |z|, the light's z, and the cosine of the azimuth between them.
    float lit[ANGLE_STEPS + 1][ANGLE_STEPS + 1][ANGLE_STEPS + 1];
} LeafAngles;

// `areas` is by inclination, as `share` is, in any unit.
void leaf_angles_init(LeafAngles *angles, const double *areas);

// Both directions are unit vectors that point away from the leaves. For light on the far side of
// the leaves, negate `light`.
float leaf_angles_lit(const LeafAngles *angles, Vec3 view, Vec3 light);
// The density, over light directions, of the mirror images of `view` in the leaves.
float leaf_angles_mirror(const LeafAngles *angles, Vec3 view, Vec3 half_vector);
