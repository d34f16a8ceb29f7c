// A mesh being made, of one surface; and the things that add triangles to it.
#pragma once

#include "sim/plant/geometry/look.h"
#include "sim/plant/geometry/sketch.h"

// Start from {0}.
typedef struct Draft {
    Mesh mesh;
    size_t vertex_room, triangle_room;
    bool is_smooth; // has normals; set before the first vertex
} Draft;

// Makes room for so many more.
void draft_reserve(Draft *draft, size_t vertices, size_t triangles);

static inline uint32_t draft_vertex(Draft *draft, Vec3 position, Vec3 normal, Vec2 uv) {
    Mesh *mesh = &draft->mesh;
    mesh->positions[mesh->vertex_count] = position;
    mesh->uvs[mesh->vertex_count] = uv;
    if (draft->is_smooth)
        mesh->normals[mesh->vertex_count] = normal;
    return mesh->vertex_count++;
}

static inline void draft_triangle(Draft *draft, uint32_t a, uint32_t b, uint32_t c, uint32_t slot) {
    Mesh *mesh = &draft->mesh;
    uint32_t *corners = mesh->triangles[mesh->triangle_count];
    corners[0] = a;
    corners[1] = b;
    corners[2] = c;
    mesh->slots[mesh->triangle_count++] = slot;
}

static inline void draft_quad(Draft *draft, uint32_t a, uint32_t b, uint32_t c, uint32_t d,
                              uint32_t slot) {
    draft_triangle(draft, a, b, c, slot);
    draft_triangle(draft, a, c, d, slot);
}

// Trims the arrays, and hands them over. It must have a triangle.
Mesh draft_finish(Draft *draft);

// How many sides look round at this radius, in metres.
int draft_sides(const Surface *surface, float radius);

// tubes.c: the tube that starts with segment `first`, which no other carries on into.
void draft_tube(Draft *draft, const Look *look, const Segment *segments, const Segment *first);
// forms.c
void draft_form(Draft *draft, const Look *look, const Form *form);
