#include "sim/plant/model.h"

#include "base/memory.h"
#include "sim/plant/nesting.h"

#include <search.h>

// Vertices and instances that one search may look at. Past that, boxes stand in for parts.
#define SEARCH_BUDGET 8e6
// A part whose box reaches no more than this factor past the best so far is not opened.
#define CLOSE_ENOUGH 1.004F

void mesh_free(Mesh *mesh) {
    free(mesh->positions);
    free(mesh->normals);
    free(mesh->uvs);
    free(mesh->triangles);
    free(mesh->slots);
    *mesh = (Mesh){0};
}

void part_measure(Part *part) {
    Box bounds = box_empty();
    part->triangle_count = 0;
    for (size_t i = 0; i < part->mesh_count; i++) {
        const Mesh *mesh = &part->meshes[i];
        for (uint32_t v = 0; v < mesh->vertex_count; v++)
            bounds = box_with(bounds, mesh->positions[v]);
        part->triangle_count += mesh->triangle_count;
    }
    for (size_t i = 0; i < part->instance_count; i++) {
        const Instance *instance = &part->instances[i];
        if (instance->part->triangle_count == 0)
            continue;
        Box box = transform_box(&instance->transform, instance->part->bounds);
        bounds = box_with(box_with(bounds, box.low), box.high);
        part->triangle_count += instance->part->triangle_count;
    }
    part->bounds = bounds;
}

// Branch and bound for the largest value of a convex function, which a box has at a corner.
typedef struct Search {
    float (*reach)(Vec3 point);
    float found, bound; // the answer is at least `found`, and at most the larger of the two
    double budget;
} Search;

static float reach_up(Vec3 point) {
    return point.z;
}

static float reach_out(Vec3 point) {
    return sqrtf(point.x * point.x + point.y * point.y);
}

static float instance_reach(const Search *search, const Instance *instance, const Transform *to) {
    if (instance->part->triangle_count == 0)
        return 0;
    Transform whole = transform_compose(to, &instance->transform);
    Box box = instance->part->bounds;
    float most = 0;
    for (int i = 0; i < 8; i++) {
        Vec3 corner = vec3(i & 1 ? box.high.x : box.low.x, i & 2 ? box.high.y : box.low.y,
                           i & 4 ? box.high.z : box.low.z);
        most = maxf(most, search->reach(transform_point(&whole, corner)));
    }
    return most;
}

typedef struct Candidate {
    float reach;
    size_t index;
} Candidate;

