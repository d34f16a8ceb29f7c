// A layer of droplets that lies in the valleys.
#pragma once

#include "render/light/medium.h"
#include "sim/land/terrain.h"

typedef struct Mist {
    float extinction; // per metre; 0 for no mist
    float top, fade;  // it thickens from the altitude `top` down over `fade` metres
    float swell;      // how far its top rises and falls, metres
    float patchiness, patch_size;
    float ceiling; // the altitude that no patch passes
    Lanes color;
    Vec3 sun;
    float reflected, diffused; // the shares of sunlight that all of it sends up, and spreads down
    float thickness;           // its optical depth down to the lowest land
} Mist;

Mist mist_create(const MistConfig *config, const Terrain *terrain, Vec3 sun);

// What an even layer lets through to an altitude.
typedef struct MistVeil {
    float sun, sky; // the shares that keep their direction
    float glow;     // the even radiance that it adds, for a sun of irradiance 1
} MistVeil;

MistVeil mist_veil(const Mist *mist, float altitude);

// A short piece of a ray. The two kinds of light are for a sun of irradiance 1.
typedef struct MistPiece {
    float extinction; // its mean
    float direct;     // irradiance, still to be multiplied by mist_phase()
    float diffuse;    // radiance
} MistPiece;

// The piece runs between two altitudes, and `probe` is a point on it.
MistPiece mist_piece(const Mist *mist, Vec3 probe, float from, float to);

// Flatter than a droplet's own, since it stands for the first few bounces.
static inline float mist_phase(float cosine) {
    return 0.5F * phase_of_lobe(0.68F, cosine) + 0.5F * EVEN_PHASE;
}
