// Owns the parts, pictures and models of one grammar's plants. It outlives the grammar.
#pragma once

#include "sim/plant/geometry/sketch.h"
#include "sim/plant/geometry/surface.h"

#define MAX_STORED_TRIANGLES 4e7

typedef struct Stock Stock;

Stock *stock_create(const Surface *surfaces, size_t surface_count);
void stock_destroy(Stock *stock);

// Meshes a sketch, unless one that differs only in colour was meshed before.
// NULL if that would store too many triangles.
const Part *stock_part(Stock *stock, const Sketch *sketch);
const Model *stock_model(Stock *stock, const Part *root, const Paint *palette, size_t slot_count);
