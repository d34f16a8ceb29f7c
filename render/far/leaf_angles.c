#include "render/far/leaf_angles.h"

enum { AZIMUTHS = 16, NORMALS = 2 * INCLINATIONS * AZIMUTHS };

// Steps run over the signed root of 1 - |x|, which is even in angle near the poles, where tables
// over x itself are too coarse.
static float step_to_cosine(float step) {
    float t = 2 * step / ANGLE_STEPS - 1;
    return copysignf(1 - (1 - fabsf(t)) * (1 - fabsf(t)), t);
}

static float cosine_to_step(float x) {
    return (copysignf(1 - sqrtf(maxf(1 - fabsf(x), 0)), x) + 1) * (ANGLE_STEPS / 2.0F);
}

static Vec3 direction_at(float z, float cosine) {
    float level = sqrtf(maxf(1 - z * z, 0));
    return vec3(level * cosine, level * sqrtf(maxf(1 - cosine * cosine, 0)), z);
}

VECTORISED static float mean_lit(const float *x, const float *y, const float *z,
                                 const float *weights, Vec3 light) {
    float sums[8] = {0}, sum = 0;
    for (int i = 0; i < NORMALS; i += 8)
        for (int lane = 0; lane < 8; lane++)
            sums[lane] +=
                weights[i + lane] *
                maxf(x[i + lane] * light.x + y[i + lane] * light.y + z[i + lane] * light.z, 0);
    for (int lane = 0; lane < 8; lane++)
        sum += sums[lane];
    return sum;
}

static void fill_view(LeafAngles *angles, int step) {
    Vec3 view = direction_at(step_to_cosine((float)(ANGLE_STEPS + step) / 2), 1);
    float x[NORMALS], y[NORMALS], z[NORMALS], weights[NORMALS], projected = 0;
    for (int i = 0; i < NORMALS; i++) {
        int ring = i / AZIMUTHS;
        float rise = ((float)ring + 0.5F) / (2 * INCLINATIONS), level = sqrtf(1 - rise * rise);
        float azimuth = 2 * PI_F * ((float)(i % AZIMUTHS) + 0.5F * (float)(ring % 2)) / AZIMUTHS;
        Vec3 normal = vec3(level * cosf(azimuth), level * sinf(azimuth), rise);
        float facing = vec3_dot(normal, view), side = copysignf(1, facing);
        x[i] = side * normal.x, y[i] = side * normal.y, z[i] = side * normal.z;
        weights[i] = angles->share[ring / 2] * fabsf(facing) / (2 * AZIMUTHS);
        projected += weights[i];
    }
    angles->projected[step] = projected;
    for (int rise = 0; rise <= ANGLE_STEPS; rise++)
        for (int turn = 0; turn <= ANGLE_STEPS; turn++)
            angles->lit[step][rise][turn] =
                mean_lit(x, y, z, weights,
                         direction_at(step_to_cosine(rise), step_to_cosine(turn))) /
                projected;
}

void leaf_angles_init(LeafAngles *angles, const double *areas) {
    double total = 0;
    for (int i = 0; i < INCLINATIONS; i++)
        total += areas[i];
    for (int i = 0; i < INCLINATIONS; i++)
        angles->share[i] = total > 0 ? (float)(areas[i] / total) : 1.0F / INCLINATIONS;
    for (int step = 0; step <= ANGLE_STEPS; step++)
        fill_view(angles, step);
}

static int view_step(Vec3 view) {
    return (int)(2 * cosine_to_step(fabsf(view.z)) - ANGLE_STEPS + 0.5F);
}

float leaf_angles_lit(const LeafAngles *angles, Vec3 view, Vec3 light) {
    float levels = (view.x * view.x + view.y * view.y) * (light.x * light.x + light.y * light.y);
    float at[3] = {2 * cosine_to_step(fabsf(view.z)) - ANGLE_STEPS,
                   cosine_to_step(view.z < 0 ? -light.z : light.z),
                   cosine_to_step((view.x * light.x + view.y * light.y) / sqrtf(levels + 1e-20F))};
    int low[3];
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = mini((int)at[axis], ANGLE_STEPS - 1);
        at[axis] -= (float)low[axis];
    }
    float by_view[2];
    for (int i = 0; i < 2; i++) {
        const float *below = &angles->lit[low[0] + i][low[1]][low[2]],
                    *above = &angles->lit[low[0] + i][low[1] + 1][low[2]];
        by_view[i] =
            lerpf(lerpf(below[0], below[1], at[2]), lerpf(above[0], above[1], at[2]), at[1]);
    }
    return lerpf(by_view[0], by_view[1], at[0]);
}

float leaf_angles_mirror(const LeafAngles *angles, Vec3 view, Vec3 half_vector) {
    float at = clampf(fabsf(half_vector.z) * INCLINATIONS - 0.5F, 0, INCLINATIONS - 1.001F);
    float share = lerpf(angles->share[(int)at], angles->share[(int)at + 1], at - floorf(at));
    return share * INCLINATIONS / (2 * PI_F) / (4 * angles->projected[view_step(view)]);
}
