#include "sim/plant/geometry/bark.h"

#include "base/hash.h"
#include "base/memory.h"
#include "base/parallel.h"

enum { BARK_TEXELS = 256 };

// Bark is plates with furrows between them, under mottling and level dashes.
typedef struct Bark {
    const char *name;
    Rgb plate, furrow, mottle;
    int plates_across, plates_up;
    float furrow_width; // as a share of a plate; 0 for smooth bark
    float relief;       // as a share of the picture's side
    float dashes;       // how much of it lenticels and scars cover, 0 to 1
} Bark;

// clang-format off
static const Bark barks[] = {
    {"oak",     {0.15F, 0.125F, 0.095F}, {0.035F, 0.027F, 0.02F}, {0.13F, 0.14F, 0.1F},  14, 3,  0.55F, 0.022F},
    {"maple",   {0.17F, 0.15F, 0.125F},  {0.06F, 0.05F, 0.04F},   {0.2F, 0.2F, 0.17F},   18, 3,  0.35F, 0.01F},
    {"beech",   {0.24F, 0.235F, 0.215F}, {0.13F, 0.125F, 0.11F},  {0.16F, 0.18F, 0.14F}, 4,  4,  0,     0.004F, 0.3F},
    {"birch",   {0.68F, 0.66F, 0.6F},    {0.03F, 0.027F, 0.025F}, {0.5F, 0.46F, 0.4F},   4,  4,  0,     0.004F, 0.6F},
    {"aspen",   {0.52F, 0.53F, 0.43F},   {0.05F, 0.045F, 0.04F},  {0.4F, 0.43F, 0.32F},  4,  4,  0,     0.003F, 0.35F},
    {"spruce",  {0.15F, 0.105F, 0.08F},  {0.06F, 0.04F, 0.03F},   {0.17F, 0.16F, 0.14F}, 20, 15, 0.3F,  0.006F},
    {"fir",     {0.2F, 0.19F, 0.17F},    {0.09F, 0.08F, 0.07F},   {0.26F, 0.26F, 0.23F}, 14, 7,  0.2F,  0.005F, 0.2F},
    {"pine",    {0.25F, 0.135F, 0.075F}, {0.04F, 0.027F, 0.02F},  {0.19F, 0.15F, 0.12F}, 8,  3,  0.25F, 0.016F},
    {"larch",   {0.19F, 0.13F, 0.1F},    {0.07F, 0.03F, 0.02F},   {0.2F, 0.18F, 0.16F},  11, 3,  0.35F, 0.016F},
    {"juniper", {0.19F, 0.135F, 0.1F},   {0.06F, 0.04F, 0.028F},  {0.23F, 0.21F, 0.18F}, 26, 2,  0.5F,  0.009F},
    {"dead",    {0.32F, 0.3F, 0.27F},    {0.08F, 0.07F, 0.06F},   {0.22F, 0.19F, 0.15F}, 22, 2,  0.15F, 0.006F},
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

static void paint_texel(const Bark *bark, Vec2 at, Rgb *color, float *height) {
    float grain = noise(at, 96, 40), blotch = 0.6F * noise(at, 5, 4) + 0.4F * noise(at, 19, 17);
    float raised = 1, own = 0.5F;
    if (bark->furrow_width > 0) {
        float x = at.x + (0.5F * noise(at, 12, 14) + 0.15F * grain) / (float)bark->plates_across;
        raised = smoothstepf(0, bark->furrow_width,
                             plate_depth(bark, (Vec2){x - floorf(x), at.y}, &own));
    }
    if (bark->dashes > 0) {
        float marks = 0.55F * noise(at, 11, 80) + 0.35F * noise(at, 4, 9) + 0.1F * grain;
        float from = 0.86F - 0.3F * bark->dashes;
        raised *= 1 - smoothstepf(from, from + 0.06F, marks);
    }
    Rgb plate = rgb_lerp(bark->plate, bark->mottle, smoothstepf(0.4F, 0.75F, blotch));
    *color = rgb_scale(rgb_lerp(bark->furrow, plate, raised), 0.75F + 0.25F * (grain + own));
    *height = bark->relief * (raised * (0.7F + 0.3F * own) + 0.2F * grain);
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

static Image normals_of(const float *heights) {
    uint8_t *pixels = NEW(uint8_t, 3 * BARK_TEXELS * BARK_TEXELS), *pixel = pixels;
    for (int y = 0; y < BARK_TEXELS; y++)
        for (int x = 0; x < BARK_TEXELS; x++, pixel += 3) {
            // Rows run down, and v runs up.
            Vec3 normal = vec3_unit(vec3(
                height_at(heights, x - 1, y) - height_at(heights, x + 1, y),
                height_at(heights, x, y + 1) - height_at(heights, x, y - 1), 2.0F / BARK_TEXELS));
            pixel[0] = (uint8_t)(128 + 127 * normal.x);
            pixel[1] = (uint8_t)(128 + 127 * normal.y);
            pixel[2] = (uint8_t)(128 + 127 * normal.z);
        }
    return (Image){BARK_TEXELS, BARK_TEXELS, 3, SAMPLE_U8, pixels, .alpha_channel = -1};
}

Canvas bark_paint(int bark, Image *normals) {
    Sheet sheet = {&barks[bark], canvas_create(BARK_TEXELS, BARK_TEXELS),
                   NEW(float, BARK_TEXELS *BARK_TEXELS)};
    parallel_for(BARK_TEXELS, 16, paint_rows, &sheet);
    *normals = normals_of(sheet.heights);
    free(sheet.heights);
    return sheet.canvas;
}
