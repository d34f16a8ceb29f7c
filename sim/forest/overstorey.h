// What the layers above do to the spots below them.
#pragma once

#include "sim/forest/influence.h"

// Each part is optional.
typedef struct Understorey {
    const Spots *spots;
    float *shade;       // set to 0 in the open, up to 1 under a crown
    const float *radii; // of discs on the spots; the next two parts need them
    float max_radius;
    bool *is_open; // cleared where a disc overlaps a trunk
    const Influences *influences;
    float *bonuses; // added to; as in InfluencedSites
} Understorey;

// Any thread. Quickest when spots that follow each other lie close together.
void overstorey_apply(const Forest *forest, size_t layers_above, const Understorey *below);
