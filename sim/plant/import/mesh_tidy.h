// Makes a loaded mesh smaller and quicker to trace, without changing how it looks.
// The mesh has one slot, and its arrays come from malloc().
#pragma once

#include "sim/plant/model.h"

// Joins equal vertices, and drops unused ones and triangles with two equal corners.
void mesh_weld(Mesh *mesh);
// Turns triangles that follow one another and share an edge into (a, b, c), (a, c, d).
void mesh_pair_triangles(Mesh *mesh);
// Shrinks each flat card to the part of it that its mask covers, and drops the clear ones.
// A mesh that is all clear stays as it is.
void mesh_trim_to_mask(Mesh *mesh);
