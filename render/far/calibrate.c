#include "render/far/calibrate.h"

#include "base/memory.h"
#include "render/sampler.h"
#include "render/surface/mesh_look.h"

typedef struct Probe {
    Vec3 origin, direction;
    float reach;
} Probe;

// What a set of probes saw.
typedef struct Seen {
    double leaf_weight, wood_weight;
    Rgb leaf, wood;
} Seen;

typedef struct Calibration {
    FarForm *form;
    const Model *model;
    Probe *probes; // elevation by elevation
    int per_elevation;
    int covered[FAR_ELEVATIONS];
    Seen truth;
} Calibration;

static Probe aim_probe(const Model *model, int elevation, int index) {
    Sampler sampler = sampler_start(hash_mix((uint64_t)elevation + 1), (uint32_t)index);
    Vec2 spot = sampler_2d(&sampler), heading = on_circle(sampler_1d(&sampler));
    float rise = (float)elevation / (FAR_ELEVATIONS - 1), level = sqrtf(1 - rise * rise);
    Vec3 across = vec3(-heading.y, heading.x, 0),
         view = vec3(heading.x * level, heading.y * level, rise);
    Box bounds = model->root->bounds;
    float radius = 1.1F * model->crown_radius, half_height = (bounds.high.z - bounds.low.z) / 2;
    Vec3 aim =
        vec3_add_scaled(vec3(0, 0, bounds.low.z + half_height), across, radius * (2 * spot.x - 1));
    aim = vec3_add_scaled(aim, vec3_cross(view, across),
                          (radius * rise + half_height * level) * (2 * spot.y - 1));
    float distance = 2 * (radius + half_height);
    Vec3 origin = vec3_add_scaled(aim, view, distance);
    // It ends at the ground, which buries much of a low plant's lowest voxels.
    float to_ground = (origin.z - maxf(bounds.low.z, 0)) / maxf(rise, 1e-6F);
    return (Probe){origin, vec3_scale(view, -1), clampf(to_ground, 0, 2 * distance)};
}

// The upper crown counts for more, since it is what a stand shows.
static void see(Seen *seen, const Model *model, const Probe *probe, float reach, PlantColor look) {
    float height = clampf((probe->origin.z + probe->direction.z * reach) / model->height, 0.1F, 1);
    float wood = height * height * look.wood_share, leaf = height * height - wood;
    *seen = (Seen){seen->leaf_weight + leaf, seen->wood_weight + wood,
                   rgb_add(seen->leaf, rgb_scale(look.leaf, leaf)),
                   rgb_add(seen->wood, rgb_scale(look.wood, wood))};
}

static bool probe_exact(Calibration *calibration, const PartScene *exact, const Probe *probe) {
    MeshHit hit;
    float reach = probe->reach;
    if (!part_scene_intersect(exact, probe->origin, probe->direction, &reach, &hit))
        return false;
    Transform unmoved = transform_identity();
    MeshLook look = mesh_look(calibration->model, &hit, &unmoved, probe->direction,
                              calibration->form->levels[0].voxel);
    see(&calibration->truth, calibration->model, probe, reach,
        (PlantColor){look.color, look.color, !look.is_foliage});
    return true;
}

// The factor on the depths at which `passed` of the rays get through. Their number falls and is
// convex in it, so Newton's steps rise to the answer from below.
static float solve_density(const float *depths, int count, double passed) {
    const float most = 4;
    float factor = 0.02F;
    for (int step = 0; step < 12 && factor < most; step++) {
        double sum = 0, slope = 1e-30;
        for (int i = 0; i < count; i++) {
            float share = expf(-factor * depths[i]);
            sum += share;
            slope += share * depths[i];
        }
        if (sum <= passed * 1.001)
            break;
        factor += (float)fmin((sum - passed) / slope, most);
    }
    return minf(factor, most);
}

