#include "sim/plant/geometry/stock.h"

#include "sim/plant/geometry/draft.h"

struct Stock {
    Arena *arena;
    Surface *surfaces;
    Look *looks; // by surface; made when first drawn
    size_t surface_count;
    ARRAY(Part *) parts;
    Table part_numbers; // by sketch, from 1
    double triangle_count;
};

Stock *stock_create(const Surface *surfaces, size_t surface_count) {
    Stock *stock = NEW(Stock, 1);
    stock->arena = arena_create();
    stock->surfaces = arena_copy(stock->arena, surfaces, surface_count, sizeof *surfaces);
    stock->looks = ARENA_NEW(stock->arena, Look, surface_count);
    stock->surface_count = surface_count;
    for (size_t i = 0; i < surface_count; i++)
        stock->surfaces[i].name = arena_text(stock->arena, "%s", surfaces[i].name);
    return stock;
}

void stock_destroy(Stock *stock) {
    if (!stock)
        return;
    for (size_t i = 0; i < stock->parts.count; i++)
        for (size_t k = 0; k < stock->parts.items[i]->mesh_count; k++)
            mesh_free(&stock->parts.items[i]->meshes[k]);
    for (size_t i = 0; i < stock->surface_count; i++)
        look_free(&stock->looks[i]);
    arena_destroy(stock->arena);
    free(stock->parts.items);
    free(stock->part_numbers.cells);
    free(stock);
}

static const Look *look_of(Stock *stock, uint32_t surface) {
    if (!stock->looks[surface].surface)
        stock->looks[surface] = look_create(&stock->surfaces[surface]);
    return &stock->looks[surface];
}

// Stops early once the stock is over its limit.
static void fill_drafts(Stock *stock, const Sketch *sketch, Draft *drafts) {
    const Segment *segments = sketch->segments.items;
    size_t segment_count = sketch->segments.count, count = segment_count + sketch->forms.count;
    for (size_t i = 0; i < count && stock->triangle_count <= MAX_STORED_TRIANGLES; i++) {
        const Form *form = i < segment_count ? NULL : &sketch->forms.items[i - segment_count];
        if (!form && segments[i].previous && segments[segments[i].previous - 1].next == i + 1)
            continue;
        uint32_t surface = sketch->palette.items[form ? form->slot : segments[i].slot].surface;
        Draft *draft = &drafts[surface];
        uint32_t before = draft->mesh.triangle_count;
        if (form)
            draft_form(draft, look_of(stock, surface), form);
        else
            draft_tube(draft, look_of(stock, surface), segments, &segments[i]);
        stock->triangle_count += draft->mesh.triangle_count - before;
    }
}

static void add_meshes(Stock *stock, Part *part, const Sketch *sketch) {
    Draft *drafts = NEW(Draft, stock->surface_count);
    fill_drafts(stock, sketch, drafts);
    size_t count = 0;
    for (size_t i = 0; i < stock->surface_count; i++)
        count += drafts[i].mesh.triangle_count > 0;
    part->meshes = ARENA_NEW(stock->arena, Mesh, count);
    for (size_t i = 0; i < stock->surface_count; i++) {
        if (!drafts[i].mesh.triangle_count)
            continue;
        Mesh *mesh = &part->meshes[part->mesh_count++];
        *mesh = draft_finish(&drafts[i]);
        mesh->mask = surface_is_leaf(&stock->surfaces[i]) ? &stock->looks[i].mask : NULL;
    }
    free(drafts);
}

static void add_instances(Stock *stock, Part *part, const Sketch *sketch) {
    part->instance_count = sketch->instances.count;
    part->instances =
        arena_copy(stock->arena, sketch->instances.items, part->instance_count, sizeof(Instance));
    const uint32_t *map = sketch->slot_maps.items;
    for (size_t i = 0; i < part->instance_count; i++) {
        uint32_t length = *map++, same = 0;
        while (same < length && map[same] == same)
            same++;
        if (same < length)
            part->instances[i].slot_map = arena_copy(stock->arena, map, length, sizeof *map);
        map += length;
    }
}

const Part *stock_part(Stock *stock, const Sketch *sketch) {
    size_t *number = table_at(&stock->part_numbers, sketch_hash(sketch));
    if (!*number) {
        Part *part = ARENA_NEW(stock->arena, Part, 1);
        ARRAY_PUSH(stock->parts, part);
        *number = stock->parts.count;
        add_meshes(stock, part, sketch);
        add_instances(stock, part, sketch);
        part_measure(part);
    }
    return stock->triangle_count <= MAX_STORED_TRIANGLES ? stock->parts.items[*number - 1] : NULL;
}

const Model *stock_model(Stock *stock, const Part *root, const Paint *palette, size_t slot_count) {
    Material *materials = ARENA_NEW(stock->arena, Material, slot_count);
    for (size_t i = 0; i < slot_count; i++) {
        Rgb color = value_color(palette[i].color);
        materials[i] = look_material(look_of(stock, palette[i].surface),
                                     value_kind(palette[i].color) == VALUE_COLOR ? &color : NULL);
    }
    Model *model = ARENA_NEW(stock->arena, Model, 1);
    *model = (Model){root, materials, slot_count};
    if (root->triangle_count > 0)
        model_measure(model);
    return model;
}
