#include "cli/view/easel.h"

#include "base/hash.h"
#include "base/parallel.h"
#include "render/film/look.h"
#include "render/film/sampling.h"
#include "render/light/meter.h"

#define REFINING_SECONDS 0.7
// A sketch keeps its sky until the camera has risen or sunk this many metres.
#define SKY_LEEWAY 500.0

void easel_set(Easel *easel, const Scene *scene, const Terrain *terrain, World *world) {
    lighting_destroy(easel->lighting);
    if (easel->film)
        film_destroy(easel->film);
    *easel = (Easel){scene, terrain, world};
}

// By the same way as a <camera> in a file, so that the page's XML gives the page's picture.
static bool place_camera(const Easel *easel, const Wish *wish, Camera *camera, Report *report) {
    CameraConfig config = camera_config_default();
    config.projection = wish->projection;
    config.pose = wish->pose;
    config.clear_of = CLEAR_OF_NOTHING;
    return camera_at_frame(camera, &config, easel->terrain, world_canopy_height(easel->world), 1,
                           wish->width, wish->height, report);
}

static LightConfig wished_light(const Easel *easel, const Wish *wish) {
    LightConfig light = easel->scene->light;
    SunConfig *sun = &light.sun;
    if (!isnan(wish->time)) {
        sun->shines = sun->by_time = true;
        sun->start.time = wish->time;
        sun->key_count = 0;
        if (!sun->has_location && !easel->terrain->georeference.is_on_earth) {
            sun->has_location = true;
            sun->latitude = EASEL_LATITUDE;
        }
    }
    if (!isnan(wish->visibility)) {
        light.haze.visibility = (float)wish->visibility;
        if (!light.sky_place.file)
            light.aerial = wish->visibility > 0;
    }
    return light;
}

static uint64_t key_of_light(const Wish *wish) {
    return hash_bytes(0, (double[]){wish->time, wish->visibility}, 2 * sizeof(double));
}

static bool set_light(Easel *easel, const Wish *wish, Point viewer, double leeway, Report *report) {
    if (easel->lighting && easel->light_key == key_of_light(wish) &&
        fabs(viewer.z - easel->light_altitude) <= leeway)
        return true;
    LightConfig light = wished_light(easel, wish);
    if (!lighting_renew(&easel->lighting, &light, easel->terrain, 1, viewer, report))
        return false;
    if (easel->light_key != key_of_light(wish))
        easel->memory = (SketchMemory){0};
    easel->light_key = key_of_light(wish);
    easel->light_altitude = viewer.z;
    return true;
}

static ImageConfig wished_image(const Easel *easel, const Wish *wish) {
    ImageConfig image = easel->scene->image;
    image.width = wish->width;
    image.height = wish->height;
    image.crop = (PixelWindow){0};
    image.passes = 0;
    image.exposure = isnan(wish->exposure) ? image.exposure : (float)wish->exposure;
    return image;
}

static bool set_shot(Easel *easel, const Wish *wish, double leeway, Shot *shot, Look *look,
                     Report *report) {
    Camera camera;
    if (!place_camera(easel, wish, &camera, report) ||
        !set_light(easel, wish, camera.position, leeway, report))
        return false;
    ImageConfig image = wished_image(easel, wish);
    *shot = shot_for_image(&image, easel->world, easel->lighting, &camera, 0);
    *look = look_from_config(&image, easel->scene->light.sky_kind,
                             meter_level(easel->lighting, easel->world, &camera));
    return true;
}

typedef struct Developing {
    const Look *look;
    const Rgb *radiance;
    int width;
    uint8_t *bytes;
} Developing;

static void develop_pixels(void *user, size_t begin, size_t end, int worker) {
    (void)worker;
    const Developing *work = user;
    for (size_t i = begin; i < end; i++)
        look_apply_bytes(work->look, work->radiance[i], (int)i % work->width, (int)i / work->width,
                         work->bytes + 3 * i);
}

bool easel_sketch(Easel *easel, const Wish *wish, Painting *painting, Report *report) {
    Shot shot;
    Look look;
    if (!set_shot(easel, wish, SKY_LEEWAY, &shot, &look, report))
        return false;
    size_t pixels = (size_t)wish->width * wish->height;
    Rgb *radiance = NEW(Rgb, pixels);
    *painting = (Painting){NEW(uint8_t, 3 * pixels)};
    shot.camera.aperture = 0;
    sketch_draw(&shot, &easel->memory, radiance);
    parallel_for(pixels, 1024, develop_pixels,
                 &(Developing){&look, radiance, wish->width, painting->bytes});
    free(radiance);
    return true;
}

static uint64_t key_of_film(const Wish *wish, const Camera *camera) {
    Point at = camera->position;
    double facts[] = {at.x,
                      at.y,
                      at.z,
                      camera->heading,
                      camera->pitch,
                      camera->roll,
                      camera->fov,
                      camera->view_width,
                      camera->focus,
                      camera->aperture,
                      camera->projection,
                      camera->width,
                      camera->height};
    return hash_bytes(key_of_light(wish), facts, sizeof facts);
}

static uint32_t fewest_samples(const Film *film) {
    uint32_t fewest = UINT32_MAX;
    for (size_t block = 0; block < film_block_count(film); block++)
        fewest = film->counts[block] < fewest ? film->counts[block] : fewest;
    return fewest;
}

// Whole sweeps that should each end in time, so that the picture clears evenly.
static uint32_t next_target(const Film *film) {
    double mean = film_mean_samples(film);
    double affordable = mean < 1 ? 1 : mean / film->seconds * REFINING_SECONDS * 0.8;
    return (uint32_t)(mean + 0.01) + (uint32_t)fmax(1, fmin(affordable, 2 * mean));
}

bool easel_refine(Easel *easel, const Wish *wish, const atomic_int *stop, Painting *painting,
                  Report *report) {
    Shot shot;
    Look look;
    if (!set_shot(easel, wish, 0, &shot, &look, report) ||
        !world_prepare(easel->world, &shot.camera, shot.detail, report))
        return false;
    uint64_t key = key_of_film(wish, &shot.camera);
    if (!easel->film || easel->film_key != key) {
        if (easel->film)
            film_destroy(easel->film);
        ImageConfig image = wished_image(easel, wish);
        easel->film = film_create(&image, report);
        easel->film_key = key;
    }
    Film *film = easel->film;
    if (!film)
        return false;
    SamplingOptions options = {REFINING_SECONDS, stop, next_target(film)};
    bool is_finished = film_sample(film, &shot, &options, report);
    *painting = (Painting){NULL, (int)film_mean_samples(film), is_finished};
    if (is_finished || (fewest_samples(film) > 0 && !atomic_load(stop))) {
        painting->bytes = NEW(uint8_t, (size_t)3 * wish->width * wish->height);
        film_develop(film, &look, painting->bytes);
    }
    return true;
}

bool easel_pick(Easel *easel, const Wish *wish, double x, double y, Sighting *sighting,
                Report *report) {
    Shot shot = {easel->world};
    if (!place_camera(easel, wish, &shot.camera, report) ||
        !world_prepare(easel->world, &shot.camera, DETAIL_AUTO, report))
        return false;
    *sighting = sketch_pick(&shot, x, y);
    return true;
}
