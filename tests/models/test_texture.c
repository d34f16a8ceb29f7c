#include "tests/support/support.h"

#include "base/hash.h"
#include "base/texture.h"

static void texel_centres_give_their_own_values(void **state) {
    (void)state;
    uint8_t codes[] = {0, 188, 255, 128};
    Image image = {2, 2, 1, SAMPLE_U8, codes, -1};
    Texture *color = texture_create(&image, TEXTURE_COLOR);
    Texture *data = texture_create(&image, TEXTURE_DATA);
    assert_near(texture_lookup(color, (Vec2){0.75F, 0.75F}, 0).g, 0.5029, 1e-4);
    assert_near(texture_lookup(data, (Vec2){0.75F, 0.75F}, 0).g, 188.0 / 255, 1e-6);
    assert_near(texture_lookup(color, (Vec2){-2.75F, 7.25F}, 0).r, 1, 1e-6);
    assert_near(texture_lookup(color, (Vec2){0, 0.75F}, 0).b, 0.5029 / 2, 1e-4);
    assert_true(isfinite(texture_lookup(color, (Vec2){NAN, INFINITY}, NAN).r));
    texture_destroy(color);
    texture_destroy(data);
}

static void a_wide_footprint_averages_light_and_not_codes(void **state) {
    (void)state;
    enum { SIDE = 64 };
    uint8_t codes[SIDE * SIDE];
    for (int i = 0; i < SIDE * SIDE; i++)
        codes[i] = (i + i / SIDE) % 2 ? 255 : 0;
    Texture *texture = texture_create(&(Image){SIDE, SIDE, 1, SAMPLE_U8, codes, -1}, TEXTURE_COLOR);
    for (int texels = 2; texels < 300; texels += texels / 2)
        assert_near(texture_lookup(texture, (Vec2){0.31F, 0.77F}, (float)texels / SIDE).r, 0.5,
                    0.005);
    texture_destroy(texture);
}

static void clear_texels_darken_nothing_at_any_distance(void **state) {
    (void)state;
    enum { WIDTH = 45, HEIGHT = 19 };
    uint8_t pixels[WIDTH * HEIGHT][2];
    uint64_t seed = 3;
    int covered = 0;
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        pixels[i][0] = pixels[i][1] = hash_next(&seed) < 0.1F ? 255 : 0;
        covered += pixels[i][1] != 0;
    }
    Image image = {WIDTH, HEIGHT, 2, SAMPLE_U8, pixels, 1};
    Texture *texture = texture_create(&image, TEXTURE_COLOR);
    for (int i = 0; i < 2000; i++) {
        Vec2 uv = {hash_next(&seed), hash_next(&seed)};
        assert_near(texture_lookup(texture, uv, powf(hash_next(&seed), 4)).g, 1, 1e-5);
    }
    Mask mask = mask_from_image(&image, 1, 0.5F);
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        covered -= mask_texel(&mask, i % WIDTH, i / WIDTH);
    assert_int_equal(covered, 0);
    free(mask.bits);
    texture_destroy(texture);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(texel_centres_give_their_own_values),
        cmocka_unit_test(a_wide_footprint_averages_light_and_not_codes),
        cmocka_unit_test(clear_texels_darken_nothing_at_any_distance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
