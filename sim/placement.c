#include "sim/placement.h"

#include "base/parallel.h"

float placement_base(const Terrain *terrain, const FloraSpecies *species, Placement placement,
                     double x, double y) {
    return placement_base_on(terrain_plane(terrain, x, y),
                             species->variants[placement.variant].model, placement.scale,
                             species->config->drapes);
}

typedef struct Tally {
    const Forest *forest;
    const Flora *flora;
    size_t layer;
    double *row_triangles;
} Tally;

static void tally_rows(void *user, size_t begin, size_t end, int worker) {
    (void)worker;
    const Tally *tally = user;
    const ForestLayer *layer = &tally->forest->layers[tally->layer];
    size_t columns = (size_t)layer->columns;
    for (size_t index = begin * columns; index < end * columns; index++) {
        TilePlants plants = forest_tile(tally->forest, tally->layer, index, NULL);
        uint64_t key = placement_tile_key(layer, index);
        double triangles = 0;
        for (uint32_t site = 0; site < plants.tile->site_count; site++) {
            if (plants.species[site] == NO_PLANT)
                continue;
            const FloraSpecies *species = &tally->flora->species[plants.species[site] - 1];
            uint32_t variant = placement_of(species, &plants, key, site).variant;
            triangles += species->variants[variant].model->root->triangle_count;
        }
        tally->row_triangles[index / columns] += triangles;
    }
}

double placement_count_triangles(const Forest *forest, const Flora *flora) {
    double triangles = 0;
    for (size_t layer = 0; layer < forest->layer_count; layer++) {
        if (!forest->layers[layer].species)
            continue;
        size_t rows = (size_t)forest->layers[layer].rows;
        Tally tally = {forest, flora, layer, NEW(double, rows)};
        parallel_for(rows, 1, tally_rows, &tally);
        for (size_t row = 0; row < rows; row++)
            triangles += tally.row_triangles[row];
        free(tally.row_triangles);
    }
    return triangles;
}
