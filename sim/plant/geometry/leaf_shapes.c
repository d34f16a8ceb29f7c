#include "sim/plant/geometry/leaf_shapes.h"

#include "base/hash.h"
#include "base/memory.h"

enum { LEAF_TEXELS = 256, SPRAY_TEXELS = 512, MAX_MARGIN_POINTS = 16, POINTS_A_SPAN = 8 };

// A broad leaf 1 long. Its margin runs up the right side, from the top of the stalk to the tip.
typedef struct Blade {
    Vec2 margin[MAX_MARGIN_POINTS];
    bool has_corners;
    float teeth; // their depth
    int veins;
    bool is_palmate;
} Blade;

// A shoot 1 long, with side shoots and needles.
typedef struct Spray {
    int orders, side_shoots;
    float side_length, side_angle;
    float needle_length, needle_width, needle_angle, needle_gap;
    int bunch;  // needles from one spot
    float bare; // the share of a shoot, from its base, without needles
} Spray;

typedef struct LeafShape {
    const char *name;
    Rgb color;
    Blade blade;
    Spray spray;  // if it has needles
    int leaflets; // pairs of them, for a frond
} LeafShape;

// clang-format off
static const LeafShape shapes[] = {
    {"oval", {0.07F, 0.15F, 0.03F},
     {{{0, 0.08F}, {0.17F, 0.2F}, {0.25F, 0.45F}, {0.17F, 0.75F}, {0, 1}}, .veins = 6}},
    {"oak", {0.055F, 0.115F, 0.025F},
     {{{0, 0.05F}, {0.09F, 0.09F}, {0.07F, 0.19F}, {0.19F, 0.29F}, {0.11F, 0.36F}, {0.29F, 0.51F},
       {0.14F, 0.54F}, {0.31F, 0.73F}, {0.12F, 0.72F}, {0.19F, 0.9F}, {0.07F, 0.88F}, {0, 1}},
      .veins = 5}},
    {"maple", {0.07F, 0.14F, 0.03F},
     {{{0, 0.3F}, {0.14F, 0.24F}, {0.34F, 0.28F}, {0.25F, 0.39F}, {0.42F, 0.5F}, {0.38F, 0.55F},
       {0.48F, 0.74F}, {0.3F, 0.7F}, {0.28F, 0.75F}, {0.12F, 0.6F}, {0.19F, 0.85F}, {0.09F, 0.83F},
       {0, 1}}, .has_corners = true, .veins = 2, .is_palmate = true}},
    {"beech", {0.07F, 0.15F, 0.025F},
     {{{0, 0.09F}, {0.19F, 0.22F}, {0.29F, 0.48F}, {0.2F, 0.78F}, {0, 1}}, .teeth = 0.004F,
      .veins = 7}},
    {"birch", {0.1F, 0.18F, 0.035F},
     {{{0, 0.24F}, {0.2F, 0.29F}, {0.29F, 0.42F}, {0.14F, 0.72F}, {0, 1}}, .teeth = 0.016F,
      .veins = 6}},
    {"aspen", {0.1F, 0.18F, 0.05F},
     {{{0, 0.36F}, {0.21F, 0.39F}, {0.32F, 0.6F}, {0.2F, 0.86F}, {0, 1}}, .teeth = 0.009F,
      .veins = 4}},
    {"willow", {0.09F, 0.15F, 0.06F},
     {{{0, 0.05F}, {0.06F, 0.2F}, {0.085F, 0.45F}, {0.05F, 0.78F}, {0, 1}}, .veins = 8}},
    {"grass", {0.12F, 0.2F, 0.04F},
     {{{0, 0}, {0.016F, 0.002F}, {0.02F, 0.35F}, {0.014F, 0.72F}, {0, 1}}, .has_corners = true}},
    {"fern", {0.07F, 0.16F, 0.03F},
     {{{0, 0}, {0.17F, 0.08F}, {0.17F, 0.45F}, {0.11F, 0.82F}, {0, 1}}, .teeth = 0.03F},
     .leaflets = 17},
    {"spruce", {0.028F, 0.062F, 0.024F},
     .spray = {2, 6, 0.44F, 42, 0.036F, 0.0042F, 42, 0.0052F, 2}},
    {"fir", {0.024F, 0.062F, 0.028F},
     .spray = {2, 5, 0.46F, 54, 0.04F, 0.0058F, 68, 0.0075F, 2}},
    {"pine", {0.045F, 0.085F, 0.04F},
     .spray = {1, 2, 0.62F, 36, 0.15F, 0.0048F, 36, 0.011F, 3, 0.35F}},
    {"larch", {0.1F, 0.18F, 0.045F},
     .spray = {1, 6, 0.48F, 44, 0.048F, 0.0028F, 90, 0.04F, 20}},
    {"juniper", {0.05F, 0.09F, 0.055F},
     .spray = {3, 6, 0.5F, 30, 0.02F, 0.0055F, 28, 0.011F, 2}},
};
// clang-format on

static const Rgb twig_color = {0.085F, 0.055F, 0.03F};

