// One <cover>, ready to be looked up.
#pragma once

#include "base/texture.h"
#include "render/ground/rules.h"

typedef struct Cover {
    const CoverConfig *config;
    Lanes color;
    Texture *texture, *normal_map;
    Rule rules[MAX_COVER_RULES];
} Cover;

// Close it after a failure too.
bool cover_open(Cover *cover, const CoverConfig *config, Land *land, Report *report);
void cover_close(Cover *cover);

// The share of such ground that it takes.
float cover_share(const Cover *cover, const Situation *situation);
// Its colour, as the tint, and its bumps. `detail` is the strength of its pattern.
Pattern cover_look(const Cover *cover, const GroundSpot *spot, float detail);
