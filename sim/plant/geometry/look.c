#include "sim/plant/geometry/look.h"

#include "sim/plant/geometry/bark.h"
#include "sim/plant/geometry/leaf_shapes.h"

#include <stdlib.h>

static const Rgb plain_wood = {0.16F, 0.11F, 0.07F};

Look look_create(const Surface *surface) {
    Look look = {surface, .natural = plain_wood, .squares = 1};
    bool is_leaf = surface_is_leaf(surface);
    if (!is_leaf && surface->bark == NO_PICTURE)
        return look;
    Image normals = {0};
    Canvas canvas = is_leaf ? leaf_shape_paint(surface->shape, surface->leaves, &normals)
                            : bark_paint(surface->bark, &normals);
    Rgb brightest;
    Image image = canvas_to_image(&canvas, &brightest);
    if (is_leaf) {
        look.mask = mask_from_image(&image, image.alpha_channel, 0.5F);
        look.aspect = surface->width * (float)canvas.width / (float)canvas.height;
    } else {
        image.alpha_channel = -1;
        look.squares = bark_squares(surface->bark);
    }
    look.normals = texture_create(&normals, TEXTURE_DATA);
    look.color = texture_create(&image, TEXTURE_COLOR);
    look.natural = rgb_mul(texture_mean(look.color), brightest);
    free(canvas.texels);
    free(image.pixels);
    free(normals.pixels);
    return look;
}

void look_free(Look *look) {
    texture_destroy(look->color);
    texture_destroy(look->normals);
    free(look->mask.bits);
}

Material look_material(const Look *look, const Rgb *color) {
    const Surface *surface = look->surface;
    Rgb wanted = color ? *color : surface->has_color ? surface->color : look->natural;
    if (look->color) {
        // Kept within 1, so that no texel reflects more than it receives.
        Rgb mean = texture_mean(look->color);
        wanted =
            rgb(minf(wanted.r / mean.r, 1), minf(wanted.g / mean.g, 1), minf(wanted.b / mean.b, 1));
    }
    return (Material){surface->name,
                      wanted,
                      look->color,
                      look->normals,
                      surface->foliage < 0 ? surface_is_leaf(surface) : surface->foliage,
                      look->squares};
}
