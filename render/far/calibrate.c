#include "render/far/calibrate.h"

#include "base/memory.h"
#include "render/sampler.h"
#include "render/surface/mesh_look.h"

// Far forms are cheap to trace, so each probe stops in one at several depths.
enum { STOPS_PER_PROBE = 2 };

typedef struct Probe {
    Vec3 origin, direction;
    float reach;
    Vec3 lights[FAR_PHASES]; // at each phase angle; zero where none is above the horizon
} Probe;

// What a set of probes saw. The upper crown counts for more, since it is what a stand shows.
typedef struct Seen {
    double weight, wood_weight;
    Rgb leaf, wood;
    double lit[FAR_PHASES];
} Seen;

typedef struct Calibration {
    FarForm *form;
    const Model *model;
    const PartScene *exact;
    float translucency;
    Probe *probes; // elevation by elevation
    int per_elevation;
    int covered[FAR_ELEVATIONS];
    Seen truth;
} Calibration;

// The terms of a sum of weight * exp(-factor * depth).
typedef struct Term {
    float weight, depth;
} Term;
typedef ARRAY(Term) Terms;

// The factor, within `low` and `high`, that brings the sum to `target`. The sum falls and is
// convex, so Newton's steps rise to the answer from below.
static float solve_factor(const Terms *terms, double target, float low, float high) {
    float factor = low;
    for (int step = 0; step < 12 && factor < high; step++) {
        double sum = 0, slope = 1e-30;
        for (size_t i = 0; i < terms->count; i++) {
            float term = terms->items[i].weight * expf(-factor * terms->items[i].depth);
            sum += term;
            slope += term * terms->items[i].depth;
        }
        if (sum <= target * 1.001)
            break;
        factor += (float)fmin((sum - target) / slope, high);
    }
    return minf(factor, high);
}

static Vec3 light_at_phase(Vec3 view, float half_sine, float turn) {
    float cosine = 1 - 2 * half_sine * half_sine, sine = sqrtf(1 - cosine * cosine);
    for (int attempt = 0; attempt < 4; attempt++) {
        float angle = 2 * PI_F * (turn + 0.382F * (float)attempt);
        Vec3 light = vec3_around(view, vec3(sine * cosf(angle), sine * sinf(angle), cosine));
        if (light.z > 0.05F)
            return light;
    }
    return vec3(0, 0, 0);
}

static Probe aim_probe(const Model *model, int elevation, int index) {
    Sampler sampler = sampler_start(hash_mix((uint64_t)elevation + 1), (uint32_t)index);
    Vec2 spot = sampler_2d(&sampler), turns = sampler_2d(&sampler);
    float rise = (float)elevation / (FAR_ELEVATIONS - 1), level = sqrtf(1 - rise * rise);
    Vec3 across = vec3(-sinf(2 * PI_F * turns.x), cosf(2 * PI_F * turns.x), 0);
    Vec3 view = vec3(across.y * level, -across.x * level, rise);
    Box bounds = model->root->bounds;
    float radius = 1.1F * model->crown_radius, half_height = (bounds.high.z - bounds.low.z) / 2;
    Vec3 aim =
        vec3_add_scaled(vec3(0, 0, bounds.low.z + half_height), across, radius * (2 * spot.x - 1));
    aim = vec3_add_scaled(aim, vec3_cross(view, across),
                          (radius * rise + half_height * level) * (2 * spot.y - 1));
    float distance = 2 * (radius + half_height);
    Probe probe = {vec3_add_scaled(aim, view, distance), vec3_scale(view, -1), 2 * distance};
    for (int phase = 1; phase < FAR_PHASES; phase++)
        probe.lights[phase] =
            light_at_phase(view, far_phase_knots[phase], turns.y + 0.618F * (float)phase);
    return probe;
}

static float weight_at(const Model *model, Vec3 position) {
    return 0.02F + clampf(position.z / model->height, 0, 1);
}

static void see(Seen *seen, float weight, FarLook look) {
    seen->weight += weight;
    seen->wood_weight += weight * look.wood_share;
    seen->leaf = rgb_add(seen->leaf, rgb_scale(look.leaf, weight * (1 - look.wood_share)));
    seen->wood = rgb_add(seen->wood, rgb_scale(look.wood, weight * look.wood_share));
}

// `front` and `back` are the cosines toward the light on the side in view and on the other.
static float brightness(FarLook look, float translucency, float front, float back) {
    return rgb_luminance(look.leaf) * (1 - look.wood_share) * lerpf(front, back, translucency) +
           rgb_luminance(look.wood) * look.wood_share * front;
}

static bool probe_exact(Calibration *calibration, const Probe *probe) {
    MeshHit hit;
    float reach = probe->reach;
    if (!part_scene_intersect(calibration->exact, probe->origin, probe->direction, &reach, &hit))
        return false;
    const Model *model = calibration->model;
    Vec3 position = vec3_add_scaled(probe->origin, probe->direction, reach);
    Transform unmoved = transform_identity();
    MeshLook surface =
        mesh_look(model, &hit, &unmoved, probe->direction, calibration->form->levels[0].voxel);
    FarLook look = {surface.color, surface.color, !surface.is_foliage};
    float weight = weight_at(model, position);
    see(&calibration->truth, weight, look);
    for (int phase = 1; phase < FAR_PHASES; phase++) {
        Vec3 light = probe->lights[phase];
        float cosine = vec3_dot(surface.normal, light);
        float lit = brightness(look, calibration->translucency, maxf(cosine, 0), maxf(-cosine, 0));
        float offset =
            copysignf(4e-6F * probe->reach, surface.is_foliage ? vec3_dot(surface.face, light) : 1);
        if (lit > 0 &&
            !part_scene_occluded(calibration->exact,
                                 vec3_add_scaled(position, surface.face, offset), light, INFINITY))
            calibration->truth.lit[phase] += weight * lit;
    }
    return true;
}

