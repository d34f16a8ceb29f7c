// Each edge colour has one edge region, cut from a distribution that runs across the edge. It is
// copied to all tiles with that colour, on both sides, and each tile is then filled around it.
#include "sim/tiles/tile_set.h"

#include "base/hash.h"
#include "base/parallel.h"
#include "sim/tiles/disc_fill.h"
#include "sim/tiles/spares.h"

#include <string.h>

enum { COLOURS = 3 };

typedef struct TileMaker {
    TileSet *set;
    uint64_t seed;
    Discs edges[2 * COLOURS]; // x runs along the edge, and y across it; south-north colours first
} TileMaker;

// Two tiles for each west and south colour, which differ in both other edges.
TileEdges tile_edges(int tile) {
    int choice = tile % 2, west = tile / 2 % COLOURS, south = tile / 2 / COLOURS;
    return (TileEdges){west, south, (west + south + choice) % COLOURS,
                       (west + 2 * south + choice + 1) % COLOURS};
}

void tiling_lay(uint8_t *tiling, int columns, int rows, uint64_t seed) {
    for (int row = 0; row < rows; row++) {
        uint8_t *laid = tiling + (size_t)row * (size_t)columns;
        for (int column = 0; column < columns; column++) {
            uint64_t bits = hash_join(hash_join(seed, (uint64_t)row), (uint64_t)column);
            int west = column ? tile_edges(laid[column - 1]).east : (int)(bits >> 48) % COLOURS;
            int south = row ? tile_edges(laid[column - columns]).north
                            : (int)(bits >> 32 & 0xffff) % COLOURS;
            laid[column] = (uint8_t)((south * COLOURS + west) * 2 + (int)(bits & 1));
        }
    }
}

bool tiling_is_sound(const uint8_t *tiling, int columns, int rows) {
    for (int row = 0; row < rows; row++) {
        const uint8_t *laid = tiling + (size_t)row * (size_t)columns;
        for (int column = 0; column < columns; column++) {
            TileEdges edges = tile_edges(laid[column]);
            if (laid[column] >= WANG_TILE_COUNT ||
                (column && edges.west != tile_edges(laid[column - 1]).east) ||
                (row && edges.south != tile_edges(laid[column - columns]).north)) {
                return false;
            }
        }
    }
    return true;
}

// No disc can then be near two corners.
float tile_size_least(float min_radius, float max_radius) {
    return 6 * max_radius + 4 * min_radius;
}

float tile_size_for_sites(float min_radius, float max_radius, float sites) {
    // Fitted to filled tiles.
    float ground_per_site = 5.7F * min_radius * sqrtf(min_radius * max_radius);
    return sqrtf(sites * ground_per_site);
}

// An edge region holds every disc that keeps a smallest one from lying across the edge.
static void make_edges(void *user, size_t begin, size_t end, int worker) {
    (void)worker;
    TileMaker *maker = user;
    const TileSet *set = maker->set;
    float margin = 2 * set->max_radius, middle = margin + set->max_radius + 2 * set->min_radius;
    FillArea area = fill_area_of(set, set->size + 2 * margin, 2 * middle, false);
    for (size_t colour = begin; colour < end; colour++) {
        Discs all = {0};
        discs_fill(&all, &area, hash_join(maker->seed, WANG_TILE_COUNT + colour));
        for (size_t i = 0; i < all.count; i++) {
            Site disc = {all.items[i].x - margin, all.items[i].y - middle, all.items[i].radius};
            if (disc.x >= 0 && disc.x < set->size &&
                fabsf(disc.y) < disc.radius + 2 * set->min_radius) {
                ARRAY_PUSH(maker->edges[colour], disc);
            }
        }
        free(all.items);
    }
}

static void copy_edge(Discs *tile, const Discs *edge, bool runs_north, float at) {
    for (size_t i = 0; i < edge->count; i++) {
        Site disc = edge->items[i];
        ARRAY_PUSH(*tile, runs_north ? (Site){disc.y + at, disc.x, disc.radius}
                                     : (Site){disc.x, disc.y + at, disc.radius});
    }
}

