// Deciding which discs stay where four laid tiles meet. It is done before competition, so that no
// plant sways its neighbours and is then taken away.
//
// A tile's "losses" are a flag for each of its contested sites.
#pragma once

#include "sim/forest/batch.h"

// Solves the south-west corner of the tile at this column and row, which may be one past the last.
// `losses` has corners.most_sites flags for each tile of the layer.
void junction_solve(CornerGraph *graph, SiteBatch *batch, int column, int row, bool *losses);

// Clears the flags, one for each of the tile's sites, of those that lost.
void junction_close_sites(const Habitat *habitat, size_t tile_index, const bool *losses,
                          bool *is_open);

// The same with no stored losses, for some sites of a tile, in rising order. It solves the corners
// that they touch; the other tiles there come to the same result by themselves.
void junction_close_afresh(const Habitat *habitat, size_t tile_index, const uint32_t *sites,
                           size_t count, bool *is_open);
