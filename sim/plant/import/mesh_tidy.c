#include "sim/plant/import/mesh_tidy.h"

#include "base/hash.h"
#include "base/memory.h"

#include <string.h>

typedef struct Vertex {
    Vec3 position, normal;
    Vec2 uv;
} Vertex;

// A vertex as bits, which is how two are compared.
typedef union VertexKey {
    Vertex vertex;
    uint32_t bits[8];
} VertexKey;

static VertexKey key_of(const Mesh *mesh, uint32_t index) {
    return (VertexKey){{mesh->positions[index], mesh->normals ? mesh->normals[index] : (Vec3){0},
                        mesh->uvs ? mesh->uvs[index] : (Vec2){0}}};
}

static bool is_same(const Mesh *mesh, uint32_t index, const VertexKey *key) {
    VertexKey own = key_of(mesh, index);
    return memcmp(own.bits, key->bits, sizeof own.bits) == 0;
}

static void *gather(void *items, size_t size, const uint32_t *kept, size_t count) {
    char *gathered = items ? memory_new(count + 1, size) : NULL;
    for (size_t i = 0; items && i < count; i++)
        memcpy(gathered + i * size, (char *)items + kept[i] * size, size);
    free(items);
    return gathered;
}

void mesh_weld(Mesh *mesh) {
    size_t cell_count = 16;
    while (cell_count < 2 * (size_t)mesh->vertex_count)
        cell_count *= 2;
    // Both hold a new index + 1.
    uint32_t *cells = NEW(uint32_t, cell_count), *renamed = NEW(uint32_t, mesh->vertex_count);
    uint32_t *kept = NEW(uint32_t, mesh->vertex_count), kept_count = 0, triangle_count = 0;
    for (uint32_t t = 0; t < mesh->triangle_count; t++) {
        uint32_t *corners = mesh->triangles[triangle_count];
        for (int i = 0; i < 3; i++) {
            uint32_t old = mesh->triangles[t][i];
            if (!renamed[old]) {
                VertexKey key = key_of(mesh, old);
                size_t cell = hash_bytes(0, key.bits, sizeof key.bits) & (cell_count - 1);
                while (cells[cell] && !is_same(mesh, kept[cells[cell] - 1], &key))
                    cell = (cell + 1) & (cell_count - 1);
                if (!cells[cell]) {
                    kept[kept_count++] = old;
                    cells[cell] = kept_count;
                }
                renamed[old] = cells[cell];
            }
            corners[i] = renamed[old] - 1;
        }
        triangle_count +=
            corners[0] != corners[1] && corners[1] != corners[2] && corners[2] != corners[0];
    }
    free(cells);
    free(renamed);
    mesh->positions = gather(mesh->positions, sizeof(Vec3), kept, kept_count);
    mesh->normals = gather(mesh->normals, sizeof(Vec3), kept, kept_count);
    mesh->uvs = gather(mesh->uvs, sizeof(Vec2), kept, kept_count);
    mesh->vertex_count = kept_count;
    mesh->triangle_count = triangle_count;
    free(kept);
}

static bool pair_up(uint32_t *first, uint32_t *second) {
    for (int i = 0; i < 3; i++) {
        uint32_t a = first[i], b = first[(i + 1) % 3], c = first[(i + 2) % 3];
        for (int j = 0; j < 3; j++) {
            if (second[j] != a || second[(j + 1) % 3] != c)
                continue;
            uint32_t d = second[(j + 2) % 3];
            memcpy(first, (uint32_t[]){a, b, c}, 3 * sizeof a);
            memcpy(second, (uint32_t[]){a, c, d}, 3 * sizeof a);
            return true;
        }
    }
    return false;
}

void mesh_pair_triangles(Mesh *mesh) {
    for (uint32_t t = 0; t + 1 < mesh->triangle_count; t++)
        t += pair_up(mesh->triangles[t], mesh->triangles[t + 1]);
}

void mesh_free(Mesh *mesh) {
    free(mesh->positions);
    free(mesh->normals);
    free(mesh->uvs);
    free(mesh->triangles);
    *mesh = (Mesh){0};
}
