#include "config/palette.h"
#include "tests/support/support.h"

static void red_and_green_of_one_lightness_count_as_close(void **state) {
    (void)state;
    Rgb red = {0.5F, 0.12F, 0.02F}, green = {0.12F, 0.28F, 0.02F}, blue = {0.05F, 0.2F, 0.9F};
    assert_true(palette_distance(red, green) < 0.05F);
    assert_true(palette_distance(red, blue) > 0.15F);
}

static void chosen_colours_keep_apart_from_all_others(void **state) {
    (void)state;
    Rgb colors[12] = {[3] = {0, 0.34F, 0.17F}};
    const bool is_given[12] = {[3] = true};
    palette_complete(colors, is_given, COUNT_OF(colors));
    assert_near(colors[3].g, 0.34F, 0);
    for (size_t i = 0; i < COUNT_OF(colors); i++)
        for (size_t earlier = 0; earlier < i; earlier++)
            assert_true(palette_distance(colors[i], colors[earlier]) > 0.06F);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(red_and_green_of_one_lightness_count_as_close),
        cmocka_unit_test(chosen_colours_keep_apart_from_all_others)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
