#include "sim/plant/stand_in.h"

enum { SIDES = 12 };

// `outline` is radius and height, from the bottom up.
static Mesh turned(const Vec2 *outline, uint32_t ring_count, uint32_t slot, Arena *arena) {
    Mesh mesh = {.positions = ARENA_NEW(arena, Vec3, ring_count * SIDES + 1),
                 .triangles = arena_new(arena, 2 * ring_count * SIDES, sizeof *mesh.triangles),
                 .slot = slot};
    for (uint32_t ring = 0; ring < ring_count; ring++)
        for (uint32_t side = 0; side < SIDES; side++) {
            float angle = 2 * PI_F * (float)side / SIDES;
            uint32_t d = mesh.vertex_count++, c = ring * SIDES + (side + 1) % SIDES;
            mesh.positions[d] =
                vec3(outline[ring].x * cosf(angle), outline[ring].x * sinf(angle), outline[ring].y);
            if (ring == 0)
                continue;
            const uint32_t corners[2][3] = {{d - SIDES, c - SIDES, c}, {d - SIDES, c, d}};
            for (int i = 0; i < 6; i++)
                mesh.triangles[mesh.triangle_count + i / 3][i % 3] = corners[i / 3][i % 3];
            mesh.triangle_count += 2;
        }
    return mesh;
}

const Model *stand_in_model(Rgb crown_color, Arena *arena) {
    const Vec2 trunk[] = {{0.08F, -0.2F}, {0.08F, 1}};
    const Vec2 crown[] = {{0.05F, 0.9F}, {1, 0.8F}, {0.01F, 4}};
    const Material materials[] = {{"bark", {0.12F, 0.085F, 0.055F}},
                                  {"leaf", crown_color, .is_foliage = true}};
    const Mesh meshes[] = {turned(trunk, COUNT_OF(trunk), 0, arena),
                           turned(crown, COUNT_OF(crown), 1, arena)};
    Part *root = ARENA_NEW(arena, Part, 1);
    *root = (Part){arena_copy(arena, meshes, COUNT_OF(meshes), sizeof(Mesh)), COUNT_OF(meshes)};
    part_measure(root);
    Model *model = ARENA_NEW(arena, Model, 1);
    *model = (Model){root, arena_copy(arena, materials, COUNT_OF(materials), sizeof(Material)),
                     COUNT_OF(materials)};
    model_measure(model);
    return model;
}
