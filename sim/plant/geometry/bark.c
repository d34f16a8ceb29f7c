#include "sim/plant/geometry/bark.h"

#include "base/hash.h"
#include "base/memory.h"
#include "base/parallel.h"

enum { BARK_TEXELS = 256 };

// Bark is plates with furrows between them, under mottling, level dashes and scars.
typedef struct Bark {
    const char *name;
    Rgb plate, furrow, mottle;
    int plates_across, plates_up;
    float furrow_width; // as a share of a plate; 0 for smooth bark
    float relief;       // as a share of the picture's side
    float dashes;       // how many lenticels it has, 0 to 1
    float scars;        // the size of the marks that fallen branches leave, 0 to 1
} Bark;

// clang-format off
static const Bark barks[] = {
    {"oak",     {0.17F, 0.14F, 0.105F},  {0.035F, 0.028F, 0.02F},  {0.14F, 0.15F, 0.1F} , 17, 3,  0.6F,  0.016F},
    {"maple",   {0.17F, 0.15F, 0.12F},   {0.055F, 0.046F, 0.036F}, {0.2F, 0.2F, 0.165F},  21, 3,  0.4F,  0.008F},
    {"beech",   {0.21F, 0.2F, 0.175F},   {0.1F, 0.095F, 0.085F},   {0.13F, 0.14F, 0.105F}, 3, 3,  0,     0.002F, 0.5F, 0.4F},
    {"birch",   {0.64F, 0.62F, 0.57F},   {0.035F, 0.03F, 0.028F},  {0.44F, 0.41F, 0.36F}, 3,  3,  0,     0.003F, 1,    1},
    {"aspen",   {0.5F, 0.5F, 0.41F},     {0.05F, 0.045F, 0.04F},   {0.37F, 0.39F, 0.29F}, 3,  3,  0,     0.002F, 0.45F, 0.6F},
    {"spruce",  {0.135F, 0.095F, 0.07F}, {0.04F, 0.028F, 0.02F},   {0.13F, 0.12F, 0.1F},  20, 12, 0.4F,  0.01F},
    {"fir",     {0.17F, 0.16F, 0.14F},   {0.06F, 0.053F, 0.045F},  {0.22F, 0.22F, 0.19F}, 14, 6,  0.25F, 0.006F, 0.4F},
    {"pine",    {0.19F, 0.12F, 0.08F},   {0.035F, 0.025F, 0.02F},  {0.16F, 0.135F, 0.11F}, 10, 3, 0.35F, 0.016F},
    {"larch",   {0.17F, 0.12F, 0.088F},  {0.055F, 0.027F, 0.02F},  {0.17F, 0.15F, 0.13F}, 12, 3,  0.4F,  0.016F},
    {"juniper", {0.19F, 0.135F, 0.1F},   {0.06F, 0.04F, 0.028F},   {0.23F, 0.21F, 0.18F}, 26, 2,  0.5F,  0.009F},
    {"dead",    {0.29F, 0.27F, 0.24F},   {0.07F, 0.06F, 0.05F},    {0.16F, 0.13F, 0.1F},  22, 2,  0.2F,  0.006F},
};
// clang-format on

typedef struct Sheet {
    const Bark *bark;
    Canvas canvas;
    float *heights;
} Sheet;

const char *bark_name(int bark) {
    return (size_t)bark < COUNT_OF(barks) ? barks[bark].name : NULL;
}

// `x` and `y` are at most one period outside.
static uint32_t lattice_hash(int x, int y, int across, int up) {
    x += x < 0 ? across : x >= across ? -across : 0;
    y += y < 0 ? up : y >= up ? -up : 0;
    return hash_mix32((uint32_t)(x + 1024 * (y + 1024 * (across + 7 * up))));
}

// Value noise from 0 to 1, with so many cells across and up the picture.
static float noise(Vec2 at, int across, int up) {
    float x = at.x * (float)across, y = at.y * (float)up, rows[2];
    int column = (int)x, row = (int)y;
    for (int i = 0; i < 2; i++)
        rows[i] = lerpf(hash_unit32(lattice_hash(column, row + i, across, up)),
                        hash_unit32(lattice_hash(column + 1, row + i, across, up)),
                        smoothstepf(0, 1, x - (float)column));
    return lerpf(rows[0], rows[1], smoothstepf(0, 1, y - (float)row));
}

// How far `at` lies inside its plate, and that plate's own number from 0 to 1.
static float plate_depth(const Bark *bark, Vec2 at, float *own) {
    float x = at.x * (float)bark->plates_across, y = at.y * (float)bark->plates_up;
    float nearest = INFINITY, second = INFINITY;
    int column = (int)x, row = (int)y;
    for (int j = row - 1; j <= row + 1; j++)
        for (int i = column - 1; i <= column + 1; i++) {
            uint32_t hash = lattice_hash(i, j, bark->plates_across, bark->plates_up);
            float dx = (float)i + (float)(hash & 255) / 256 - x;
            float dy = (float)j + (float)(hash >> 8 & 255) / 256 - y, squared = dx * dx + dy * dy;
            second = minf(second, maxf(squared, nearest));
            if (squared < nearest) {
                nearest = squared;
                *own = hash_unit32(hash);
            }
        }
    return sqrtf(second) - sqrtf(nearest);
}

