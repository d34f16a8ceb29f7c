// Hills past the land's edge: its own mirror images, bent more and more so that they do not repeat.
#pragma once

#include "sim/land/terrain.h"

typedef struct Surround {
    Terrain terrain; // its heights are NULL with no surround; free() them
    Point origin;
} Surround;

// Cell centres lie on the land's edges. The hills sink to the lowest land `reach` metres out.
Surround surround_create(const Terrain *land, float reach);

// Moves a spot outside the land to the one that it is copied from.
void surround_find_source(const Terrain *land, double *x, double *y);
// How far a spot is outside the land's rectangle; 0 inside.
float surround_distance(const Terrain *land, double x, double y);