static void fit_coverage(const Calibration *calibration, int level) {
    FarLevel *grid = &calibration->form->levels[level];
    float fitted[FAR_ELEVATIONS];
    Terms terms = {0};
    for (int elevation = 0; elevation < FAR_ELEVATIONS; elevation++)
        grid->density[elevation] = 1;
    for (int elevation = 0; elevation < FAR_ELEVATIONS; elevation++) {
        terms.count = 0;
        for (int i = 0; i < calibration->per_elevation; i++) {
            const Probe *probe = &calibration->probes[elevation * calibration->per_elevation + i];
            float depth = far_form_depth(calibration->form, level, probe->origin, probe->direction,
                                         probe->reach);
            if (depth > 0)
                ARRAY_PUSH(terms, (Term){1, depth});
        }
        fitted[elevation] =
            solve_factor(&terms, (double)terms.count - calibration->covered[elevation], 0.02F, 4);
    }
    for (int elevation = 0; elevation < FAR_ELEVATIONS; elevation++)
        grid->density[elevation] = fitted[elevation];
    free(terms.items);
}

typedef struct Stop {
    const Probe *probe;
    Vec3 position;
    uint32_t voxel;
} Stop;
typedef ARRAY(Stop) Stops;

static Stops find_stops(const Calibration *calibration, int level) {
    Stops stops = {0};
    uint64_t random = 0;
    for (int i = 0; i < FAR_ELEVATIONS * calibration->per_elevation; i++)
        for (int stratum = 0; stratum < STOPS_PER_PROBE; stratum++) {
            Stop stop = {&calibration->probes[i]};
            float reach = stop.probe->reach,
                  depth =
                      -logf(1 - 0.9999F * ((float)stratum + hash_next(&random)) / STOPS_PER_PROBE);
            if (!far_form_stop(calibration->form, level, stop.probe->origin, stop.probe->direction,
                               depth, &reach, &stop.voxel))
                break;
            stop.position = vec3_add_scaled(stop.probe->origin, stop.probe->direction, reach);
            ARRAY_PUSH(stops, stop);
        }
    return stops;
}

static Seen see_stops(const Calibration *calibration, int level, const Stops *stops) {
    Seen seen = {0};
    for (size_t i = 0; i < stops->count; i++)
        see(&seen, weight_at(calibration->model, stops->items[i].position),
            far_form_look(calibration->form, level, stops->items[i].voxel));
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

// Leaves hide the twigs that share their voxel, so less wood shows than its area suggests.
static Seen fit_colors(const Calibration *calibration, int level, const Stops *stops) {
    FarLevel *grid = &calibration->form->levels[level];
    const Seen *truth = &calibration->truth;
    grid->wood_odds = 1;
    grid->leaf_gain = grid->wood_gain = rgb_grey(1);
    Seen seen = see_stops(calibration, level, stops);
    for (int round = 0; round < 4; round++) {
        grid->wood_odds *= ratio(truth->wood_weight * (seen.weight - seen.wood_weight),
                                 seen.wood_weight * (truth->weight - truth->wood_weight));
        seen = see_stops(calibration, level, stops);
    }
    grid->leaf_gain = gain_between(truth->leaf, truth->weight - truth->wood_weight, seen.leaf,
                                   seen.weight - seen.wood_weight);
    grid->wood_gain = gain_between(truth->wood, truth->wood_weight, seen.wood, seen.wood_weight);
    return seen;
}

static void fit_thinning(const Calibration *calibration, int level, const Stops *stops,
                         double weight) {
    FarForm *form = calibration->form;
    Terms terms = {0};
    for (int phase = 1; phase < FAR_PHASES; phase++) {
        terms.count = 0;
        for (size_t i = 0; i < stops->count; i++) {
            const Stop *stop = &stops->items[i];
            Vec3 view = vec3_scale(stop->probe->direction, -1), light = stop->probe->lights[phase];
            if (light.z <= 0)
                continue;
            float back = calibration->translucency > 0
                             ? leaf_angles_lit(&form->angles, view, vec3_scale(light, -1))
                             : 0;
            float lit =
                brightness(far_form_look(form, level, stop->voxel), calibration->translucency,
                           leaf_angles_lit(&form->angles, view, light), back);
            ARRAY_PUSH(terms, (Term){lit * weight_at(calibration->model, stop->position),
                                     far_form_depth(form, level, stop->position, light, INFINITY)});
        }
        const Seen *truth = &calibration->truth;
        form->levels[level].thinning[phase] =
            truth->weight > 0
                ? solve_factor(&terms, truth->lit[phase] * weight / truth->weight, 0, 8)
                : 1;
    }
    free(terms.items);
}

void far_form_calibrate(FarForm *form, const Model *model, const PartScene *exact,
                        float translucency, int rays) {
    Calibration calibration = {
        form, model, exact, translucency, NEW(Probe, (size_t)rays), rays / FAR_ELEVATIONS};
    for (int elevation = 0; elevation < FAR_ELEVATIONS; elevation++)
        for (int i = 0; i < calibration.per_elevation; i++) {
            Probe *probe = &calibration.probes[elevation * calibration.per_elevation + i];
            *probe = aim_probe(model, elevation, i);
            calibration.covered[elevation] += probe_exact(&calibration, probe);
        }
    for (int level = 0; level < FAR_LEVELS; level++) {
        fit_coverage(&calibration, level);
        Stops stops = find_stops(&calibration, level);
        fit_thinning(&calibration, level, &stops, fit_colors(&calibration, level, &stops).weight);
        free(stops.items);
    }
    free(calibration.probes);
}
