#include "sim/forest.h"

#include "sim/forest/junction.h"

#include <sys/mman.h>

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
    if (forest->mapping) {
        munmap(forest->mapping, forest->mapping_size);
    }
    free(forest->layers);
    free(forest);
}

static void decide_tile(const ForestLayer *layer, size_t tile_index, uint8_t *species,
                        uint8_t *sizes) {
    SiteBatch batch;
    batch_init(&batch, layer->habitat, layer->tile_set.most_sites);
    bool *losses = NEW(bool, layer->habitat->corners.most_sites);
    junction_solve_tile(&batch, tile_index, losses);
    batch_load_tile(&batch, tile_index);
    junction_close_sites(layer->habitat, tile_index, losses, batch.is_open);
    if (batch.open_count) {
        batch_score(&batch);
    }
    for (size_t site = 0; site < batch.spots.count; site++) {
        species[site] = batch.open_count ? batch_decide(&batch, site) : NO_PLANT;
    }
    if (sizes) {
        batch_size(&batch, species, sizes);
    }
    free(losses);
    batch_free(&batch);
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
    decide_tile(tiles, tile_index, scratch, sizes);
    plants.species = scratch;
    plants.sizes = sizes;
    return plants;
}
