#include "sim/forest/junction.h"

#include "base/sort.h"

// A site's weight takes no account of thinning. Otherwise sparse woods would be denser at the
// corners, where each spot has more than one site to try.
static void add_sites(CornerGraph *graph, SiteBatch *batch, size_t tile_index, int corner) {
    const ForestLayer *layer = batch->habitat->layer;
    const TileSet *set = &layer->tile_set;
    size_t wang = layer->tiling[tile_index];
    const ContestedSites *contested = &batch->habitat->corners.tiles[wang];
    size_t first = contested->start[corner], count = contested->start[corner + 1] - first;
    if (!count) {
        return;
    }
    const uint32_t *sites = contested->sites.items + first;
    batch_load_sites(batch, tile_index, sites, count);
    if (batch->open_count) {
        batch_score(batch);
    }
    for (size_t i = 0; i < count; i++) {
        int winner = batch->open_count ? batch_winner(batch, i) : NO_MEMBER;
        float chance = winner == NO_MEMBER ? 0 : batch->chances[(size_t)winner * count + i];
        Site disc = corner_view(set, set->tiles[wang].sites[sites[i]], corner);
        ARRAY_PUSH(graph->nodes,
                   (CornerNode){disc, chance * disc.radius / set->max_radius,
                                set->tiles[wang].is_spare[sites[i]], tile_index, first + i});
    }
}

static void solve(CornerGraph *graph, SiteBatch *batch, int column, int row) {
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

void junction_solve(CornerGraph *graph, SiteBatch *batch, int column, int row, bool *losses) {
    solve(graph, batch, column, row);
    for (size_t i = 0; i < graph->nodes.count; i++) {
        const CornerNode *node = &graph->nodes.items[i];
        losses[node->tile_index * batch->habitat->corners.most_sites + node->contested_index] =
            node->is_removed;
    }
}

void junction_close_sites(const Habitat *habitat, size_t tile_index, const bool *losses,
                          bool *is_open) {
    const ContestedSites *contested = &habitat->corners.tiles[habitat->layer->tiling[tile_index]];
    for (size_t i = 0; i < contested->sites.count; i++) {
        is_open[contested->sites.items[i]] &= !losses[i];
    }
}

static const uint32_t *find_site(uint32_t site, const uint32_t *sites, size_t count) {
    return bsearch(&site, sites, count, sizeof site, compare_uint32s);
}

void junction_close_afresh(const Habitat *habitat, size_t tile_index, const uint32_t *sites,
                           size_t count, bool *is_open) {
    const ContestedSites *contested = &habitat->corners.tiles[habitat->layer->tiling[tile_index]];
    size_t columns = (size_t)habitat->layer->columns;
    SiteBatch batch = {0};
    CornerGraph graph = {0};
    for (int corner = 0; corner < TILE_CORNERS; corner++) {
        size_t at = contested->start[corner], end = contested->start[corner + 1];
        while (at < end && !find_site(contested->sites.items[at], sites, count)) {
            at++;
        }
        if (at == end) {
            continue;
        }
        if (!batch.habitat) {
            batch_init(&batch, habitat, habitat->corners.most_sites);
        }
        solve(&graph, &batch, (int)(tile_index % columns) + (corner & 1),
              (int)(tile_index / columns) + (corner >> 1));
        for (size_t i = 0; i < graph.nodes.count; i++) {
            const CornerNode *node = &graph.nodes.items[i];
            const uint32_t *lost =
                node->is_removed && node->tile_index == tile_index
                    ? find_site(contested->sites.items[node->contested_index], sites, count)
                    : NULL;
            if (lost) {
                is_open[lost - sites] = false;
            }
        }
    }
    corner_graph_free(&graph);
    batch_free(&batch);
}
