#include "sim/forest/links.h"

static const float MOST_LINKS_FOR_A_SITE = 32;

static void insert(TileLinks *links, size_t list, Link link) {
    ARRAY_PUSH(links->links, link);
    Link *all = links->links.items;
    size_t at = links->links.count - 1;
    for (; at > list && all[at - 1].distance > link.distance; at--) {
        all[at] = all[at - 1];
    }
    all[at] = link;
}

void links_find(TileLinks *links, const TileSet *set, const WangTile *tile,
                float reach_per_radius) {
    *links = (TileLinks){0};
    float share = tile_set_mean_radius(set) * (reach_per_radius + 1) / set->size;
    if (PI_F * share * share * (float)tile->site_count > MOST_LINKS_FOR_A_SITE) {
        return;
    }
    links->first = NEW(uint32_t, tile->site_count);
    for (uint32_t site = 0; site < tile->site_count; site++) {
        Site own = tile->sites[site];
        float reach = own.radius * reach_per_radius;
        links->first[site] = (uint32_t)links->links.count;
        CellRange range = tile_set_cells_around(set, own.x, own.y, reach + set->max_radius);
        for (int row = range.south; row <= range.north; row++) {
            SiteRun run = tile_run(set, tile, range, row);
            for (size_t other = run.begin; other < run.end; other++) {
                float dx = tile->x[other] - own.x, dy = tile->y[other] - own.y;
                Link link = {sqrtf(dx * dx + dy * dy) - tile->radius[other], (uint32_t)other};
                if (link.distance < reach && other != site) {
                    insert(links, links->first[site], link);
                }
            }
        }
        ARRAY_PUSH(links->links, (Link){INFINITY});
    }
}

void links_free(TileLinks *links) {
    free(links->first);
    free(links->links.items);
}
