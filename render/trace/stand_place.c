#include "render/trace/stand.h"

#include "base/parallel.h"

// An on-demand layer thins out over this last part of its range, so that it shows no edge.
#define FADING_SHARE 0.5F

void stand_init(Stand *stand, const Forest *forest, size_t layer, const Terrain *terrain,
                const Flora *flora, PlantForm *const *forms) {
    *stand = (Stand){forest, layer, terrain, flora, forms};
    const ForestLayer *stored = &forest->layers[layer];
    float reach_per_radius = 0;
    for (size_t index = 0; index < flora->species_count; index++) {
        const FloraSpecies *species = &flora->species[index];
        const char *layer_name = species->config->layer_name;
        if (layer_name ? !text_equal(layer_name, stored->config->name) : layer > 0)
            continue;
        float radius = minf(species->max_radius, stored->config->max_radius);
        float *height_per_radius = &stand->height_per_radius[index + 1];
        for (uint32_t i = 0; i < species->ages * species->variants_per_age; i++) {
            const FloraVariant *variant = &species->variants[i];
            float reach = variant->model->crown_radius * variant->scale_per_radius * 1.001F;
            reach_per_radius = maxf(reach_per_radius, reach);
            stand->margin = maxf(stand->margin, reach * radius);
            *height_per_radius =
                maxf(*height_per_radius, variant->model->height * variant->scale_per_radius);
        }
        stand->tallest = maxf(stand->tallest, *height_per_radius * radius);
        stand->has_drapes |= species->config->drapes;
    }
    for (int i = 0; i < TURN_STEPS; i++)
        stand->turns[i] =
            (Vec2){(float)cos(2 * PI * i / TURN_STEPS), (float)sin(2 * PI * i / TURN_STEPS)};
    for (int i = 0; i < WANG_TILE_COUNT; i++)
        site_grid_init(&stand->grids[i], &stored->tile_set.tiles[i], stored->tile_set.size,
                       stand->margin, reach_per_radius);
}

void stand_free(Stand *stand) {
    for (int i = 0; i < WANG_TILE_COUNT; i++)
        site_grid_free(&stand->grids[i]);
    free(stand->tiles.items);
    free(stand->decided);
}

typedef struct Placing {
    Stand *stand;
    Point viewer;
    int first_column, first_row, columns;
    size_t tile_bytes; // of an on-demand tile
} Placing;

static float distance_to_ground(const Placing *placing, double x, double y) {
    Point from = placing->viewer;
    return vec3_length(vec3((float)(x - from.x), (float)(y - from.y),
                            terrain_height(placing->stand->terrain, x, y) - (float)from.z));
}

static void thin_with_distance(const Placing *placing, PlacedTile *placed, uint8_t *kept,
                               float range) {
    const TilePlants *plants = &placed->plants;
    for (uint32_t site = 0; site < plants->tile->site_count; site++) {
        const Site *at = &plants->tile->sites[site];
        float own_range = range * (1 - FADING_SHARE * hash_unit(hash_join(~placed->key, site)));
        bool is_near =
            distance_to_ground(placing, plants->west + at->x, plants->south + at->y) < own_range;
        kept[site] = is_near ? plants->species[site] : NO_PLANT;
    }
    placed->plants.species = kept;
}

// Leaves `plants.tile` NULL when the tile is bare.
static void bound_tile(const Stand *stand, PlacedTile *placed) {
    const TilePlants *plants = &placed->plants;
    float tallest = 0;
    for (uint32_t site = 0; site < plants->tile->site_count; site++)
        tallest =
            maxf(stand->height_per_radius[plants->species[site]] * plants->tile->sites[site].radius,
                 tallest);
    if (tallest <= 0) {
        placed->plants.tile = NULL;
        return;
    }
    bool has_holes;
    Slab slab = slab_around_ground(stand->terrain, stand_tile_area(stand, plants), &has_holes);
    // A crown that overhangs a slope stands higher above it, and a patch may tilt past the ground.
    float rise = sqrtf(slab.rise_x * slab.rise_x + slab.rise_y * slab.rise_y);
    slab.roof += minf(tallest, stand->tallest) + stand->margin * (rise + (float)stand->has_drapes);
    placed->slab = slab;
}

static void place_tiles(void *user, size_t begin, size_t end, int worker) {
    (void)worker;
    const Placing *placing = user;
    Stand *stand = placing->stand;
    const ForestLayer *layer = &stand->forest->layers[stand->layer];
    double size = layer->tile_set.size;
    for (size_t at = begin; at < end; at++) {
        int column = placing->first_column + (int)(at % (size_t)placing->columns);
        int row = placing->first_row + (int)(at / (size_t)placing->columns);
        size_t index = (size_t)row * (size_t)layer->columns + (size_t)column;
        uint8_t *bytes = stand->decided ? stand->decided + at * placing->tile_bytes : NULL;
        if (bytes && distance_to_ground(placing, (column + 0.5) * size, (row + 0.5) * size) >
                         layer->config->range + 2 * size)
            continue;
        PlacedTile *placed = &stand->tiles.items[at];
        placed->plants = forest_tile(stand->forest, stand->layer, index, bytes);
        placed->key = placement_tile_key(layer, index);
        if (!placed->plants.species) {
            placed->plants.tile = NULL;
            continue;
        }
        if (bytes)
            thin_with_distance(placing, placed, bytes, layer->config->range);
        bound_tile(stand, placed);
    }
}

static int tile_at(double metres, double size, int count) {
    return (int)fmin(fmax(floor(metres / size), 0), count - 1);
}

bool stand_place_tiles(Stand *stand, Point viewer, Report *report) {
    const ForestLayer *layer = &stand->forest->layers[stand->layer];
    double size = layer->tile_set.size,
           range = stand_is_on_demand(stand) ? layer->config->range : 1e30;
    Placing placing = {stand, viewer, tile_at(viewer.x - range, size, layer->columns),
                       tile_at(viewer.y - range, size, layer->rows)};
    placing.columns = tile_at(viewer.x + range, size, layer->columns) - placing.first_column + 1;
    size_t count = (size_t)placing.columns *
                   (size_t)(tile_at(viewer.y + range, size, layer->rows) - placing.first_row + 1);
    free(stand->tiles.items);
    free(stand->decided);
    stand->decided = NULL;
    stand->tiles.count = 0;
    stand->tiles.items = memory_try(count, sizeof(PlacedTile), "the forest's tiles", report);
    if (!stand->tiles.items)
        return false;
    if (stand_is_on_demand(stand)) {
        for (int i = 0; i < WANG_TILE_COUNT; i++)
            if (placing.tile_bytes < 2 * (size_t)layer->tile_set.tiles[i].site_count)
                placing.tile_bytes = 2 * (size_t)layer->tile_set.tiles[i].site_count;
        stand->decided = memory_try(count, placing.tile_bytes, "the ground cover in range", report);
        if (!stand->decided)
            return false;
    }
    parallel_for(count, 4, place_tiles, &placing);
    for (size_t at = 0; at < count; at++)
        if (stand->tiles.items[at].plants.tile)
            stand->tiles.items[stand->tiles.count++] = stand->tiles.items[at];
    return true;
}
