#include "render/light/medium.h"

#define GAS_HEIGHT 8000.0F
#define DUST_HEIGHT 2600.0F
// Dust lies over the land wherever that is, but there is less of it over high land.
#define DUST_FADES_OVER 4000.0F

Medium medium_create(const HazeConfig *haze, float clear_air, float base) {
    // At sea level, averaged over the bands of the sRGB primaries.
    const Lanes gas = {6.4e-6F, 12.5e-6F, 30e-6F, 0}, dust = {17.4e-6F, 20e-6F, 25.2e-6F, 0};
    const Lanes haze_spectrum = {0.85F, 1, 1.27F, 0};
    float altitude = clampf(base, -500, 9000);
    float haze_extinction = haze->visibility > 0 ? DEPTH_OF_VISIBILITY / haze->visibility : 0;
    return (Medium){.thinning = {1 / GAS_HEIGHT, 1 / DUST_HEIGHT, 1 / haze->height, 0},
                    .gas = gas * (clear_air * expf(-altitude / GAS_HEIGHT)),
                    .dust = dust * (clear_air * expf(-altitude / DUST_FADES_OVER)),
                    .haze = haze_spectrum * haze_extinction,
                    .haze_albedo = lanes_from_rgb(haze->color),
                    .base = base};
}
