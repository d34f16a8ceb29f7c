// Small vectors, colours, boxes and affine transforms, passed by value.
#pragma once

#include <math.h>
#include <stdbool.h>

#define PI 3.14159265358979323846
#define PI_F 3.14159265F
#define RADIANS(degrees) ((degrees) * (PI / 180))
#define DEGREES(radians) ((radians) * (180 / PI))

// Marks a hot loop to be compiled for several instruction sets, one of them picked at run time.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
#define VECTORISED __attribute__((target_clones("default", "arch=x86-64-v3")))
#else
#define VECTORISED
#endif

// For the parts of such a loop: left as calls, they would keep the oldest instruction set.
#define INLINED static inline __attribute__((always_inline))

// Unlike fminf and fmaxf these are one instruction; with a NaN they give `b`.
static inline float minf(float a, float b) {
    return a < b ? a : b;
}
static inline float maxf(float a, float b) {
    return a > b ? a : b;
}
static inline float clampf(float x, float low, float high) {
    return minf(maxf(x, low), high);
}
static inline float lerpf(float a, float b, float t) {
    return a + (b - a) * t;
}
static inline int mini(int a, int b) {
    return a < b ? a : b;
}
static inline int maxi(int a, int b) {
    return a > b ? a : b;
}
static inline int clampi(int x, int low, int high) {
    return mini(maxi(x, low), high);
}

static inline float smoothstepf(float from, float to, float x) {
    float t = clampf((x - from) / (to - from), 0, 1);
    return t * t * (3 - 2 * t);
}

typedef struct Vec2 {
    float x, y;
} Vec2;
typedef struct Vec3 {
    float x, y, z;
} Vec3;

// A place on or over the land, in local metres. A float is too coarse for one.
typedef struct Point {
    double x, y, z;
} Point;

static inline Vec3 vec3(float x, float y, float z) {
    return (Vec3){x, y, z};
}
static inline Vec3 vec3_add(Vec3 a, Vec3 b) {
    return vec3(a.x + b.x, a.y + b.y, a.z + b.z);
}
static inline Vec3 vec3_sub(Vec3 a, Vec3 b) {
    return vec3(a.x - b.x, a.y - b.y, a.z - b.z);
}
static inline Vec3 vec3_scale(Vec3 a, float k) {
    return vec3(a.x * k, a.y * k, a.z * k);
}
static inline Vec3 vec3_add_scaled(Vec3 a, Vec3 b, float k) {
    return vec3_add(a, vec3_scale(b, k));
}
static inline float vec3_dot(Vec3 a, Vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
static inline float vec3_length(Vec3 a) {
    return sqrtf(vec3_dot(a, a));
}

static inline Vec3 vec3_cross(Vec3 a, Vec3 b) {
    return vec3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

// A vector with no length becomes +Z.
static inline Vec3 vec3_unit(Vec3 a) {
    float length = vec3_length(a);
    return length > 1e-18F ? vec3_scale(a, 1 / length) : vec3(0, 0, 1);
}

// Takes `local` from a frame whose Z is the unit vector `axis`.
static inline Vec3 vec3_around(Vec3 axis, Vec3 local) {
    float sign = copysignf(1, axis.z), a = -1 / (sign + axis.z), b = axis.x * axis.y * a;
    Vec3 u = vec3(1 + sign * axis.x * axis.x * a, sign * b, -sign * axis.x);
    Vec3 v = vec3(b, sign + axis.y * axis.y * a, -axis.y);
    return vec3_add_scaled(vec3_add_scaled(vec3_scale(u, local.x), v, local.y), axis, local.z);
}

// Degrees: clockwise from north, and up from the horizon.
static inline Vec3 vec3_from_compass(double azimuth, double elevation) {
    double a = RADIANS(azimuth), e = RADIANS(elevation);
    return vec3((float)(sin(a) * cos(e)), (float)(cos(a) * cos(e)), (float)sin(e));
}

static inline Point point_along(Point from, Vec3 direction, double distance) {
    return (Point){from.x + direction.x * distance, from.y + direction.y * distance,
                   from.z + direction.z * distance};
}

// Linear light, with sRGB primaries.
typedef struct Rgb {
    float r, g, b;
} Rgb;

static inline Rgb rgb(float r, float g, float b) {
    return (Rgb){r, g, b};
}
static inline Rgb rgb_grey(float level) {
    return rgb(level, level, level);
}
static inline Rgb rgb_add(Rgb a, Rgb b) {
    return rgb(a.r + b.r, a.g + b.g, a.b + b.b);
}
static inline Rgb rgb_mul(Rgb a, Rgb b) {
    return rgb(a.r * b.r, a.g * b.g, a.b * b.b);
}
static inline Rgb rgb_scale(Rgb a, float k) {
    return rgb(a.r * k, a.g * k, a.b * k);
}
static inline Rgb rgb_lerp(Rgb a, Rgb b, float t) {
    return rgb_add(rgb_scale(a, 1 - t), rgb_scale(b, t));
}
static inline float rgb_max(Rgb a) {
    return maxf(a.r, maxf(a.g, a.b));
}
static inline float rgb_luminance(Rgb a) {
    return 0.2126F * a.r + 0.7152F * a.g + 0.0722F * a.b;
}

static inline float srgb_decode(float coded) {
    return coded <= 0.04045F ? coded / 12.92F : powf((coded + 0.055F) / 1.055F, 2.4F);
}

static inline float srgb_encode(float linear) {
    return linear <= 0.0031308F ? linear * 12.92F : 1.055F * powf(linear, 1 / 2.4F) - 0.055F;
}

typedef struct Box {
    Vec3 low, high;
} Box;

static inline Box box_empty(void) {
    return (Box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline Box box_with(Box box, Vec3 p) {
    return (Box){{minf(box.low.x, p.x), minf(box.low.y, p.y), minf(box.low.z, p.z)},
                 {maxf(box.high.x, p.x), maxf(box.high.y, p.y), maxf(box.high.z, p.z)}};
}

// Where the three axes and the origin land: a 3 x 4 matrix by columns.
typedef struct Transform {
    Vec3 x, y, z, origin;
} Transform;

static inline Transform transform_identity(void) {
    return (Transform){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}};
}

static inline Vec3 transform_vector(const Transform *t, Vec3 v) {
    return vec3_add_scaled(vec3_add_scaled(vec3_scale(t->x, v.x), t->y, v.y), t->z, v.z);
}

static inline Vec3 transform_point(const Transform *t, Vec3 p) {
    return vec3_add(transform_vector(t, p), t->origin);
}

// By the cofactor matrix: the result is not of unit length.
static inline Vec3 transform_normal(const Transform *t, Vec3 n) {
    Transform cofactors = {
        vec3_cross(t->y, t->z), vec3_cross(t->z, t->x), vec3_cross(t->x, t->y), {0, 0, 0}};
    return transform_vector(&cofactors, n);
}

// First `inner`, then `outer`.
static inline Transform transform_compose(const Transform *outer, const Transform *inner) {
    return (Transform){transform_vector(outer, inner->x), transform_vector(outer, inner->y),
                       transform_vector(outer, inner->z), transform_point(outer, inner->origin)};
}

static inline float transform_determinant(const Transform *t) {
    return vec3_dot(t->x, vec3_cross(t->y, t->z));
}

// The determinant must not be zero.
Transform transform_inverse(const Transform *t);
Box transform_box(const Transform *t, Box box);
