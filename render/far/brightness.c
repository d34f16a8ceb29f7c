#include "render/far/brightness.h"

#include "base/parallel.h"
#include "render/far/trial_stand.h"

// Rays for each view of the table. Far forms need fewer, since each ray tells more there.
enum { EXACT_PROBES = 32768, FAR_PROBES = 8192, BOUNCE_PROBES = 4096, DEPTH_CLASSES = 24 };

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

// Light from above that has bounced once between plants.
typedef struct Bounced {
    double outer;
    double inner; // within one far form, before its inner depth is counted
} Bounced;

// Each array runs by view, then from the full models to the coarsest level.
typedef struct Fitting {
    const TrialStand *trial;
    int thrift; // halves the probes this many times
    FoundInView found[ESCAPE_VIEWS][1 + FAR_LEVELS];
    Bounced bounced[ESCAPE_VIEWS][2];
} Fitting;

static void probe_views(void *user, size_t begin, size_t end, int worker) {
    (void)worker;
    Fitting *fitting = user;
    for (int job = (int)begin; job < (int)end; job++) {
        int view = job / (1 + FAR_LEVELS), level = job % (1 + FAR_LEVELS) - 1;
        uint32_t count = level == LEVEL_EXACT ? EXACT_PROBES : FAR_PROBES;
        for (uint32_t index = 0; index < count >> fitting->thrift; index++)
            probe(fitting->trial, level, view, index, &fitting->found[view][1 + level]);
    }
}

// Not smoothed: that evens out the probes' noise, but makes stands 2% too bright in a low sun.
static EscapeTable solve_table(const Fitting *fitting, int level) {
    EscapeTable table;
    for (int view = 0; view < ESCAPE_VIEWS; view++)
        for (int rise = 0; rise < ESCAPE_RISES; rise++)
            for (int turn = 0; turn < ESCAPE_TURNS; turn++)
                table.darkness[view][rise][turn] = solve_darkness(
                    &fitting->found[view][1 + level][rise][turn],
                    fitting->found[view][0][rise][turn].light[0] * FAR_PROBES / EXACT_PROBES,
                    trial_direction(ESCAPE_VIEW_Z(view), 0), light_of_entry(rise, turn, 0, 1));

    return table;
}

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
    for (int job = (int)begin; job < (int)end; job++) {
        Bounced sum = {0};
        for (uint32_t index = 0; index < (uint32_t)BOUNCE_PROBES >> fitting->thrift; index++)
            probe_bounce(fitting->trial, job % 2 ? BOUNCE_LEVEL : LEVEL_EXACT, job / 2, index,
                         &sum);
        fitting->bounced[job / 2][job % 2] = sum;
    }
}

static float solve_inner_depth(const Fitting *fitting) {
    double wanted = 0, found = 0;
    for (int view = 0; view < ESCAPE_VIEWS; view++) {
        wanted += fitting->bounced[view][0].outer - fitting->bounced[view][1].outer;
        found += fitting->bounced[view][1].inner;
    }
    return found > 0 ? -logf(clampf((float)(wanted / found), 0.3F, 1)) : USUAL_INNER_DEPTH;
}

bool far_brightness_fit(RTCDevice device, const Stand *stand, size_t species, Report *report) {
    TrialStand *trial = trial_stand_create(device, stand, species, report);
    if (!trial)
        return false;
    Fitting *fitting = NEW(Fitting, 1);
    fitting->trial = trial;
    // Layers under the first are seen from afar only through gaps.
    fitting->thrift = stand->layer ? 2 : 0;
    const PlantForm *forms = stand->forms[species];
    uint32_t variants = flora_variant_count(&stand->flora->species[species]);
    parallel_for((size_t)ESCAPE_VIEWS * (1 + FAR_LEVELS), 1, probe_views, fitting);
    for (int level = 0; level < FAR_LEVELS; level++) {
        EscapeTable table = solve_table(fitting, level);
        for (uint32_t i = 0; i < variants; i++)
            if (forms[i].far)
                forms[i].far->levels[level].escapes = table;
    }
    // Bounces are lit through those tables, so they come second.
    parallel_for((size_t)ESCAPE_VIEWS * 2, 1, bounce_views, fitting);
    for (uint32_t i = 0; i < variants; i++)
        if (forms[i].far)
            forms[i].far->inner_depth = solve_inner_depth(fitting);
    free(fitting);
    trial_stand_destroy(trial);
    return true;
}
