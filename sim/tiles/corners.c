#include "sim/tiles/corners.h"

// Discs that all but touch count too, so that none overlap once their places are rounded.
static inline bool discs_overlap(Site a, Site b) {
    float dx = a.x - b.x, dy = a.y - b.y, reach = a.radius + b.radius;
    reach += minf(0.0025F, 0.004F * minf(a.radius, b.radius));
    return dx * dx + dy * dy < reach * reach;
}

// Whether the corners of two tiles can lie on one point.
static bool can_meet(int tile, int corner, int other_tile, int other_corner) {
    TileEdges own = tile_edges(tile), other = tile_edges(other_tile);
    switch (corner ^ other_corner) {
    case 0:
        return tile == other_tile;
    case 1:
        return corner & 1 ? own.east == other.west : own.west == other.east;
    case 2:
        return corner & 2 ? own.north == other.south : own.south == other.north;
    default:
        return true;
    }
}

// Whether any site of `tile` but `except` overlaps the disc, which is seen from `corner`.
static bool tile_overlaps(const TileSet *set, const WangTile *tile, int corner, Site disc,
                          const Site *except) {
    float x = corner & 1 ? disc.x + set->size : disc.x;
    float y = corner & 2 ? disc.y + set->size : disc.y;
    float reach = 1.01F * (disc.radius + set->max_radius);
    if (minf(x, y) < -reach || maxf(x, y) > set->size + reach) {
        return false;
    }
    CellRange range = tile_set_cells_around(set, x, y, reach);
    for (int row = range.south; row <= range.north; row++) {
        SiteRun run = tile_run(set, tile, range, row);
        for (const Site *site = tile->sites + run.begin; site < tile->sites + run.end; site++) {
            if (site != except && discs_overlap(disc, corner_view(set, *site, corner))) {
                return true;
            }
        }
    }
    return false;
}

static bool is_contested(const TileSet *set, int tile, int corner, const Site *site) {
    Site disc = corner_view(set, *site, corner);
    if (!corner_is_near(set, disc)) {
        return false;
    }
    for (int other_corner = 0; other_corner < TILE_CORNERS; other_corner++) {
        for (int other = 0; other < WANG_TILE_COUNT; other++) {
            if (can_meet(tile, corner, other, other_corner) &&
                tile_overlaps(set, &set->tiles[other], other_corner, disc, site)) {
                return true;
            }
        }
    }
    return false;
}

void corners_find(Corners *corners, const TileSet *set) {
    *corners = (Corners){0};
    for (int tile = 0; tile < WANG_TILE_COUNT; tile++) {
        ContestedSites *contested = &corners->tiles[tile];
        for (int corner = 0; corner < TILE_CORNERS; corner++) {
            for (uint32_t site = 0; site < set->tiles[tile].site_count; site++) {
                if (is_contested(set, tile, corner, &set->tiles[tile].sites[site])) {
                    ARRAY_PUSH(contested->sites, site);
                }
            }
            contested->start[corner + 1] = contested->sites.count;
        }
        if (contested->sites.count > corners->most_sites) {
            corners->most_sites = contested->sites.count;
        }
    }
}

void corners_free(Corners *corners) {
    for (int tile = 0; tile < WANG_TILE_COUNT; tile++) {
        free(corners->tiles[tile].sites.items);
    }
}

// Removes the node with the largest extended weight: degree * (1 - weight) * neighbours' weight.
// The paper also divides by the largest degree, which changes no order.
static bool remove_worst(CornerGraph *graph) {
    CornerNode *nodes = graph->nodes.items, *worst = NULL;
    float worst_weight = -1;
    for (size_t i = 0; i < graph->nodes.count; i++) {
        // A little over 1, or sure plants on the largest discs would all tie at 0.
        float extended = (float)nodes[i].degree * (1.001F - nodes[i].weight) * nodes[i].contested;
        if (nodes[i].degree > 0 && (!worst || extended > worst_weight)) {
            worst = &nodes[i];
            worst_weight = extended;
        }
    }
    if (!worst) {
        return false;
    }
    for (size_t i = 0; i < graph->edges.count; i++) {
        CornerNode *a = &nodes[graph->edges.items[i].a], *b = &nodes[graph->edges.items[i].b];
        if (a == worst || b == worst) {
            CornerNode *other = a == worst ? b : a;
            other->degree--;
            other->contested -= worst->weight;
        }
    }
    worst->degree = 0;
    worst->is_removed = true;
    return true;
}

