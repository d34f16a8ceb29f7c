#include "render/trace/world_parts.h"

#include "base/huge_pages.h"
#include "base/parallel.h"
#include "render/far/brightness.h"

#include <stdatomic.h>

// A model with fewer triangles is as quick to trace as its voxels would be.
enum { LEAST_TRIANGLES_FOR_FAR_FORM = 500 };
// A species' variants share this many calibration rays, since their errors average out in a stand.
enum { RAYS_PER_SPECIES = 12800, LEAST_RAYS = 2560 };

static void measure_forms(void *user, size_t begin, size_t end, int worker) {
    (void)worker;
    World *world = user;
    for (size_t i = begin; i < end; i++) {
        PlantForm *form = &world->forms.items[i];
        form->exact = part_scenes_find(world->parts, form->model->root);
        form->outlines[0] = form->outlines[1] = crown_outline_of(form->model);
        const FoliageLook *look = form->foliage;
        bool is_recolored = look->config.tint_count || (look->config.turns && look->season > 0);
        form->leaf_luminance = is_recolored ? foliage_mean_luminance(form->model, form->exact) : 1;
    }
}

static bool build_forms(World *world, Report *report) {
    const Part **roots = NEW(const Part *, world->forms.count);
    for (size_t i = 0; i < world->forms.count; i++)
        roots[i] = world->forms.items[i].model->root;
    world->parts = part_scenes_create(world->device, roots, world->forms.count, report);
    free(roots);
    if (world->parts)
        parallel_for(world->forms.count, 1, measure_forms, world);
    return world->parts;
}

static bool add_flora(World *world, const Scene *scene, Land *land, Report *report) {
    const Flora *flora = world->flora;
    for (size_t index = 0; index < flora->species_count; index++) {
        const FloraSpecies *species = &flora->species[index];
        if (!foliage_look_init(&world->foliage[index], &species->config->foliage,
                               scene->plants.season, land, report))
            return false;
        for (uint32_t i = 0; i < flora_variant_count(species); i++)
            ARRAY_PUSH(world->forms, (PlantForm){.model = species->variants[i].model,
                                                 .foliage = &world->foliage[index],
                                                 .species = (int)index});
    }
    for (size_t i = world->forms.count; i-- > 0;)
        world->forms_by_species[world->forms.items[i].species] = &world->forms.items[i];
    return build_forms(world, report);
}

static void add_ground(World *world) {
    const Terrain *terrain = world->terrain;
    world->land = rtcNewScene(world->device);
    height_field_init(&world->fields[0], terrain, (Point){0}, (Rectangle){0});
    height_field_attach(&world->fields[0], world->device, world->land, 0);
    Point at;
    const Terrain *surround = world->ground ? ground_surround(world->ground, &at) : NULL;
    if (!surround)
        return;
    height_field_init(&world->fields[1], surround, at,
                      (Rectangle){-at.x, -at.y, terrain->width - at.x, terrain->depth - at.y});
    height_field_attach(&world->fields[1], world->device, world->land, 1);
}

static bool place_stands(World *world, bool on_demand, RTCScene scene, Report *report) {
    for (size_t i = 0; i < world->stand_count; i++) {
        Stand *stand = &world->stands[i];
        if (stand_is_on_demand(stand) != on_demand)
            continue;
        if (!stand_place_tiles(stand, world->viewer, report))
            return false;
        stand_attach(stand, world->device, scene, (unsigned)(COUNT_OF(world->fields) + i));
    }
    return embree_commit(world->device, scene, report);
}

static bool plant_land(World *world, const Forest *forest, Report *report) {
    add_ground(world);
    world->stands = NEW(Stand, forest->layer_count);
    for (; world->stand_count < forest->layer_count; world->stand_count++)
        stand_init(&world->stands[world->stand_count], forest, world->stand_count, world->terrain,
                   world->flora, world->forms_by_species);
    return place_stands(world, false, world->land, report);
}

static World *finished(World *world, bool is_whole) {
    if (!is_whole)
        world_destroy(world);
    return is_whole ? world : NULL;
}

World *world_create(const Scene *scene, Land *land, const Forest *forest, const Flora *flora,
                    Report *report) {
    World *world = NEW(World, 1);
    world->terrain = land_terrain(land);
    world->waters = land_waters(land, &world->water_count);
    world->flora = flora;
    if (!(world->device = embree_open(report)) || !add_flora(world, scene, land, report) ||
        !(world->ground = ground_create(scene, land, forest, world->forms_by_species, report)))
        return finished(world, false);
    return finished(world, plant_land(world, forest, report));
}

World *world_create_lone(const Model *model, const FoliageConfig *foliage, const Terrain *terrain,
                         Point base, Report *report) {
    World *world = NEW(World, 1);
    world->terrain = terrain;
    world->foliage[0].config = *foliage;
    world->foliage[0].config.tint_count = 0;
    ARRAY_PUSH(world->forms, (PlantForm){.model = model, .foliage = world->foliage});
    world->lone =
        (Plant){.form = world->forms.items, .id = 1, .base = base, .scale = 1, .cosine = 1};
    if (!(world->device = embree_open(report)) || !build_forms(world, report))
        return finished(world, false);
    add_ground(world);
    return finished(world, embree_commit(world->device, world->land, report));
}

