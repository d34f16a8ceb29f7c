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
        if (!stand_holds(stand, index))
            continue;
        float radius = minf(species->max_radius, stored->config->max_radius);
        for (uint32_t i = 0; i < flora_variant_count(species); i++) {
            const FloraVariant *variant = &species->variants[i];
            float reach = variant->model->crown_radius * variant->scale_per_radius * 1.001F;
            reach_per_radius = maxf(reach_per_radius, reach);
            stand->margin = maxf(stand->margin, reach * radius);
            stand->tallest =
                maxf(stand->tallest, variant->model->height * variant->scale_per_radius * radius);
        }
    }
    for (int i = 0; i < TURN_STEPS; i++)
        stand->turns[i] =
            (Vec2){(float)cos(2 * PI * i / TURN_STEPS), (float)sin(2 * PI * i / TURN_STEPS)};
    for (int i = 0; i < WANG_TILE_COUNT; i++)
        site_grid_init(&stand->grids[i], &stored->tile_set.tiles[i], stored->tile_set.size,
                       stand->margin, reach_per_radius);
}

static void forget_tiles(Stand *stand) {
    free(stand->tiles.items);
    free(stand->tops);
    free(stand->decided);
    stand->tiles.items = NULL;
    stand->tiles.count = 0;
    stand->tops = stand->decided = NULL;
}

void stand_free(Stand *stand) {
    for (int i = 0; i < WANG_TILE_COUNT; i++)
        site_grid_free(&stand->grids[i]);
    forget_tiles(stand);
}

typedef struct Placing {
    Stand *stand;
    Point viewer;
    int first_column, first_row, columns;
    size_t most_sites, most_cells; // of a tile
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

// Fills `tops` by site, -INFINITY with no plant, and raises the slab's roof over them.
static void find_plant_tops(const Stand *stand, PlacedTile *placed, float *tops) {
    const TilePlants *plants = &placed->plants;
    Slab *slab = &placed->slab;
    float rise = sqrtf(slab->rise_x * slab->rise_x + slab->rise_y * slab->rise_y);
    for (uint32_t site = 0; site < plants->tile->site_count; site++) {
        tops[site] = -INFINITY;
        if (plants->species[site] == NO_PLANT)
            continue;
        const FloraSpecies *species = &stand->flora->species[plants->species[site] - 1];
        Placement placement = placement_of(species, plants, placed->key, site);
        const Model *model = species->variants[placement.variant].model;
        const Site *at = &plants->tile->sites[site];
        GroundPlane ground =
            terrain_plane(stand->terrain, plants->west + at->x, plants->south + at->y);
        float radius = model->crown_radius * placement.scale;
        float top = ground.height + model->height * placement.scale + 2e-3F;
        if (species->config->drapes)
            top += radius * (fabsf(ground.rise_x) + fabsf(ground.rise_y));
        tops[site] = maxf(top, -INFINITY);
        float plane =
            slab->rise_x * (at->x + stand->margin) + slab->rise_y * (at->y + stand->margin);
        slab->roof = maxf(top - plane + radius * rise, slab->roof);
    }
}

// False when the tile is bare.
static bool bound_tile(const Stand *stand, PlacedTile *placed, float *tops) {
    bool has_holes;
    Rectangle area = stand_tile_area(stand, &placed->plants);
    placed->slab = slab_around_ground(stand->terrain, area, &has_holes);
    find_plant_tops(stand, placed, tops);
    Box box = slab_box(placed->slab, area);
    placed->lowest = box.low.z;
    placed->step = (box.high.z - box.low.z) / (UINT8_MAX - 2);
    const SiteGrid *grid = stand_grid(stand, placed);
    float per_step = 1 / placed->step;
    for (uint32_t site = 0; site < placed->plants.tile->site_count; site++)
        placed->site_tops[site] =
            (uint8_t)clampf((tops[site] - placed->lowest) * per_step + 1, 0, UINT8_MAX);
    bool has_plants = false;
    for (int cell = 0; cell < grid->side * grid->side; cell++) {
        int top = 0;
        for (uint32_t block = grid->first_block[cell]; block < grid->first_block[cell + 1]; block++)
            for (int lane = 0; lane < GRID_LANES; lane++)
                top = maxi(top, placed->site_tops[grid->blocks[block].site[lane]]);
        placed->cell_tops[cell] = (uint8_t)top;
        has_plants |= top > 0;
    }
    return has_plants;
}

static void place_tiles(void *user, size_t begin, size_t end, int worker) {
    (void)worker;
    const Placing *placing = user;
    Stand *stand = placing->stand;
    const ForestLayer *layer = &stand->forest->layers[stand->layer];
    double size = layer->tile_set.size;
    float *tops = NEW(float, placing->most_sites);
    for (size_t at = begin; at < end; at++) {
        int column = placing->first_column + (int)(at % (size_t)placing->columns);
        int row = placing->first_row + (int)(at / (size_t)placing->columns);
        size_t index = (size_t)row * (size_t)layer->columns + (size_t)column;
        uint8_t *bytes = stand->decided ? stand->decided + at * 2 * placing->most_sites : NULL;
        if (bytes && distance_to_ground(placing, (column + 0.5) * size, (row + 0.5) * size) >
                         layer->config->range + 2 * size)
            continue;
        PlacedTile *placed = &stand->tiles.items[at];
        placed->plants = forest_tile(stand->forest, stand->layer, index, bytes);
        placed->key = placement_tile_key(layer, index);
        placed->cell_tops = stand->tops + at * (placing->most_cells + placing->most_sites);
        placed->site_tops = placed->cell_tops + placing->most_cells;
        if (bytes)
            thin_with_distance(placing, placed, bytes, layer->config->range);
        if (!bound_tile(stand, placed, tops))
            placed->plants.tile = NULL;
    }
    free(tops);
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
    for (int i = 0; i < WANG_TILE_COUNT; i++) {
        size_t cells = (size_t)stand->grids[i].side * (size_t)stand->grids[i].side;
        placing.most_cells = cells > placing.most_cells ? cells : placing.most_cells;
    }
    placing.most_sites = layer->tile_set.most_sites;
    forget_tiles(stand);
    if (!(stand->tiles.items =
              memory_try(count, sizeof(PlacedTile), "the forest's tiles", report)) ||
        !(stand->tops = memory_try(count, placing.most_cells + placing.most_sites,
                                   "the canopy's heights", report)) ||
        (stand_is_on_demand(stand) &&
         !(stand->decided =
               memory_try(count, 2 * placing.most_sites, "the ground cover in range", report))))
        return false;
    parallel_for(count, 4, place_tiles, &placing);
    for (size_t at = 0; at < count; at++)
        if (stand->tiles.items[at].plants.tile)
            stand->tiles.items[stand->tiles.count++] = stand->tiles.items[at];
    return true;
}
