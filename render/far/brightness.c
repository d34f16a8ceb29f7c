#include "render/far/brightness.h"

#include "base/parallel.h"
#include "render/far/trial_stand.h"

#include <string.h>

// Rays for each view of the table. Far forms need fewer, since each ray tells more there.
enum { EXACT_PROBES = 16384, FAR_PROBES = 6144, BOUNCE_PROBES = 4096, DEPTH_CLASSES = 24 };

// The levels differ little in bounced light, so this one speaks for all.
enum { BOUNCE_LEVEL = 1 };

// The light that one entry of the table found, by the depth that it crossed in the plant hit.
typedef struct Found {
    double light[DEPTH_CLASSES], depth[DEPTH_CLASSES]; // the depths are weighted by the light
} Found;

typedef Found FoundInView[ESCAPE_RISES][ESCAPE_TURNS];

static Vec3 light_of_entry(int rise, int turn, float azimuth, float side) {
    return trial_direction(ESCAPE_LIGHT_Z(rise), azimuth + side * 2 * asinf(ESCAPE_TURN(turn)));
}

static void add_light(Found *found, float light, float depth) {
    int class = mini((int)(9 * sqrtf(depth)), DEPTH_CLASSES - 1);
    found->light[class] += light;
    found->depth[class] += light * depth;
}

static void probe(const TrialStand *trial, int level, int view, uint32_t index,
                  FoundInView *found) {
    TrialLook look;
    if (!trial_stand_look(trial, level, view, index, &look))
        return;
    const Surface *surface = &look.surface;
    const Plant *plant = &look.hit.plant;
    Ray ray = look.ray;
    // One turn for each rise: more hits tell more than more lights on one.
    for (int rise = 0; rise < ESCAPE_RISES; rise++) {
        int turn =
            (int)((index + (uint32_t)rise + hash_mix32(index / ESCAPE_TURNS)) % ESCAPE_TURNS);
        Vec3 toward_light = light_of_entry(rise, turn, look.azimuth, index & 4 ? 1 : -1);
        float light = rgb_luminance(bsdf_value(&surface->bsdf, toward_light)), depth = 0;
        if (!(light > 0))
            continue;
        surface_launch(surface, toward_light, &ray);
        ray.home.escape = (Escape){0, 0};
        ray.sampler.seed = sampler_next_seed(&look.sampler);
        light *= world_transmittance(&trial->world, &ray);
        if (surface->far && light > 0)
            depth = far_form_depth(surface->far, level, plant_point_from_world(plant, ray.origin),
                                   plant_from_world(plant, toward_light), INFINITY);
        add_light(&(*found)[rise][turn], light, depth);
    }
}

static double light_under(const Found *found, Escape escape) {
    double sum = 0;
    for (int i = 0; i < DEPTH_CLASSES; i++)
        if (found->light[i] > 0)
            sum += found->light[i] *
                   expf(-escape_depth(escape, (float)(found->depth[i] / found->light[i])));
    return sum;
}

static float solve_darkness(const Found *found, double wanted, Vec3 view, Vec3 light) {
    float low = -1, high = 2;
    for (int step = 0; step < 12 && wanted > 0; step++) {
        float middle = (low + high) / 2;
        *(light_under(found, escape_by_darkness(middle, view, light)) > wanted ? &low : &high) =
            middle;
    }
    return wanted > 0 ? (low + high) / 2 : 0;
}

typedef struct Fitting {
    const TrialStand *trial;
    int thrift; // halves the probes this many times
    EscapeTable tables[FAR_LEVELS];
    double inner_wanted[ESCAPE_VIEWS], inner_found[ESCAPE_VIEWS];
} Fitting;

static void fit_views(void *user, size_t begin, size_t end, int worker) {
    (void)worker;
    Fitting *fitting = user;
    const TrialStand *trial = fitting->trial;
    for (int view = (int)begin; view < (int)end; view++) {
        FoundInView truth = {0};
        for (uint32_t index = 0; index < (uint32_t)EXACT_PROBES >> fitting->thrift; index++)
            probe(trial, LEVEL_EXACT, view, index, &truth);
        for (int level = 0; level < FAR_LEVELS; level++) {
            FoundInView found = {0};
            for (uint32_t index = 0; index < (uint32_t)FAR_PROBES >> fitting->thrift; index++)
                probe(trial, level, view, index, &found);
            for (int rise = 0; rise < ESCAPE_RISES; rise++)
                for (int turn = 0; turn < ESCAPE_TURNS; turn++)
                    fitting->tables[level].darkness[view][rise][turn] = solve_darkness(
                        &found[rise][turn], truth[rise][turn].light[0] * FAR_PROBES / EXACT_PROBES,
                        trial_direction(ESCAPE_VIEW_Z(view), 0), light_of_entry(rise, turn, 0, 1));
        }
    }
}

