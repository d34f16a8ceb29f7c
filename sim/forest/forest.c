#include "sim/forest.h"

#include "sim/forest/on_demand.h"

void forest_destroy(Forest *forest) {
    if (!forest) {
        return;
    }
    for (size_t i = 0; i < forest->layer_count; i++) {
        ForestLayer *layer = &forest->layers[i];
        habitat_destroy(layer->habitat);
        tile_set_free(&layer->tile_set);
        free(layer->first_site);
        if (!forest->borrows_bytes) {
            free(layer->tiling);
            free(layer->species);
            free(layer->sizes);
        }
    }
    mapped_file_close(&forest->file);
    free(forest->layers);
    free(forest);
}

TilePlants forest_tile(const Forest *forest, size_t layer, size_t tile_index, uint8_t *scratch) {
    const ForestLayer *tiles = &forest->layers[layer];
    size_t column = tile_index % (size_t)tiles->columns, row = tile_index / (size_t)tiles->columns;
    TilePlants plants = {&tiles->tile_set.tiles[tiles->tiling[tile_index]],
                         (double)column * tiles->tile_set.size, (double)row * tiles->tile_set.size};
    if (tiles->species) {
        plants.species = tiles->species + tiles->first_site[tile_index];
        plants.sizes = tiles->sizes ? tiles->sizes + tiles->first_site[tile_index] : NULL;
        return plants;
    }
    uint8_t *sizes = tiles->has_sizes ? scratch + plants.tile->site_count : NULL;
    on_demand_decide(tiles->habitat, tile_index, tiles->habitat->all_sites, plants.tile->site_count,
                     scratch, sizes);
    plants.species = scratch;
    plants.sizes = sizes;
    return plants;
}