static int farthest_first(const void *left, const void *right) {
    const Candidate *a = left, *b = right;
    if (a->reach != b->reach)
        return a->reach > b->reach ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

static void search_part(Search *search, const Part *part, const Transform *to) {
    for (size_t i = 0; i < part->mesh_count; i++) {
        const Mesh *mesh = &part->meshes[i];
        for (uint32_t v = 0; v < mesh->vertex_count; v++)
            search->found =
                maxf(search->found, search->reach(transform_point(to, mesh->positions[v])));
        search->budget -= mesh->vertex_count;
    }
    if (part->instance_count == 0)
        return;
    Candidate *candidates = NEW(Candidate, part->instance_count);
    for (size_t i = 0; i < part->instance_count; i++)
        candidates[i] = (Candidate){instance_reach(search, &part->instances[i], to), i};
    qsort(candidates, part->instance_count, sizeof *candidates, farthest_first);
    search->budget -= 16 * (double)part->instance_count;
    for (size_t i = 0; i < part->instance_count; i++) {
        if (candidates[i].reach <= search->found * CLOSE_ENOUGH || search->budget < 0) {
            search->bound = maxf(search->bound, candidates[i].reach);
            break;
        }
        const Instance *instance = &part->instances[candidates[i].index];
        Transform whole = transform_compose(to, &instance->transform);
        search_part(search, instance->part, &whole);
    }
    free(candidates);
}

// Never too small, since the tracer culls by it.
static float farthest(const Part *root, float (*reach)(Vec3)) {
    Search search = {.reach = reach, .budget = SEARCH_BUDGET};
    Transform identity = transform_identity();
    search_part(&search, root, &identity);
    return maxf(search.found, search.bound);
}

// An edge of wood where it passes through the ground.
typedef struct Crossing {
    float distance; // from the Z axis
    float depth;    // of its lower end
} Crossing;

typedef struct Section {
    const Model *model;
    float level;
    double budget;
    ARRAY(Crossing) crossings;
    ARRAY(Crossing) buried; // vertices
} Section;

static bool is_wood(const Model *model, uint32_t slot) {
    return slot >= model->material_count || !model->materials[slot].is_foliage;
}

static void cut_mesh(Section *section, const Mesh *mesh, const Nesting *nesting) {
    section->budget -= mesh->triangle_count;
    for (uint32_t t = 0; t < mesh->triangle_count; t++) {
        if (!is_wood(section->model, nesting_slot(nesting, mesh, t)))
            continue;
        Vec3 corners[3];
        for (int i = 0; i < 3; i++)
            corners[i] =
                transform_point(&nesting->transform, mesh->positions[mesh->triangles[t][i]]);
        for (int i = 0; i < 3; i++) {
            Vec3 a = corners[i], b = corners[(i + 1) % 3];
            if (a.z < 0)
                ARRAY_PUSH(section->buried, (Crossing){reach_out(a), -a.z});
            if ((a.z < section->level) == (b.z < section->level))
                continue;
            Vec3 at = vec3_add_scaled(a, vec3_sub(b, a), (section->level - a.z) / (b.z - a.z));
            ARRAY_PUSH(section->crossings, (Crossing){reach_out(at), -minf(a.z, b.z)});
        }
    }
}

static void cut_part(Section *section, const Part *part, const Nesting *nesting) {
    for (size_t i = 0; i < part->mesh_count; i++)
        cut_mesh(section, &part->meshes[i], nesting);
    for (size_t i = 0; i < part->instance_count && section->budget > 0; i++) {
        const Instance *instance = &part->instances[i];
        Nesting inner = nesting_enter(nesting, instance);
        section->budget -= 8;
        if (instance->part->triangle_count > 0 &&
            transform_box(&inner.transform, instance->part->bounds).low.z < section->level)
            cut_part(section, instance->part, &inner);
    }
}

static int nearest_first(const void *left, const void *right) {
    const Crossing *a = left, *b = right;
    return (a->distance > b->distance) - (a->distance < b->distance);
}

static void measure_foot(Model *model) {
    Section section = {model, 0.002F * model->height, SEARCH_BUDGET / 8};
    cut_part(&section, model->root, &(Nesting){.transform = transform_identity()});
    Crossing *crossings = section.crossings.items;
    size_t count = section.crossings.count;
    model->foot_radius = model->root_depth = 0;
    if (count > 0)
        qsort(crossings, count, sizeof *crossings, nearest_first);
    // Crossings far beyond the nearest quarter are branches that touch the ground.
    for (size_t i = 0; i < count && crossings[i].distance <= 2.5F * crossings[count / 4].distance;
         i++) {
        model->foot_radius = crossings[i].distance;
        model->root_depth = maxf(crossings[i].depth, model->root_depth);
    }
    for (size_t i = 0; i < section.buried.count; i++)
        if (section.buried.items[i].distance <= 1.5F * model->foot_radius)
            model->root_depth = maxf(model->root_depth, section.buried.items[i].depth);
    free(crossings);
    free(section.buried.items);
}

void model_measure(Model *model) {
    model->height = farthest(model->root, reach_up);
    model->crown_radius = farthest(model->root, reach_out);
    measure_foot(model);
}

static int by_address(const void *a, const void *b) {
    return ((uintptr_t)a > (uintptr_t)b) - ((uintptr_t)a < (uintptr_t)b);
}

static void keep_part(void *part) {
    (void)part;
}

static uint64_t count_unseen(const Part *part, void **seen) {
    if (tfind(part, seen, by_address))
        return 0;
    tsearch(part, seen, by_address);
    uint64_t count = 0;
    for (size_t i = 0; i < part->mesh_count; i++)
        count += part->meshes[i].triangle_count;
    for (size_t i = 0; i < part->instance_count; i++)
        count += count_unseen(part->instances[i].part, seen);
    return count;
}

uint64_t model_stored_triangles(const Model *model) {
    void *seen = NULL;
    uint64_t count = count_unseen(model->root, &seen);
    tdestroy(seen, keep_part);
    return count;
}
