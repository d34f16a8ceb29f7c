#include "sim/plant/geometry/draft.h"

static void *resized(void *items, size_t count, size_t size) {
    size_t capacity = 0;
    return memory_grow(items, &capacity, count, size);
}

static void resize_vertices(Draft *draft, size_t room) {
    Mesh *mesh = &draft->mesh;
    draft->vertex_room = room;
    mesh->positions = resized(mesh->positions, room + 1, sizeof *mesh->positions);
    mesh->uvs = resized(mesh->uvs, room, sizeof *mesh->uvs);
    if (draft->is_smooth)
        mesh->normals = resized(mesh->normals, room, sizeof *mesh->normals);
}

static void resize_triangles(Draft *draft, size_t room) {
    Mesh *mesh = &draft->mesh;
    draft->triangle_room = room;
    mesh->triangles = resized(mesh->triangles, room, sizeof *mesh->triangles);
    mesh->slots = resized(mesh->slots, room, sizeof *mesh->slots);
}

void draft_reserve(Draft *draft, size_t vertices, size_t triangles) {
    vertices += draft->mesh.vertex_count;
    triangles += draft->mesh.triangle_count;
    if (vertices > draft->vertex_room)
        resize_vertices(draft, 2 * vertices);
    if (triangles > draft->triangle_room)
        resize_triangles(draft, 2 * triangles);
}

Mesh draft_finish(Draft *draft) {
    resize_vertices(draft, draft->mesh.vertex_count);
    resize_triangles(draft, draft->mesh.triangle_count);
    Mesh mesh = draft->mesh;
    *draft = (Draft){0};
    mesh.positions[mesh.vertex_count] = vec3(0, 0, 0);
    mesh.slot = mesh.slots[0];
    for (uint32_t i = 0; i < mesh.triangle_count; i++)
        if (mesh.slots[i] != mesh.slot)
            return mesh;
    free(mesh.slots);
    mesh.slots = NULL;
    return mesh;
}

// The gap between a polygon and its circle goes as radius / sides^2, so this holds it near 1 cm.
// Trunks get more, since the edge of their shadow shows each side.
int draft_sides(const Surface *surface, float radius) {
    float sides = maxf(2 + 22 * sqrtf(radius), 130 * radius);
    return surface->sides ? surface->sides : (int)clampf(sides, 3, 24);
}
