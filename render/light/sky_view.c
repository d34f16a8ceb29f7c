#include "render/light/sky_view.h"

#include "base/parallel.h"

enum { COLUMNS = 24 };

// Angles are measured as sine / (|sine| + cosine), which runs nearly evenly and needs no arc
// tangent. Columns go by half of the azimuth from the sun, and rows lie closest at the horizon.
struct SkyView {
    const Atmosphere *atmosphere; // while it is being filled
    float height;
    Vec2 sun_bearing; // unit
    float sun_sine, sun_cosine;
    float horizon;
    int rows;
    SkyLight (*cells)[COLUMNS]; // `rows` rows up from the horizon, then as many down from it
};

static float measure_of(float sine, float cosine) {
    return sine / (fabsf(sine) + cosine);
}

static float sine_of(float measure) {
    return measure / hypotf(measure, 1 - fabsf(measure));
}

static void fill_rows(void *user, size_t begin, size_t end, int worker) {
    const SkyView *view = user;
    (void)worker;
    for (int row = (int)begin; row < (int)end; row++) {
        float t = (float)(row % view->rows) / (float)(view->rows - 1), cosines[COLUMNS];
        float pole = row < view->rows ? 1 : -1;
        float sine = sine_of(lerpf(view->horizon, pole, maxf(t * t, 1e-5F)));
        float across = sqrtf(maxf(1 - sine * sine, 0)) * view->sun_cosine;
        for (int column = 0; column < COLUMNS; column++) {
            float half = sine_of((float)column / (COLUMNS - 1));
            cosines[column] = sine * view->sun_sine + across * (1 - 2 * half * half);
        }
        atmosphere_look(view->atmosphere, view->height, sine, cosines, COLUMNS, view->cells[row]);
    }
}

SkyView *sky_view_create(const Atmosphere *atmosphere, Vec3 sun, float height, int rows) {
    height = clampf(height, 1, 0.98F * AIR_TOP);
    float level = hypotf(sun.x, sun.y), horizon = atmosphere_horizon(height);
    SkyView *view = NEW(SkyView, 1);
    *view = (SkyView){.atmosphere = atmosphere,
                      .height = height,
                      .sun_bearing =
                          level > 1e-6F ? (Vec2){sun.x / level, sun.y / level} : (Vec2){0, 1},
                      .sun_sine = sun.z,
                      .sun_cosine = level,
                      .horizon = measure_of(horizon, sqrtf(1 - horizon * horizon)),
                      .rows = rows,
                      .cells = memory_new(2 * (size_t)rows, sizeof *view->cells)};
    parallel_for(2 * (size_t)rows, 8, fill_rows, view);
    return view;
}

void sky_view_destroy(SkyView *view) {
    if (view)
        free(view->cells);
    free(view);
}

static SkyLight mix(SkyLight a, SkyLight b, float t) {
    return (SkyLight){lanes_lerp(a.smooth, b.smooth, t), lanes_lerp(a.aerosol, b.aerosol, t)};
}

SkyLight sky_view_at(const SkyView *view, Vec3 direction) {
    float level = sqrtf(direction.x * direction.x + direction.y * direction.y);
    float toward = direction.x * view->sun_bearing.x + direction.y * view->sun_bearing.y;
    float u = measure_of(sqrtf(maxf(level - toward, 0)), sqrtf(maxf(level + toward, 1e-12F)));
    float above = measure_of(direction.z, level) - view->horizon;
    float v = sqrtf(above / ((above < 0 ? -1.0F : 1.0F) - view->horizon));
    u = minf(u, 0.9999F) * (COLUMNS - 1);
    v = minf(v, 0.9999F) * (float)(view->rows - 1);
    int column = (int)u, row = (int)v, first = above < 0 ? view->rows : 0;
    const SkyLight *inner = &view->cells[first + row][column];
    const SkyLight *outer = &view->cells[first + row + 1][column];
    return mix(mix(inner[0], inner[1], u - (float)column),
               mix(outer[0], outer[1], u - (float)column), v - (float)row);
}
