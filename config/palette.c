#include "config/palette.h"

#include "base/memory.h"

enum { SIGHTS = 4, GRID = 7 };

// The Okabe-Ito set is tried first, in this order; a grid over sRGB serves when it runs out.
static const uint32_t favourites[] = {0x009e73, 0xe69f00, 0x0072b2, 0xf0e442,
                                      0xd55e00, 0x56b4e9, 0xcc79a7};
#define FAVOURITE_COUNT COUNT_OF(favourites)
#define CANDIDATE_COUNT (FAVOURITE_COUNT + (size_t)GRID * GRID * GRID)
#define FAR_ENOUGH 0.07F

// Normal sight, then the three dichromacies after Machado, Oliveira and Fernandes (2009).
static const Vec3 sights[SIGHTS][3] = {
    {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
    {{0.1523F, 1.0526F, -0.2049F}, {0.1145F, 0.7863F, 0.0992F}, {-0.0039F, -0.0481F, 1.0520F}},
    {{0.3673F, 0.8606F, -0.2280F}, {0.2801F, 0.6725F, 0.0474F}, {-0.0118F, 0.0429F, 0.9689F}},
    {{1.2555F, -0.0767F, -0.1788F}, {-0.0784F, 0.9308F, 0.1476F}, {0.0047F, 0.6914F, 0.3039F}}};
static const Vec3 to_cones[3] = {
    {0.4122F, 0.5363F, 0.0514F}, {0.2119F, 0.6807F, 0.1074F}, {0.0883F, 0.2817F, 0.6300F}};
static const Vec3 to_oklab[3] = {
    {0.2105F, 0.7936F, -0.0041F}, {1.9780F, -2.4286F, 0.4506F}, {0.0259F, 0.7828F, -0.8087F}};

typedef struct Appearance {
    Vec3 oklab[SIGHTS];
} Appearance;

typedef struct Candidate {
    Rgb color;
    Appearance appearance;
    float clearance; // from the nearest colour in use
} Candidate;

static Vec3 multiply(const Vec3 rows[3], Vec3 v) {
    return vec3(vec3_dot(rows[0], v), vec3_dot(rows[1], v), vec3_dot(rows[2], v));
}

static Appearance appearance_of(Rgb color) {
    Appearance appearance;
    for (int i = 0; i < SIGHTS; i++) {
        Vec3 seen = multiply(sights[i], vec3(color.r, color.g, color.b));
        Vec3 cones = multiply(to_cones, vec3(maxf(seen.x, 0), maxf(seen.y, 0), maxf(seen.z, 0)));
        appearance.oklab[i] =
            multiply(to_oklab, vec3(cbrtf(cones.x), cbrtf(cones.y), cbrtf(cones.z)));
    }
    return appearance;
}

static float distance_between(Appearance a, Appearance b) {
    float least = INFINITY;
    for (int i = 0; i < SIGHTS; i++)
        least = minf(least, vec3_length(vec3_sub(a.oklab[i], b.oklab[i])));
    return least;
}

float palette_distance(Rgb a, Rgb b) {
    return distance_between(appearance_of(a), appearance_of(b));
}

static Candidate candidate_at(size_t index) {
    float coded[3];
    size_t cell = index - FAVOURITE_COUNT;
    for (int i = 0; i < 3; i++, cell /= GRID)
        coded[i] = index < FAVOURITE_COUNT ? (float)(favourites[index] >> (16 - 8 * i) & 255) / 255
                                           : (float)(cell % GRID * 40 + 10) / 255;
    Rgb color = rgb(srgb_decode(coded[0]), srgb_decode(coded[1]), srgb_decode(coded[2]));
    Appearance appearance = appearance_of(color);
    // Greys, near-black and near-white would be lost against the hillshade.
    Vec3 seen = appearance.oklab[0];
    bool shows = seen.x > 0.3F && seen.x < 0.93F && hypotf(seen.y, seen.z) > 0.05F;
    return (Candidate){color, appearance, shows ? INFINITY : -1};
}

static void take(Candidate *candidates, Rgb color) {
    Appearance taken = appearance_of(color);
    for (size_t i = 0; i < CANDIDATE_COUNT; i++)
        candidates[i].clearance =
            minf(candidates[i].clearance, distance_between(candidates[i].appearance, taken));
}

static Rgb choose(const Candidate *candidates) {
    size_t best = 0;
    for (size_t i = 0; i < CANDIDATE_COUNT; i++) {
        if (i < FAVOURITE_COUNT && candidates[i].clearance >= FAR_ENOUGH)
            return candidates[i].color;
        if (candidates[i].clearance > candidates[best].clearance)
            best = i;
    }
    return candidates[best].color;
}

void palette_complete(Rgb *colors, const bool *is_given, size_t count) {
    Candidate *candidates = NEW(Candidate, CANDIDATE_COUNT);
    for (size_t i = 0; i < CANDIDATE_COUNT; i++)
        candidates[i] = candidate_at(i);
    for (size_t i = 0; i < count; i++)
        if (is_given[i])
            take(candidates, colors[i]);
    for (size_t i = 0; i < count; i++)
        if (!is_given[i]) {
            colors[i] = choose(candidates);
            take(candidates, colors[i]);
        }
    free(candidates);
}