static void forget_nearby(World *world) {
    if (world->nearby)
        rtcReleaseScene(world->nearby);
    world->nearby = NULL;
}

static void clear_land(World *world) {
    forget_nearby(world);
    if (world->land)
        rtcReleaseScene(world->land);
    for (; world->stand_count > 0; world->stand_count--)
        stand_free(&world->stands[world->stand_count - 1]);
    free(world->stands);
    for (size_t i = 0; i < COUNT_OF(world->fields); i++) {
        height_field_free(&world->fields[i]);
        world->fields[i] = (HeightField){0};
    }
    if (world->ground)
        ground_destroy(world->ground);
}

bool world_replant(World *world, const Scene *scene, Land *land, const Forest *forest,
                   Report *report) {
    Ground *ground = ground_create(scene, land, forest, world->forms_by_species, report);
    if (!ground)
        return false;
    clear_land(world);
    world->ground = ground;
    return plant_land(world, forest, report);
}

void world_destroy(World *world) {
    if (!world)
        return;
    clear_land(world);
    for (size_t i = 0; i < world->forms.count; i++)
        far_form_destroy(world->forms.items[i].far);
    for (size_t i = 0; i < MAX_SPECIES; i++)
        free(world->foliage[i].tint_fields);
    part_scenes_destroy(world->parts);
    if (world->device)
        rtcReleaseDevice(world->device);
    free(world->forms.items);
    free(world);
}

static void make_far_forms(void *user, size_t begin, size_t end, int worker) {
    (void)worker;
    World *world = user;
    for (size_t i = begin; i < end; i++) {
        PlantForm *form = &world->forms.items[i];
        int variants =
            world->flora ? (int)flora_variant_count(&world->flora->species[form->species]) : 1;
        if (form->model->root->triangle_count >= LEAST_TRIANGLES_FOR_FAR_FORM &&
            form->model->height > 0) {
            form->far = far_form_create(form->model, form->exact, &form->foliage->config,
                                        maxi(RAYS_PER_SPECIES / variants, LEAST_RAYS));
            form->outlines[1] = crown_outline_widened(&form->outlines[0],
                                                      form->far->levels[FAR_LEVELS - 1].voxel / 2);
        }
    }
}

static bool has_far_form(const World *world, size_t species) {
    for (uint32_t i = 0; i < flora_variant_count(&world->flora->species[species]); i++)
        if (world->forms_by_species[species][i].far)
            return true;
    return false;
}

typedef struct FarFitting {
    const World *world;
    Report *report;
    atomic_bool failed;
} FarFitting;

static void fit_species(void *user, size_t begin, size_t end, int worker) {
    (void)worker;
    FarFitting *fitting = user;
    const World *world = fitting->world;
    for (size_t species = begin; species < end && !fitting->failed; species++)
        for (const Stand *stand = world->stands; stand < world->stands + world->stand_count;
             stand++)
            if (stand_holds(stand, species) && has_far_form(world, species) &&
                !far_brightness_fit(world->device, stand, species, fitting->report))
                fitting->failed = true;
}

static bool fit_far_forms(const World *world, Report *report) {
    FarFitting fitting = {world, report};
    parallel_for(world->flora ? world->flora->species_count : 0, 1, fit_species, &fitting);
    return !fitting.failed;
}

static bool bring_nearby(World *world, Point viewer, Report *report) {
    size_t tiles = 0;
    forget_nearby(world);
    world->viewer = viewer;
    world->nearby = rtcNewScene(world->device);
    bool placed = place_stands(world, true, world->nearby, report);
    for (size_t i = 0; i < world->stand_count; i++)
        tiles += stand_is_on_demand(&world->stands[i]) ? world->stands[i].tiles.count : 0;
    if (!placed || !tiles)
        forget_nearby(world);
    return placed;
}

bool world_prepare(World *world, const Camera *camera, Detail detail, Report *report) {
    if (detail == DETAIL_AUTO && !world->has_far_forms) {
        parallel_for(world->forms.count, 1, make_far_forms, world);
        world->has_far_forms = true;
        if (!fit_far_forms(world, report))
            return false;
    }
    // Once, for what the frames share.
    if (!world->is_gathered)
        huge_pages_gather();
    world->is_gathered = true;
    Point at = camera->position;
    bool is_ready = world->nearby && at.x == world->viewer.x && at.y == world->viewer.y &&
                    at.z == world->viewer.z;
    return is_ready || bring_nearby(world, at, report);
}

float world_canopy_height(const World *world) {
    float tallest = 0;
    for (size_t i = 0; i < world->stand_count; i++)
        tallest = maxf(tallest, world->stands[i].tallest);
    return tallest;
}

double world_estimate_bytes(const Flora *flora, double sites) {
    const double per_site = 1.5, per_triangle = 100, per_far_form = 450e3;
    double bytes = per_site * sites;
    for (const FloraSpecies *species = flora->species;
         species < flora->species + flora->species_count; species++)
        for (uint32_t i = 0; i < flora_variant_count(species); i++)
            bytes += per_triangle * (double)model_stored_triangles(species->variants[i].model) +
                     per_far_form;
    return bytes;
}