// Where a leaf or shoot starts, its direction in degrees right of up, and its length.
typedef struct Pose {
    Vec2 base;
    float angle, length;
} Pose;

typedef struct Painter {
    Canvas canvas;
    const LeafShape *shape;
    uint64_t chance;
} Painter;

const char *leaf_shape_name(int shape) {
    return (size_t)shape < COUNT_OF(shapes) ? shapes[shape].name : NULL;
}

static float around(Painter *painter, float middle, float spread) {
    return middle + spread * (2 * hash_next(&painter->chance) - 1);
}

static Vec2 posed(Pose pose, float x, float y) {
    float s = sinf((float)RADIANS(pose.angle)), c = cosf((float)RADIANS(pose.angle));
    return (Vec2){pose.base.x + pose.length * (x * c + y * s),
                  pose.base.y + pose.length * (y * c - x * s)};
}

// Shortens what would run off the canvas.
static Pose fitted(Pose pose, float margin) {
    for (Vec2 tip = posed(pose, 0, 1);
         pose.length > 0.01F && (tip.y > 1 - margin || fabsf(tip.x) > 0.5F - margin);
         tip = posed(pose, 0, 1))
        pose.length *= 0.95F;
    return pose;
}

static int margin_spans(const Blade *blade) {
    int spans = 1;
    while (blade->margin[spans].y < 1)
        spans++;
    return spans;
}

// A Catmull-Rom spline through the margin's points; `at` counts them.
static Vec2 margin_point(const Blade *blade, float at) {
    int spans = margin_spans(blade), span = mini((int)at, spans - 1);
    float t = at - (float)span;
    Vec2 a = blade->margin[maxi(span - 1, 0)], b = blade->margin[span];
    Vec2 c = blade->margin[span + 1], d = blade->margin[mini(span + 2, spans)];
    if (blade->has_corners)
        return (Vec2){lerpf(b.x, c.x, t), lerpf(b.y, c.y, t)};
    float wa = t * (t * (2 - t) - 1) / 2, wb = (t * t * (3 * t - 5) + 2) / 2;
    float wc = t * (t * (4 - 3 * t) + 1) / 2, wd = t * t * (t - 1) / 2;
    return (Vec2){wa * a.x + wb * b.x + wc * c.x + wd * d.x,
                  wa * a.y + wb * b.y + wc * c.y + wd * d.y};
}

static void paint_half_blade(Painter *painter, Pose pose, float side, Rgb color) {
    const Blade *blade = &painter->shape->blade;
    int spans = margin_spans(blade), count = spans * POINTS_A_SPAN + 1;
    Vec2 outline[MAX_MARGIN_POINTS * POINTS_A_SPAN];
    for (int i = 0; i < count; i++) {
        Vec2 point = margin_point(blade, (float)i / POINTS_A_SPAN);
        float tooth = i % 2 ? blade->teeth : 0;
        outline[i] = posed(pose, side * (point.x + tooth), point.y + tooth / 2);
    }
    canvas_fill(&painter->canvas, outline, count, color);
    float foot = blade->margin[0].y;
    for (int i = 0; i < blade->veins; i++) {
        float at = blade->is_palmate
                       ? 2 + 4 * (float)i
                       : (float)spans * ((float)i + 1.5F) / ((float)blade->veins + 1.5F);
        Vec2 end = margin_point(blade, at);
        float start = blade->is_palmate ? foot : maxf(end.y - 0.8F * end.x, foot);
        canvas_stroke(&painter->canvas, posed(pose, 0, start),
                      posed(pose, 0.85F * side * end.x, lerpf(start, end.y, 0.85F)),
                      0.007F * pose.length, 0, rgb_mul(color, rgb(1.35F, 1.22F, 1.15F)));
    }
}

static void paint_blade(Painter *painter, Pose pose, float narrowing) {
    Rgb color = rgb_scale(painter->shape->color, around(painter, 1, 0.18F));
    color.r *= around(painter, 1, 0.12F);
    paint_half_blade(painter, pose, -narrowing, rgb_scale(color, 0.93F));
    paint_half_blade(painter, pose, narrowing, rgb_scale(color, 1.07F));
    canvas_stroke(&painter->canvas, pose.base, posed(pose, 0, 0.95F), 0.015F * pose.length, 0,
                  rgb_mul(color, rgb(1.6F, 1.35F, 1.2F)));
}