// 1 inside a scar. Each cell of the plates' grid may hold one: a ragged, flattened diamond.
static float scar_cover(const Bark *bark, Vec2 at, float ragged) {
    float x = at.x * (float)bark->plates_across;
    int column = (int)x;
    float y = at.y * (float)bark->plates_up + hash_unit32(hash_mix32((uint32_t)column + 1));
    uint32_t hash = lattice_hash(column, (int)y, bark->plates_across, bark->plates_up);
    float size = bark->scars * (hash_unit32(hash) - 0.25F);
    float dx = fabsf(x - (float)column - 0.5F), dy = y - floorf(y) - 0.5F - 0.4F * dx;
    float away = 1.5F * dx + 2.2F * fabsf(dy) + 0.5F * bark->scars * (ragged - 0.45F);
    return size > 0 ? 1 - smoothstepf(0.75F * size, size, away) : 0;
}

static void paint_texel(const Bark *bark, Vec2 at, Rgb *color, float *height) {
    float grain = noise(at, 110, 56), flakes = noise(at, 37, 45), patches = noise(at, 13, 11);
    float blotch = 0.5F * noise(at, 4, 3) + 0.3F * patches + 0.2F * flakes;
    float raised = 1, own = 0.5F, roughness = 0.4F;
    if (bark->furrow_width > 0) {
        float x = at.x + (0.55F * patches + 0.17F * flakes) / (float)bark->plates_across;
        float y = at.y + 0.3F * grain / (float)bark->plates_up;
        float depth = plate_depth(bark, (Vec2){x - floorf(x), y - floorf(y)}, &own);
        // Furrows widen and close, so that plates run into each other.
        raised = smoothstepf(0, bark->furrow_width, depth + 0.5F * (patches - 0.45F) * flakes);
        roughness = 1;
    }
    if (bark->dashes > 0) {
        float streaks = noise(at, 17, 120), from = 0.92F - 0.22F * bark->dashes;
        raised *= 1 - 0.8F * smoothstepf(from, from + 0.12F, 0.75F * streaks + 0.25F * patches);
        if (bark->scars > 0)
            raised *= 1 - scar_cover(bark, at, 0.6F * streaks + 0.4F * flakes);
    }
    // Flakes have edges: their noise is cut into steps.
    float layers = floorf(4 * flakes) / 3;
    Rgb plate = rgb_lerp(bark->plate, bark->mottle, smoothstepf(0.42F, 0.68F, blotch));
    float shade = 1 + roughness * (0.45F * grain + 0.25F * layers + 0.3F * own - 0.5F);
    *color = rgb_scale(rgb_lerp(bark->furrow, plate, raised), shade);
    *height = bark->relief * (raised * (0.6F + 0.3F * own + 0.2F * layers) + 0.25F * grain);
}

static void paint_rows(void *user, size_t begin, size_t end, int worker) {
    (void)worker;
    Sheet *sheet = user;
    for (size_t y = begin; y < end; y++)
        for (size_t x = 0; x < BARK_TEXELS; x++)
            paint_texel(sheet->bark, (Vec2){(float)x / BARK_TEXELS, (float)y / BARK_TEXELS},
                        &sheet->canvas.texels[y * BARK_TEXELS + x],
                        &sheet->heights[y * BARK_TEXELS + x]);
}

static float height_at(const float *heights, int x, int y) {
    return heights[(y + BARK_TEXELS) % BARK_TEXELS * BARK_TEXELS + (x + BARK_TEXELS) % BARK_TEXELS];
}

// Rows run down, and tilts up.
static Vec2 *tilts_of(const float *heights) {
    Vec2 *tilts = NEW(Vec2, (size_t)BARK_TEXELS * BARK_TEXELS);
    for (int y = 0; y < BARK_TEXELS; y++)
        for (int x = 0; x < BARK_TEXELS; x++)
            tilts[y * BARK_TEXELS + x] = (Vec2){
                (height_at(heights, x - 1, y) - height_at(heights, x + 1, y)) * BARK_TEXELS / 2,
                (height_at(heights, x, y + 1) - height_at(heights, x, y - 1)) * BARK_TEXELS / 2};
    return tilts;
}

Canvas bark_paint(int bark, Image *normals) {
    Sheet sheet = {&barks[bark], canvas_create(BARK_TEXELS, BARK_TEXELS),
                   NEW(float, (size_t)BARK_TEXELS *BARK_TEXELS)};
    parallel_for(BARK_TEXELS, 16, paint_rows, &sheet);
    sheet.canvas.tilts = tilts_of(sheet.heights);
    *normals = canvas_take_normals(&sheet.canvas);
    free(sheet.heights);
    return sheet.canvas;
}
