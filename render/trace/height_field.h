// The ground as patches of bilinear cells, traced straight from the heights with no triangles.
// It is solid: a ray that comes in below the surface stops there.
#pragma once

#include "render/trace/query.h"

struct HeightField {
    const Terrain *terrain;
    Point origin;   // of the terrain's south-west corner, in the world
    Rectangle hole; // left out, in the terrain's own metres; may be empty
    int patch_cells, patch_columns, patch_rows;
    Slab *slabs;
};

void height_field_init(HeightField *field, const Terrain *terrain, Point origin, Rectangle hole);
void height_field_free(HeightField *field);
void height_field_attach(HeightField *field, RTCDevice device, RTCScene scene, unsigned id);

// The Ray.ground_drop of a ray that leaves this ground, whose shading is smoother than its shape.
float height_field_facet_drop(const HeightField *field);
