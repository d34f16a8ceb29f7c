#include "render/ground/surround.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "render/ground/noise.h"

enum { SIDE = 900 };

typedef struct Filling {
    const Terrain *land;
    const Surround *surround;
    float *heights;
    float reach;
} Filling;

double surround_distance(const Terrain *land, Point at) {
    double x = fmax(fmax(-at.x, at.x - land->width), 0),
           y = fmax(fmax(-at.y, at.y - land->depth), 0);
    return sqrt(x * x + y * y);
}

static double mirrored(double x, double size) {
    return 2 * size * fabs(lattice_spot(x / (2 * size) + 0.5).within - 0.5);
}

Point surround_source(const Terrain *land, Point at) {
    double size = 0.7 * sqrt(land->width * land->depth), away = surround_distance(land, at);
    double bend = 0.5 * size * away / (away + 0.6 * size);
    return (Point){
        mirrored(at.x + bend * noise_at(at.x / size, at.y / size, 11).value, land->width),
        mirrored(at.y + bend * noise_at(at.x / size, at.y / size, 12).value, land->depth), at.z};
}

static void fill_rows(void *user, size_t begin, size_t end, int worker) {
    const Filling *filling = user;
    const Terrain *land = filling->land, *hills = &filling->surround->terrain;
    (void)worker;
    for (size_t row = begin; row < end; row++)
        for (int column = 0; column < hills->columns; column++) {
            Point at = {filling->surround->origin.x + (column + 0.5) * hills->cell_x,
                        filling->surround->origin.y + ((double)row + 0.5) * hills->cell_y, 0};
            Point source = surround_source(land, at);
            float height = maxf(terrain_height(land, source.x, source.y), land->lowest);
            float sunk = smoothstepf(0.4F * filling->reach, filling->reach,
                                     (float)surround_distance(land, at));
            filling->heights[row * hills->columns + column] = lerpf(height, land->lowest, sunk);
        }
}

// A cell size that divides the land's side, and is no finer than the land's own.
static double cell_for(double side, double land_cell, float reach) {
    return side / ceil(side / fmax((side + 2 * reach) / SIDE, land_cell));
}

Surround surround_create(const Terrain *land, float reach) {
    if (reach <= 0)
        return (Surround){0};
    // Farther out, the cells would be too coarse to meet the land's edge.
    reach = minf(reach, 5 * (float)fmin(land->width, land->depth));
    Surround surround = {.terrain = *land};
    Terrain *hills = &surround.terrain;
    hills->cell_x = cell_for(land->width, land->cell_x, reach);
    hills->cell_y = cell_for(land->depth, land->cell_y, reach);
    surround.origin = (Point){-(ceil(reach / hills->cell_x) + 0.5) * hills->cell_x,
                              -(ceil(reach / hills->cell_y) + 0.5) * hills->cell_y, 0};
    hills->width = land->width - 2 * surround.origin.x;
    hills->depth = land->depth - 2 * surround.origin.y;
    hills->columns = (int)lround(hills->width / hills->cell_x);
    hills->rows = (int)lround(hills->depth / hills->cell_y);
    Filling filling = {land, &surround, NEW(float, hills->columns * hills->rows), reach};
    parallel_for((size_t)hills->rows, 16, fill_rows, &filling);
    hills->heights = filling.heights;
    return surround;
}
