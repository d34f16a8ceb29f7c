#include "sim/forest/nearby.h"

static void find_in_tile(NearbyPlants *found, const Forest *forest, size_t layer, size_t tile_index,
                         Window window) {
    const TileSet *set = &forest->layers[layer].tile_set;
    const SpeciesConfig *species = forest->scene->plants.species;
    TilePlants plants = forest_tile(forest, layer, tile_index, NULL);
    float east = (float)(plants.west - window.origin_x);
    float north = (float)(plants.south - window.origin_y);
    CellRange range = tile_set_cells(set, window.west - east, window.south - north,
                                     window.east - east, window.north - north);
    for (int row = range.south; row <= range.north; row++) {
        SiteRun run = tile_run(set, plants.tile, range, row);
        ARRAY_RESERVE(*found, found->count + run.end - run.begin);
        for (size_t i = run.begin; i < run.end; i++) {
            Site site = plants.tile->sites[i];
            size_t index = (size_t)maxi(plants.species[i], 1) - 1;
            Site disc = {site.x + east, site.y + north,
                         minf(site.radius, species[index].max_radius)};
            // Written first and then kept or not, since no branch could be predicted.
            found->items[found->count] =
                (NearbyPlant){disc, plants.sizes ? (float)plants.sizes[i] / 255 : 1, index};
            found->count += (plants.species[i] != NO_PLANT) & (disc.x >= window.west) &
                            (disc.x <= window.east) & (disc.y >= window.south) &
                            (disc.y <= window.north);
        }
    }
}

static int tile_at(double metres, float size, int count) {
    return (int)fmin(fmax(metres / size, 0), count - 1);
}

void nearby_find(NearbyPlants *plants, const Forest *forest, size_t layer, Window window,
                 size_t except) {
    const ForestLayer *tiles = &forest->layers[layer];
    float size = tiles->tile_set.size;
    int west = tile_at(window.origin_x + window.west, size, tiles->columns);
    int east = tile_at(window.origin_x + window.east, size, tiles->columns);
    int south = tile_at(window.origin_y + window.south, size, tiles->rows);
    int north = tile_at(window.origin_y + window.north, size, tiles->rows);
    plants->count = 0;
    for (int row = south; row <= north && tiles->config->pipeline.member_count; row++) {
        for (int column = west; column <= east; column++) {
            size_t index = (size_t)row * (size_t)tiles->columns + (size_t)column;
            if (index != except) {
                find_in_tile(plants, forest, layer, index, window);
            }
        }
    }
}