// Leaves alternate along the twig; a twig with many bears them on side twigs.
static void paint_twig(Painter *painter, Pose twig, int leaves, float leaf_length) {
    enum { MOST_ON_ONE_TWIG = 9 };
    float bearing = maxf(1 - leaf_length / twig.length, 0.15F);
    canvas_stroke(&painter->canvas, twig.base, posed(twig, 0, bearing), 0.011F * twig.length,
                  0.004F, twig_color);
    int side_twigs = leaves > MOST_ON_ONE_TWIG ? mini(leaves / 5, 6) : 0;
    int each = leaves / (side_twigs + 1), own = leaves - each * side_twigs;
    float bare = side_twigs ? 0.6F : 0.14F;
    for (int i = 0; i < side_twigs; i++) {
        float at = lerpf(0.08F, bare, (float)i / (float)side_twigs) * bearing;
        Pose side = {posed(twig, 0, at),
                     twig.angle + (i % 2 ? 1.0F : -1.0F) * around(painter, 44, 7),
                     twig.length * (0.62F - 0.3F * at)};
        paint_twig(painter, fitted(side, 0.07F), each, leaf_length);
    }
    for (int i = 1; i <= own; i++) {
        float share = (float)i / (float)own, turn = around(painter, 70 - 30 * share, 12);
        Pose leaf = {posed(twig, 0, lerpf(bare, 1, share) * bearing),
                     twig.angle + (i == own ? 0
                                   : i % 2  ? turn
                                            : -turn),
                     leaf_length * (i == own ? 1 : around(painter, 0.92F, 0.14F))};
        paint_blade(painter, fitted(leaf, i == own ? 0 : 0.03F), around(painter, 0.9F, 0.12F));
    }
}

static void paint_frond(Painter *painter) {
    int pairs = painter->shape->leaflets;
    for (int i = 0; i < 2 * pairs; i++) {
        float share = (float)i / (float)(2 * pairs), at = 0.98F * share * (1.3F - 0.3F * share);
        Pose leaflet = {{0, 0.02F + 0.97F * at},
                        (i % 2 ? 1.0F : -1.0F) * (80 - 25 * share),
                        0.17F * (1 - at * at) + 0.012F};
        paint_blade(painter, fitted(leaflet, 0), 1);
    }
    canvas_stroke(&painter->canvas, (Vec2){0, 0}, (Vec2){0, 0.99F}, 0.012F, 0.004F,
                  rgb_mul(painter->shape->color, rgb(1.5F, 1.2F, 1)));
}

static void paint_needles(Painter *painter, Pose shoot) {
    const Spray *spray = &painter->shape->spray;
    int spots = (int)(shoot.length * (1 - spray->bare) / spray->needle_gap);
    for (int spot = 0; spot <= spots; spot++) {
        float to_tip = (float)(spots - spot) * spray->needle_gap;
        // This year's needles are lighter, and close in around the bud.
        float youth = 1 - smoothstepf(0.02F, 0.12F, to_tip);
        float opening = spray->needle_angle * (spot == spots ? 0.4F : 1);
        for (int i = 0; i < spray->bunch; i++) {
            float turn =
                opening * (i < 2 ? around(painter, 1, 0.3F) : around(painter, 0.85F, 0.85F));
            Pose needle = {posed(shoot, 0, 1 - to_tip / shoot.length),
                           shoot.angle + ((i + spot) % 2 ? turn : -turn),
                           spray->needle_length * around(painter, 0.9F, 0.2F)};
            Rgb color = rgb_mul(rgb_scale(painter->shape->color, around(painter, 1, 0.25F)),
                                rgb(1 + 0.5F * youth, 1 + 0.4F * youth, 1 + 0.1F * youth));
            canvas_stroke(&painter->canvas, needle.base, posed(needle, 0, 1), spray->needle_width,
                          0.6F * spray->needle_width, color);
        }
    }
}

static void paint_shoot(Painter *painter, Pose shoot, int order) {
    const Spray *spray = &painter->shape->spray;
    shoot = fitted(shoot, spray->needle_length);
    canvas_stroke(&painter->canvas, shoot.base, posed(shoot, 0, 1), 0.003F + 0.01F * shoot.length,
                  0.003F, twig_color);
    int pairs = order < spray->orders ? (int)((float)spray->side_shoots * shoot.length + 0.7F) : 0;
    for (int i = 0; i < 2 * pairs; i++) {
        float at = 0.1F + 0.8F * around(painter, (float)(i & ~1) + 0.4F, 0.4F) / (float)(2 * pairs);
        Pose side = {posed(shoot, 0, at),
                     shoot.angle + (i % 2 ? 1.0F : -1.0F) * around(painter, spray->side_angle, 7),
                     shoot.length * spray->side_length * (1.2F - at) * around(painter, 1, 0.18F)};
        paint_shoot(painter, side, order + 1);
    }
    paint_needles(painter, shoot);
}

Canvas leaf_shape_paint(int shape, int leaves) {
    const LeafShape *chosen = &shapes[shape];
    bool is_single = !chosen->spray.orders && !chosen->leaflets && leaves == 1;
    int size = is_single ? LEAF_TEXELS : SPRAY_TEXELS;
    Painter painter = {canvas_create(size, size), chosen, hash_text(0, chosen->name)};
    Pose whole = {{0, 0}, 0, 1};
    if (chosen->spray.orders)
        paint_shoot(&painter, whole, 0);
    else if (chosen->leaflets)
        paint_frond(&painter);
    else if (is_single)
        paint_blade(&painter, whole, 1);
    else
        paint_twig(&painter, whole, leaves, minf(1.05F / sqrtf((float)leaves), 0.5F));
    canvas_trim(&painter.canvas);
    return painter.canvas;
}
