#include "sim/forest/junction.h"

// A site that thinning left empty still defends its place. Otherwise sparse woods would be denser
// at the corners, where each spot has more than one site to try.
static void add_sites(CornerGraph *graph, SiteBatch *batch, size_t tile_index, int corner) {
    const ForestLayer *layer = batch->habitat->layer;
    const ContestedSites *contested = &batch->habitat->corners.tiles[layer->tiling[tile_index]];
    size_t count = contested->start[corner + 1] - contested->start[corner];
    if (!count) {
        return;
    }
    const uint32_t *sites = contested->sites.items + contested->start[corner];
    batch_load_sites(batch, tile_index, sites, count);
    if (!batch->open_count) {
        return;
    }
    batch_score(batch);
    for (size_t i = 0; i < count; i++) {
        uint8_t species =
            layer->species ? layer->species[layer->first_site[tile_index] + sites[i]] : NO_PLANT;
        int winner = batch_winner(batch, i);
        if (species == NO_PLANT && winner == NO_MEMBER) {
            continue;
        }
        float chance = species == NO_PLANT ? batch->chances[(size_t)winner * count + i]
                                           : batch_chance_of(batch, i, species);
        Site site = {batch->spots.x[i], batch->spots.y[i], batch->radii[i]};
        ARRAY_PUSH(graph->nodes, (CornerNode){corner_view(&layer->tile_set, site, corner),
                                              chance * site.radius / layer->tile_set.max_radius,
                                              tile_index, sites[i]});
    }
}

void junction_solve(CornerGraph *graph, SiteBatch *batch, int column, int row) {
    const ForestLayer *layer = batch->habitat->layer;
    graph->nodes.count = 0;
    for (int corner = 0; corner < TILE_CORNERS; corner++) {
        int x = column - (corner & 1), y = row - (corner >> 1);
        if (x >= 0 && x < layer->columns && y >= 0 && y < layer->rows) {
            add_sites(graph, batch, (size_t)y * (size_t)layer->columns + (size_t)x, corner);
        }
    }
    corner_graph_solve(graph);
}