// A node may have been removed for neighbours that were all removed after it.
static bool restore_heaviest(CornerGraph *graph) {
    CornerNode *nodes = graph->nodes.items, *best = NULL;
    for (size_t i = 0; i < graph->nodes.count; i++) {
        nodes[i].degree = 0;
    }
    for (size_t i = 0; i < graph->edges.count; i++) {
        CornerNode *a = &nodes[graph->edges.items[i].a], *b = &nodes[graph->edges.items[i].b];
        a->degree += !b->is_removed;
        b->degree += !a->is_removed;
    }
    for (size_t i = 0; i < graph->nodes.count; i++) {
        if (nodes[i].is_removed && !nodes[i].is_spare && !nodes[i].degree &&
            (!best || nodes[i].weight > best->weight)) {
            best = &nodes[i];
        }
    }
    if (best) {
        best->is_removed = false;
    }
    return best;
}

static void stand(CornerGraph *graph, Site disc) {
    ARRAY_PUSH(graph->x, disc.x);
    ARRAY_PUSH(graph->y, disc.y);
    ARRAY_PUSH(graph->radii, disc.radius);
}

static void clear_standing(CornerGraph *graph) {
    graph->x.count = graph->y.count = graph->radii.count = 0;
}

// Among the standing discs from `first` on.
VECTORISED static int count_overlaps(const CornerGraph *graph, size_t first, Site disc) {
    const float *x = graph->x.items, *y = graph->y.items, *radii = graph->radii.items;
    int count = 0;
    for (size_t i = first; i < graph->x.count; i++) {
        count += discs_overlap(disc, (Site){x[i], y[i], radii[i]});
    }
    return count;
}

static void join_overlapping(CornerGraph *graph) {
    CornerNode *nodes = graph->nodes.items;
    graph->edges.count = 0;
    clear_standing(graph);
    for (uint32_t a = 0; a < graph->nodes.count; a++) {
        nodes[a].is_removed = nodes[a].is_spare;
        nodes[a].degree = 0;
        nodes[a].contested = 0;
        if (nodes[a].is_spare) {
            continue;
        }
        int overlaps = count_overlaps(graph, 0, nodes[a].disc);
        for (uint32_t b = 0; b < a && nodes[a].degree < overlaps; b++) {
            if (!nodes[b].is_spare && discs_overlap(nodes[a].disc, nodes[b].disc)) {
                ARRAY_PUSH(graph->edges, (CornerEdge){a, b});
                nodes[a].degree++;
                nodes[b].degree++;
                nodes[a].contested += nodes[b].weight;
                nodes[b].contested += nodes[a].weight;
            }
        }
        stand(graph, nodes[a].disc);
    }
}

// The largest first.
static void add_spares(CornerGraph *graph) {
    CornerNode *nodes = graph->nodes.items;
    graph->spares.count = 0;
    clear_standing(graph);
    for (size_t i = 0; i < graph->nodes.count; i++) {
        if (!nodes[i].is_removed) {
            stand(graph, nodes[i].disc);
        }
    }
    for (size_t i = 0; i < graph->nodes.count; i++) {
        if (!nodes[i].is_spare || count_overlaps(graph, 0, nodes[i].disc)) {
            continue;
        }
        ARRAY_PUSH(graph->spares, &nodes[i]);
        CornerNode **spares = graph->spares.items;
        size_t at = graph->spares.count - 1;
        for (; at > 0 && spares[at - 1]->disc.radius < nodes[i].disc.radius; at--) {
            spares[at] = spares[at - 1];
        }
        spares[at] = &nodes[i];
    }
    size_t first_spare = graph->x.count;
    for (size_t i = 0; i < graph->spares.count; i++) {
        CornerNode *spare = graph->spares.items[i];
        if (!count_overlaps(graph, first_spare, spare->disc)) {
            spare->is_removed = false;
            stand(graph, spare->disc);
        }
    }
}

void corner_graph_solve(CornerGraph *graph) {
    join_overlapping(graph);
    while (remove_worst(graph)) {
    }
    while (restore_heaviest(graph)) {
    }
    add_spares(graph);
}

void corner_graph_free(CornerGraph *graph) {
    free(graph->nodes.items);
    free(graph->edges.items);
    free(graph->x.items);
    free(graph->y.items);
    free(graph->radii.items);
    free(graph->spares.items);
}
