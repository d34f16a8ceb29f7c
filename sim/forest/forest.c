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

// Each of the four tiles at a corner solves it alike, so they agree without meeting.
static void decide_tile(const ForestLayer *layer, size_t tile_index, uint8_t *species,
                        uint8_t *sizes) {
    SiteBatch batch;
    batch_init(&batch, layer->habitat, layer->tile_set.most_sites);
    batch_load_tile(&batch, tile_index);
    bool is_open = batch.open_count > 0;
    if (is_open) {
        batch_score(&batch);
    }
    for (size_t site = 0; site < batch.spots.count; site++) {
        species[site] = is_open ? batch_decide(&batch, site) : NO_PLANT;
    }
    if (sizes) {
        batch_size(&batch, species, sizes);
    }
    CornerGraph graph = {0};
    int column = (int)(tile_index % (size_t)layer->columns);
    int row = (int)(tile_index / (size_t)layer->columns);
    for (int corner = 0; is_open && corner < TILE_CORNERS; corner++) {
        junction_solve(&graph, &batch, column + (corner & 1), row + (corner >> 1));
        for (size_t i = 0; i < graph.nodes.count; i++) {
            const CornerNode *node = &graph.nodes.items[i];
            if (node->is_removed && node->tile_index == tile_index) {
                species[node->site] = NO_PLANT;
            }
        }
    }
    corner_graph_free(&graph);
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
