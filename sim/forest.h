// What grows where: for each layer a tile set, a tiling, and one byte a site.
#pragma once

#include "base/mapped_file.h"
#include "config/scene.h"
#include "sim/land/land.h"
#include "sim/tiles/tile_set.h"

// A site's byte is the index of its species in the scene plus one, or this.
enum { NO_PLANT = 0 };

// Tiles are laid from the local origin; the one at a column and row has the index
// row * columns + column.
typedef struct ForestLayer {
    const LayerConfig *config;
    TileSet tile_set;
    int columns, rows;
    uint8_t *tiling; // the Wang tile at each index
    // These three are NULL in a layer whose sites are decided on demand.
    uint64_t *first_site; // where each tile's bytes start; one more entry gives the total
    uint8_t *species;
    uint8_t *sizes; // with has_sizes, a second byte a site
    bool has_sizes; // its plants dwindle with vigour or follow a height field
    uint64_t seed;
    uint64_t site_count;           // on the land
    bool is_estimated;             // its counts come from a sample of its tiles
    float maxima[MAX_NORMALIZERS]; // what each NormalizeEvaluator divides by
    struct Habitat *habitat;       // decides the sites of an on-demand layer
} ForestLayer;

typedef struct Forest {
    ForestLayer *layers;
    size_t layer_count;
    uint64_t site_count; // on the land
    uint64_t plant_count;
    uint64_t species_counts[MAX_SPECIES]; // by index in the scene
    double species_cover[MAX_SPECIES];    // square metres within its plants' radii
    double area;                          // square metres of known, dry ground
    const Scene *scene;
    Land *land;
    bool borrows_bytes; // tilings, species and sizes point into a file's content
    MappedFile file;    // that content, when the forest has to close it
} Forest;

// `scene` and `land` must outlive the forest. Warns of each species that grew nowhere.
Forest *forest_simulate(const Scene *scene, Land *land, Report *report);
// Refuses a file that is damaged, or was made from another scene, land or seed.
Forest *forest_load(const char *path, const Scene *scene, Land *land, Report *report);
// The same from a file's content, whose checksum it leaves unchecked. `bytes` must outlive the
// forest, and `path` only names the file in messages.
Forest *forest_parse(const uint8_t *bytes, size_t size, const char *path, const Scene *scene,
                     Land *land, Report *report);
bool forest_save(const Forest *forest, const char *path, Report *report);
void forest_destroy(Forest *forest);

static inline size_t forest_tile_count(const ForestLayer *layer) {
    return (size_t)layer->columns * (size_t)layer->rows;
}

// One laid tile, with a byte for each of its sites.
typedef struct TilePlants {
    const WangTile *tile;
    double west, south; // local metres
    const uint8_t *species;
    const uint8_t *sizes; // NULL, or a factor of byte / 255 on each plant's size
} TilePlants;

// Any thread. An on-demand layer is decided into `scratch`, which must hold two bytes for each of
// the tile's sites; a stored layer does not use it.
TilePlants forest_tile(const Forest *forest, size_t layer, size_t tile_index, uint8_t *scratch);