static void fit_coverage(const Calibration *calibration, int level) {
    FarLevel *grid = &calibration->form->levels[level];
    float fitted[FAR_ELEVATIONS], *depths = NEW(float, (size_t)calibration->per_elevation);
    for (int elevation = 0; elevation < FAR_ELEVATIONS; elevation++)
        grid->density[elevation] = 1;
    for (int elevation = 0; elevation < FAR_ELEVATIONS; elevation++) {
        int count = 0;
        for (int i = 0; i < calibration->per_elevation; i++) {
            const Probe *probe = &calibration->probes[elevation * calibration->per_elevation + i];
            depths[count] = far_form_depth(calibration->form, level, probe->origin,
                                           probe->direction, probe->reach);
            count += depths[count] > 0;
        }
        fitted[elevation] = solve_density(depths, count, count - calibration->covered[elevation]);
    }
    for (int elevation = 0; elevation < FAR_ELEVATIONS; elevation++)
        grid->density[elevation] = fitted[elevation];
    free(depths);
}

typedef struct Stop {
    const Probe *probe;
    float reach;
    uint32_t voxel;
} Stop;

static Seen see_stops(const Calibration *calibration, int level, const Stop *stops, size_t count) {
    Seen seen = {0};
    for (size_t i = 0; i < count; i++)
        see(&seen, calibration->model, stops[i].probe, stops[i].reach,
            far_form_look(calibration->form, level, stops[i].voxel));
    return seen;
}

static float ratio(double wanted, double had) {
    return wanted > 0 && had > 0 ? (float)fmin(fmax(wanted / had, 0.25), 4) : 1;
}

static Rgb gain_between(Rgb wanted, double wanted_weight, Rgb had, double had_weight) {
    return rgb(ratio(wanted.r * had_weight, had.r * wanted_weight),
               ratio(wanted.g * had_weight, had.g * wanted_weight),
               ratio(wanted.b * had_weight, had.b * wanted_weight));
}

// Leaves hide the twigs that share their voxel, so what shows is not in proportion to area.
static void fit_colors(const Calibration *calibration, int level) {
    FarLevel *grid = &calibration->form->levels[level];
    const Seen *truth = &calibration->truth;
    ARRAY(Stop) stops = {0};
    uint64_t random = 0;
    for (int i = 0; i < FAR_ELEVATIONS * calibration->per_elevation; i++) {
        const Probe *probe = &calibration->probes[i];
        Stop stop = {probe, probe->reach};
        if (far_form_stop(calibration->form, level, probe->origin, probe->direction,
                          -logf(1 - hash_next(&random)), &stop.reach, &stop.voxel))
            ARRAY_PUSH(stops, stop);
    }
    grid->wood_odds = 1;
    grid->leaf_gain = grid->wood_gain = rgb_grey(1);
    Seen seen = see_stops(calibration, level, stops.items, stops.count);
    for (int round = 0; round < 4; round++) {
        grid->wood_odds *=
            ratio(truth->wood_weight * seen.leaf_weight, seen.wood_weight * truth->leaf_weight);
        seen = see_stops(calibration, level, stops.items, stops.count);
    }
    grid->leaf_gain = gain_between(truth->leaf, truth->leaf_weight, seen.leaf, seen.leaf_weight);
    grid->wood_gain = gain_between(truth->wood, truth->wood_weight, seen.wood, seen.wood_weight);
    free(stops.items);
}

void far_form_calibrate(FarForm *form, const Model *model, const PartScene *exact, int rays) {
    Calibration calibration = {form, model, NEW(Probe, (size_t)rays), rays / FAR_ELEVATIONS};
    for (int elevation = 0; elevation < FAR_ELEVATIONS; elevation++)
        for (int i = 0; i < calibration.per_elevation; i++) {
            Probe *probe = &calibration.probes[elevation * calibration.per_elevation + i];
            *probe = aim_probe(model, elevation, i);
            calibration.covered[elevation] += probe_exact(&calibration, exact, probe);
        }
    for (int level = 0; level < FAR_LEVELS; level++) {
        fit_coverage(&calibration, level);
        fit_colors(&calibration, level);
    }
    free(calibration.probes);
}