static void make_tiles(void *user, size_t begin, size_t end, int worker) {
    (void)worker;
    const TileMaker *maker = user;
    float size = maker->set->size;
    FillArea area = fill_area_of(maker->set, size, size, true);
    for (size_t index = begin; index < end; index++) {
        TileEdges edges = tile_edges((int)index);
        Discs discs = {0};
        copy_edge(&discs, &maker->edges[edges.south], false, 0);
        copy_edge(&discs, &maker->edges[edges.north], false, size);
        copy_edge(&discs, &maker->edges[COLOURS + edges.west], true, 0);
        copy_edge(&discs, &maker->edges[COLOURS + edges.east], true, size);
        discs_fill(&discs, &area, hash_join(maker->seed, index));
        WangTile *tile = &maker->set->tiles[index];
        tile->sites = discs.items;
        tile->is_spare = NEW(uint8_t, discs.count);
        for (size_t i = 0; i < discs.count; i++) {
            Site disc = discs.items[i];
            if (disc.x >= 0 && disc.x < size && disc.y >= 0 && disc.y < size) {
                tile->sites[tile->site_count++] = disc;
            }
        }
    }
}

void tile_set_fill(TileSet *set, float size, float min_radius, float max_radius, uint64_t seed) {
    *set = (TileSet){.size = size, .min_radius = min_radius, .max_radius = max_radius};
    TileMaker maker = {set, seed};
    parallel_for(COUNT_OF(maker.edges), 1, make_edges, &maker);
    parallel_for(WANG_TILE_COUNT, 1, make_tiles, &maker);
    for (size_t colour = 0; colour < COUNT_OF(maker.edges); colour++) {
        free(maker.edges[colour].items);
    }
    set->cells = maxi(1, (int)(0.75F * sqrtf((float)set->tiles[0].site_count)));
    tile_set_index(set);
    spares_add(set, hash_text(seed, "spares"));
}

static void index_tile(const TileSet *set, WangTile *tile) {
    size_t count = tile->site_count, cells = (size_t)set->cells * (size_t)set->cells;
    uint32_t *start = tile->cell_start = NEW(uint32_t, cells + 2);
    for (size_t i = 0; i < count; i++) {
        start[tile_set_cell_of(set, tile->sites[i]) + 2]++;
    }
    for (size_t cell = 2; cell < cells + 2; cell++) {
        start[cell] += start[cell - 1];
    }
    Site *sorted = NEW(Site, count);
    uint8_t *is_spare = NEW(uint8_t, count);
    tile->x = NEW(float, 3 * count + SITE_LANES);
    tile->y = tile->x + count;
    tile->radius = tile->y + count;
    for (size_t i = 0; i < count; i++) {
        Site site = tile->sites[i];
        uint32_t at = start[tile_set_cell_of(set, site) + 1]++;
        sorted[at] = site;
        is_spare[at] = tile->is_spare[i];
        tile->x[at] = site.x;
        tile->y[at] = site.y;
        tile->radius[at] = site.radius;
    }
    free(tile->sites);
    free(tile->is_spare);
    tile->sites = sorted;
    tile->is_spare = is_spare;
}

void tile_set_index(TileSet *set) {
    for (int i = 0; i < WANG_TILE_COUNT; i++) {
        index_tile(set, &set->tiles[i]);
        set->most_sites = (uint32_t)maxi((int)set->most_sites, (int)set->tiles[i].site_count);
    }
}

void wang_tile_free(WangTile *tile) {
    free(tile->sites);
    free(tile->is_spare);
    free(tile->x);
    free(tile->cell_start);
}

void tile_set_free(TileSet *set) {
    for (int i = 0; i < WANG_TILE_COUNT; i++) {
        wang_tile_free(&set->tiles[i]);
    }
    memset(set, 0, sizeof *set);
}

float tile_set_mean_sites(const TileSet *set) {
    uint32_t sum = 0;
    for (int i = 0; i < WANG_TILE_COUNT; i++) {
        sum += set->tiles[i].site_count;
    }
    return (float)sum / WANG_TILE_COUNT;
}

float tile_set_mean_radius(const TileSet *set) {
    const WangTile *tile = &set->tiles[0];
    double sum = 0;
    for (uint32_t i = 0; i < tile->site_count; i++) {
        sum += tile->radius[i];
    }
    return (float)(sum / tile->site_count);
}
