#include "render/light/lighting.h"

#include "render/light/sun_position.h"

struct Lighting {
    Vec3 sun;
    Rgb irradiance, sky;
    float cap;
};

Lighting *lighting_create(const LightConfig *config, const Terrain *terrain, double frame,
                          Point viewer, Report *report) {
    (void)viewer;
    SunAngles angles;
    if (!sun_angles_at_frame(&config->sun, &terrain->georeference, frame, &angles, report))
        return NULL;
    Lighting *lighting = NEW(Lighting, 1);
    lighting->sun = vec3_from_compass(angles.azimuth, angles.elevation);
    lighting->irradiance =
        rgb_scale(config->sun.color, config->sun.shines ? config->sun.irradiance : 0);
    lighting->sky = config->sky_kind == SKY_CONSTANT ? config->sky_color : rgb(0.12F, 0.19F, 0.33F);
    return lighting;
}

void lighting_destroy(Lighting *lighting) {
    free(lighting);
}

LightSample lighting_sample_sun(const Lighting *lighting, float altitude, Vec2 random) {
    (void)altitude, (void)random;
    return (LightSample){lighting->sun, lighting->irradiance, INFINITY};
}

LightSeen lighting_sun(const Lighting *lighting, float altitude, Vec3 direction) {
    (void)lighting, (void)altitude, (void)direction;
    return (LightSeen){0};
}

bool lighting_sky_wants_samples(const Lighting *lighting) {
    (void)lighting;
    return false;
}

LightSample lighting_sample_sky(const Lighting *lighting, float altitude, Vec2 random) {
    (void)altitude;
    float z = 1 - 2 * random.x, radius = sqrtf(1 - z * z), angle = 2 * PI_F * random.y;
    return (LightSample){vec3(radius * cosf(angle), radius * sinf(angle), z),
                         rgb_scale(lighting->sky, 4 * PI_F), 1 / (4 * PI_F)};
}

LightSeen lighting_sky(const Lighting *lighting, float altitude, Vec3 direction) {
    (void)altitude;
    (void)direction;
    return (LightSeen){lighting->sky, 1 / (4 * PI_F)};
}

AirPath lighting_air(const Lighting *lighting, Point origin, Vec3 direction, float distance) {
    (void)lighting, (void)origin, (void)direction, (void)distance;
    return (AirPath){{1, 1, 1}, {0, 0, 0}};
}

float lighting_level(const Lighting *lighting) {
    return rgb_luminance(lighting->sky) +
           rgb_luminance(lighting->irradiance) * maxf(lighting->sun.z, 0) / PI_F;
}
