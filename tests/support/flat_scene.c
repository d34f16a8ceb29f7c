#include "tests/support/flat_scene.h"

#include "base/memory.h"

typedef struct FlatTriangle {
    const Mesh *mesh;
    uint32_t index, label;
} FlatTriangle;

struct FlatScene {
    RTCDevice device;
    RTCScene scene;
    ARRAY(Vec3) corners;
    ARRAY(uint32_t) indices;
    ARRAY(FlatTriangle) triangles;
};

typedef struct SlotChain {
    const uint32_t *map;
    const struct SlotChain *outer;
} SlotChain;

FlatScene *flat_scene_create(void) {
    return NEW(FlatScene, 1);
}

void flat_scene_destroy(FlatScene *flat) {
    rtcReleaseScene(flat->scene);
    rtcReleaseDevice(flat->device);
    free(flat->corners.items);
    free(flat->indices.items);
    free(flat->triangles.items);
    free(flat);
}

static void add_part(FlatScene *flat, const Part *part, const Transform *placed, uint32_t label,
                     const SlotChain *chain) {
    for (const Mesh *mesh = part->meshes; mesh && mesh < part->meshes + part->mesh_count; mesh++)
        for (uint32_t i = 0; i < mesh->triangle_count; i++) {
            uint32_t slot = mesh->slots ? mesh->slots[i] : mesh->slot;
            for (const SlotChain *link = chain; link; link = link->outer)
                slot = link->map ? link->map[slot] : slot;
            ARRAY_PUSH(flat->triangles, (FlatTriangle){mesh, i, label + slot});
            for (int corner = 0; corner < 3; corner++) {
                ARRAY_PUSH(flat->indices, (uint32_t)flat->corners.count);
                ARRAY_PUSH(flat->corners,
                           transform_point(placed, mesh->positions[mesh->triangles[i][corner]]));
            }
        }
    for (size_t i = 0; i < part->instance_count; i++) {
        const Instance *instance = &part->instances[i];
        Transform inner = transform_compose(placed, &instance->transform);
        add_part(flat, instance->part, &inner, label, &(SlotChain){instance->slot_map, chain});
    }
}

void flat_scene_add(FlatScene *flat, const Part *part, const Transform *placed, uint32_t label) {
    add_part(flat, part, placed, label, NULL);
}

static void build(FlatScene *flat) {
    ARRAY_PUSH(flat->corners, vec3(0, 0, 0));
    ARRAY_PUSH(flat->indices, 0);
    flat->device = rtcNewDevice(NULL);
    flat->scene = rtcNewScene(flat->device);
    RTCGeometry geometry = rtcNewGeometry(flat->device, RTC_GEOMETRY_TYPE_TRIANGLE);
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                               flat->corners.items, 0, sizeof(Vec3), flat->corners.count - 1);
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                               flat->indices.items, 0, 3 * sizeof(uint32_t), flat->triangles.count);
    embree_attach(flat->scene, geometry, 0);
    rtcCommitScene(flat->scene);
}

static bool is_solid(const FlatTriangle *triangle, float u, float v) {
    const Mesh *mesh = triangle->mesh;
    if (!mesh->mask)
        return true;
    const uint32_t *at = mesh->triangles[triangle->index];
    Vec2 a = mesh->uvs[at[0]], b = mesh->uvs[at[1]], c = mesh->uvs[at[2]];
    return mask_covers(mesh->mask, (Vec2){a.x + u * (b.x - a.x) + v * (c.x - a.x),
                                          a.y + u * (b.y - a.y) + v * (c.y - a.y)});
}

FlatHit flat_scene_trace(FlatScene *flat, Vec3 origin, Vec3 direction) {
    if (!flat->scene)
        build(flat);
    for (float from = 0;;) {
        EmbreeContext context;
        struct RTCRayHit ray = {.ray = embree_ray(origin, direction, INFINITY)};
        ray.ray.tnear = from;
        embree_intersect(flat->scene, &context, &ray);
        if (ray.hit.geomID == RTC_INVALID_GEOMETRY_ID)
            return (FlatHit){INFINITY};
        const FlatTriangle *triangle = &flat->triangles.items[ray.hit.primID];
        if (is_solid(triangle, ray.hit.u, ray.hit.v))
            return (FlatHit){ray.ray.tfar,
                             vec3_unit(vec3(ray.hit.Ng_x, ray.hit.Ng_y, ray.hit.Ng_z)),
                             triangle->label};
        from = ray.ray.tfar * 1.000002F;
    }
}
