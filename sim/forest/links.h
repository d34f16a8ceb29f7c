// For each site of a Wang tile, the other sites that a plant on it could reach. All laid copies of
// the tile share the lists, and while they are short they beat a search of the tile's grid.
#pragma once

#include "sim/forest/influence.h"

typedef struct Link {
    float distance; // to the edge of the other site's disc; INFINITY ends a list
    uint32_t site;
} Link;

typedef struct TileLinks {
    uint32_t *first;   // by site: where its list starts. NULL when the lists would be too long
    ARRAY(Link) links; // each list from the nearest outwards
} TileLinks;

// A plant reaches at most `reach_per_radius` times its site's radius.
void links_find(TileLinks *links, const TileSet *set, const WangTile *tile, float reach_per_radius);
void links_free(TileLinks *links);

// What influence_spread does, for a plant of this radius at the start of `link`'s list.
static inline void links_spread(const Link *link, const Influence *influence, float radius,
                                float sign, const InfluencedSites *sites) {
    float reach = radius * influence->reach_per_radius, per_metre = influence_fall(radius, reach);
    for (size_t i = 0; i < influence->effect_count; i++) {
        float base = sign * influence->effects[i].base, slope = sign * influence->effects[i].slope;
        float *bonuses = sites->bonuses + influence->effects[i].member * sites->count;
        for (const Link *at = link; at->distance < reach; at++) {
            bonuses[at->site] += base + slope * minf((reach - at->distance) * per_metre, 1);
        }
    }
}
