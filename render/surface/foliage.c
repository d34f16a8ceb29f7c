#include "render/surface/foliage.h"

#include "render/far/surface_points.h"

bool foliage_look_init(FoliageLook *look, const FoliageConfig *config, float season, Land *land,
                       Report *report) {
    *look = (FoliageLook){*config, season, NEW(const Field *, config->tint_count)};
    for (size_t i = 0; i < config->tint_count; i++)
        if (!(look->tint_fields[i] =
                  land_field(land, config->tints[i].field, config->tints[i].place, report)))
            return false;
    return true;
}

typedef struct Mean {
    double sum, area;
} Mean;

static void add_leaf(void *user, const SurfacePoint *point) {
    Mean *mean = user;
    if (point->material->is_foliage) {
        mean->sum += point->area * rgb_luminance(point->color);
        mean->area += point->area;
    }
}

float foliage_mean_luminance(const Model *model, const PartScene *exact) {
    Mean mean = {0};
    surface_points_visit(model, exact, 2000, add_leaf, &mean);
    return mean.sum > 0 ? (float)(mean.sum / mean.area) : 1;
}

// From -1 to 1.
static float quirk(const Plant *plant, uint32_t which) {
    return 2 * hash_unit32(hash_mix32(plant->quirk + which * 0x9e3779b9U)) - 1;
}

// Plants turn at their own times, and each from its top down.
static float autumn_share(const Plant *plant, Point at) {
    float height = plant_point_from_world(plant, at).z / plant->form->model->height;
    float onset = 0.55F + 0.33F * quirk(plant, 1) - 0.25F * (clampf(height, 0, 1) - 0.6F);
    float season = plant->form->foliage->season;
    return smoothstepf(onset - 0.22F, onset + 0.22F, season) * minf(8 * season, 1);
}

Rgb foliage_color(const Plant *plant, Rgb color, Point at, float leaf) {
    const FoliageLook *look = plant->form->foliage;
    const FoliageConfig *config = &look->config;
    // A new colour keeps the veins and shades of the old.
    float pattern = rgb_luminance(color) / plant->form->leaf_luminance;
    for (size_t i = 0; i < config->tint_count; i++) {
        const TintConfig *tint = &config->tints[i];
        float share = (field_at(look->tint_fields[i], plant->base.x, plant->base.y) - tint->from) /
                      (tint->to - tint->from);
        if (share > 0)
            color = rgb_lerp(color, rgb_scale(tint->color, pattern), minf(share, 1));
    }
    if (config->turns && look->season > 0) {
        Rgb autumn = rgb_lerp(config->autumn[0], config->autumn[1],
                              0.5F + 0.4F * quirk(plant, 2) + 0.1F * leaf);
        float share = autumn_share(plant, at);
        color = rgb_lerp(color, rgb_scale(autumn, pattern),
                         share + 2 * share * (1 - share) * leaf * 0.5F);
    }
    if (config->variation > 0) {
        float light = 1 + config->variation * (0.55F * quirk(plant, 3) + 0.35F * leaf);
        float warmth = config->variation * quirk(plant, 4);
        color = rgb_mul(color, rgb(light * (1 + 0.5F * warmth), light * (1 + 0.08F * warmth),
                                   light * (1 - 0.4F * warmth)));
    }
    return rgb(minf(color.r, 1), minf(color.g, 1), minf(color.b, 1));
}
