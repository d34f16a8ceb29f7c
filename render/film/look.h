// From radiance to what a screen shows: exposure, then the tone curve.
#pragma once

#include "config/light.h"
#include "render/film/film.h"

typedef struct Look {
    float gain; // the factor on radiance
    ToneCurve tone;
    float contrast, saturation;
    bool dithers; // hides the steps of 8 bits in a smooth sky
} Look;

// `level` is meter_level(). Automatic exposure follows it alone, as an incident light meter
// does, so that what the camera happens to see cannot make a sequence flicker.
Look look_from_config(const ImageConfig *image, SkyKind sky, float level);

// sRGB codes from 0 to 1.
Rgb look_apply(const Look *look, Rgb radiance);
// The same, rounded to three bytes. The pixel's place picks its dither.
void look_apply_bytes(const Look *look, Rgb radiance, int x, int y, uint8_t *bytes);

// Fills `bytes` with the crop: three a pixel, top row first. The film need not be finished.
void film_develop(const Film *film, const Look *look, uint8_t *bytes);