// Takes a little of the bend out of `count` entries that lie `stride` apart.
static void straighten(float *entries, int count, ptrdiff_t stride) {
    for (float *middle = entries + stride; middle < entries + (count - 1) * stride;
         middle += stride) {
        float bend = (middle[-stride] - 2 * middle[0] + middle[stride]) * 0.09F;
        middle[-stride] -= bend;
        middle[0] += 2 * bend;
        middle[stride] -= bend;
    }
}

// The true table is smooth, and this takes a fifth off the error of the probes' noise.
static void smooth(EscapeTable *table) {
    const int counts[] = {ESCAPE_TURNS, ESCAPE_RISES, ESCAPE_VIEWS};
    float entries[ESCAPE_TURNS * ESCAPE_RISES * ESCAPE_VIEWS];
    memcpy(entries, table->darkness, sizeof entries);
    for (int axis = 0, stride = 1; axis < 3; stride *= counts[axis++])
        for (int first = 0; first < (int)COUNT_OF(entries); first++)
            if (first / stride % counts[axis] == 0)
                straighten(&entries[first], counts[axis], stride);
    memcpy(table->darkness, entries, sizeof entries);
}

// Light from above that has bounced once between plants.
typedef struct Bounced {
    double outer;
    double inner; // within one far form, before its inner depth is counted
} Bounced;

static void probe_bounce(const TrialStand *trial, int level, int view, uint32_t index,
                         Bounced *sum) {
    TrialLook look, next;
    if (!trial_stand_look(trial, level, view, index, &look))
        return;
    const Bsdf *bsdf = &look.surface.bsdf;
    Vec3 direction = bsdf_sample(bsdf, sampler_2d(&look.sampler));
    float density = bsdf_density(bsdf, direction);
    if (!(density > 0) || !trial_stand_bounce(trial, &look, direction, &next))
        return;
    double *light =
        next.surface.far && next.hit.plant.id == look.hit.plant.id ? &sum->inner : &sum->outer;
    next.surface.burial = 0;
    Vec2 random = sampler_2d(&next.sampler);
    Vec3 toward_light = on_sphere(lerpf(0.1F, 1, random.x), random.y);
    float carried = rgb_luminance(
        rgb_mul(bsdf_value(bsdf, direction), bsdf_value(&next.surface.bsdf, toward_light)));
    if (!(carried > 0))
        return;
    surface_launch(&next.surface, toward_light, &next.ray);
    next.ray.sampler.seed = sampler_next_seed(&next.sampler);
    *light += carried / density * world_transmittance(&trial->world, &next.ray);
}

static void bounce_views(void *user, size_t begin, size_t end, int worker) {
    (void)worker;
    Fitting *fitting = user;
    for (int view = (int)begin; view < (int)end; view++) {
        Bounced exact = {0}, far = {0};
        for (uint32_t index = 0; index < (uint32_t)BOUNCE_PROBES >> fitting->thrift; index++) {
            probe_bounce(fitting->trial, LEVEL_EXACT, view, index, &exact);
            probe_bounce(fitting->trial, BOUNCE_LEVEL, view, index, &far);
        }
        fitting->inner_wanted[view] = exact.outer - far.outer;
        fitting->inner_found[view] = far.inner;
    }
}

static float fit_inner_depth(Fitting *fitting) {
    parallel_for(ESCAPE_VIEWS, 1, bounce_views, fitting);
    double wanted = 0, found = 0;
    for (int view = 0; view < ESCAPE_VIEWS; view++) {
        wanted += fitting->inner_wanted[view];
        found += fitting->inner_found[view];
    }
    return found > 0 ? -logf(clampf((float)(wanted / found), 0.3F, 1)) : USUAL_INNER_DEPTH;
}

bool far_brightness_fit(RTCDevice device, const Stand *stand, size_t species, Report *report) {
    TrialStand *trial = trial_stand_create(device, stand, species, report);
    if (!trial)
        return false;
    // Layers under the first are seen from afar only through gaps.
    Fitting fitting = {trial, stand->layer ? 2 : 0};
    const PlantForm *forms = stand->forms[species];
    uint32_t variants = flora_variant_count(&stand->flora->species[species]);
    parallel_for(ESCAPE_VIEWS, 1, fit_views, &fitting);
    for (int level = 0; level < FAR_LEVELS; level++)
        smooth(&fitting.tables[level]);
    for (uint32_t i = 0; i < variants; i++)
        for (int level = 0; forms[i].far && level < FAR_LEVELS; level++)
            forms[i].far->levels[level].escapes = fitting.tables[level];
    // Bounces are lit through those tables, so they come second.
    float inner_depth = fit_inner_depth(&fitting);
    for (uint32_t i = 0; i < variants; i++)
        if (forms[i].far)
            forms[i].far->inner_depth = inner_depth;
    trial_stand_destroy(trial);
    return true;
}
