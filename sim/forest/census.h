// Counting a layer's plants, and explaining those that are missing.
#pragma once

#include "sim/forest/habitat.h"

// Tiles spread evenly over a layer: all of them, unless they hold over `sites`.
typedef struct TileSample {
    const ForestLayer *layer;
    size_t count;
} TileSample;

TileSample tile_sample(const ForestLayer *layer, double sites);
size_t tile_sample_at(TileSample sample, size_t index);
// All tiles of a stored layer; of an on-demand one, a sample.
TileSample census_tiles(const ForestLayer *layer);

// Adds a finished layer's sites, plants and cover to the forest's. The first one gives the area.
// `losses` are those of all its tiles (see junction.h), or NULL in an on-demand layer.
void census_take(Forest *forest, size_t layer, const bool *losses);

// Warns of each species of a counted layer that grew nowhere, with the reason.
void census_explain_absences(const Habitat *habitat, Report *report);
