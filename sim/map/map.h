// Maps of the species, of a field, or of one species' suitability: into memory or into a file.
#pragma once

#include "base/image.h"
#include "sim/forest.h"

enum { MAP_MAX_SIDE = 500000 }; // pixels

// All zero is the species map of every layer over the whole terrain, as a sheet with a legend.
typedef struct MapOptions {
    Place place;        // where they were written
    const char *show;   // "species", "field:NAME" or "suitability:SPECIES"
    const char *layer;  // the one layer to draw
    const char *relief; // what the hillshade darkens: "all", "ground" (not the colours) or "none"
    bool has_bounds;
    double bounds[4]; // X0 Y0 X1 Y1, in the DEM's coordinates
    bool has_range;
    double range[2]; // the ends of the colour bar
    bool is_quick;   // looks at fewer of the plants that share a pixel, for a live view

    // The rest is for files.
    bool is_plain;     // no legend or margin
    double cell_size;  // metres a pixel; 0 to follow the size
    int width, height; // pixels that the land is fitted into; 0 for a default
    const char *title;
    const ImageTag *tags; // kept in a PNG or GeoTIFF
    size_t tag_count;
} MapOptions;

typedef struct Map Map;

// When it does not, map_create takes a NULL forest.
bool map_needs_forest(const MapOptions *options);
// Refuses wrong names and bounds, without the cost of a forest. map_create does so too.
bool map_check(const Scene *scene, Land *land, const MapOptions *options, Report *report);

// All that the arguments point to must outlive the map. It may compute a field, so call it from
// one thread.
Map *map_create(const Scene *scene, Land *land, const Forest *forest, const MapOptions *options,
                Report *report);
void map_destroy(Map *map);

// Ends in NULL.
extern const char *const map_extensions[];
// A sheet or plain picture as .png or .svg, or the values as a GeoTIFF, by the extension of `path`.
bool map_write(const Map *map, const char *path, Report *report);

// A rectangle in local metres, which may reach past the land, cut into pixels.
typedef struct MapWindow {
    double west, south, east, north;
    int width, height;
} MapWindow;

// Any thread; uses all cores. Four bytes a pixel (sRGB, then alpha, which is 0 off the land), north
// row first. The time follows the number of pixels, not of plants, unless `layer` names one that is
// decided on demand: all its sites in the window are then decided.
void map_draw(const Map *map, const MapWindow *window, uint8_t *rgba);

// {"title": T, "entries": [{"name": N, "color": "#rrggbb", "layer": L, "count": C, "share": S}]}
// for species and classes, or {"title": T, "unit": U, "low": L, "high": H, "ramp": ["#rrggbb"]}.
// free() it.
char *map_legend_json(const Map *map);
