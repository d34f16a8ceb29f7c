#include "render/portrait.h"

#include "render/far/surface_points.h"
#include "render/film/picture.h"
#include "render/film/sampling.h"
#include "render/trace/world_parts.h"

#define FIELD_OF_VIEW 16.0F

PortraitOptions portrait_options_default(void) {
    return (PortraitOptions){.width = 800,
                             .height = 1000,
                             .samples = 32,
                             .heading = 0,
                             .pitch = -4,
                             .foliage = {.translucency = 0.35F, .gloss = 0.4F, .roughness = 0.45F}};
}

typedef struct Framing {
    const Camera *camera;
    Box seen; // along the camera's right, up and forward
} Framing;

static void frame_point(Framing *framing, Vec3 position) {
    const Camera *camera = framing->camera;
    position.z = maxf(position.z, 0);
    framing->seen = box_with(framing->seen,
                             vec3(vec3_dot(position, camera->right), vec3_dot(position, camera->up),
                                  vec3_dot(position, camera->forward)));
}

static void frame_surface(void *user, const SurfacePoint *point) {
    frame_point(user, point->position);
}

static Camera frame_plant(const Plant *plant, const PortraitOptions *options) {
    Camera camera = {.width = options->width,
                     .height = options->height,
                     .heading = options->heading,
                     .pitch = options->pitch,
                     .fov = FIELD_OF_VIEW};
    camera_aim(&camera);
    Framing framing = {&camera, box_empty()};
    frame_point(&framing, vec3(0, 0, 0));
    frame_point(&framing, vec3(0, 0, plant->form->model->height));
    surface_points_visit(plant->form->model, plant->form->exact, 20000, frame_surface, &framing);
    Vec3 size = vec3_sub(framing.seen.high, framing.seen.low);
    Vec3 middle = vec3_add_scaled(framing.seen.low, size, 0.5F);
    double pixel = fmax(fmax(size.x / (double)camera.width, size.y / (double)camera.height), 1e-6);
    double distance = 1.1 * pixel / camera.pixel_step + 0.35 * size.z;
    Point aim = point_along(point_along(plant->base, camera.right, middle.x), camera.up, middle.y);
    camera.position = point_along(aim, camera.forward, middle.z - distance);
    camera.position.z = fmax(camera.position.z, 0.01 * size.y);
    return camera;
}

static bool photograph(const World *world, const PortraitOptions *options, const char *path,
                       Report *report) {
    Camera camera = frame_plant(&world->lone, options);
    // Over the viewer's left shoulder, which models the crown and keeps its shadow in the picture.
    LightConfig light = light_config_default();
    light.sky_kind = SKY_CONSTANT;
    light.sky_color = rgb(0.72F, 0.84F, 1.05F);
    light.sun = (SunConfig){.shines = true,
                            .start = {.azimuth = options->heading + 235, .elevation = 42},
                            .has_irradiance = true,
                            .irradiance = 5,
                            .color = {1, 0.95F, 0.86F},
                            .size = 2};
    ImageConfig image = image_config_default();
    image.width = options->width;
    image.height = options->height;
    image.samples = options->samples;
    image.detail = DETAIL_EXACT;
    Lighting *lighting = lighting_create(&light, world->terrain, 1, camera.position, report);
    Film *film = lighting ? film_create(&image, report) : NULL;
    bool written = false;
    if (film) {
        Shot shot = shot_for_image(&image, world, lighting, &camera, 0);
        report_begin_stage(report, "Rendering", 1);
        film_sample(film, &shot, &(SamplingOptions){.progress_units = 1}, report);
        PictureOptions picture = {
            .look = look_from_config(&image, light.sky_kind, lighting_level(lighting))};
        written = film_write(film, &picture, path, report);
        film_destroy(film);
    }
    if (lighting)
        lighting_destroy(lighting);
    return written;
}

bool portrait_write(const Model *model, const PortraitOptions *options, const char *path,
                    Report *report) {
    if (!(model->root->triangle_count > 0))
        return report_bad_input(report, NOWHERE,
                                "the plant draws nothing, so there is no picture; check its axiom");
    double side = 2000 * maxf(maxf(model->height, model->crown_radius), 1e-3F);
    Terrain ground = terrain_level(side);
    World *world = world_create_lone(model, &options->foliage, &ground,
                                     (Point){side / 2, side / 2, 0}, report);
    bool written = world && photograph(world, options, path, report);
    world_destroy(world);
    return written;
}
