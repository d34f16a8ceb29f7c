// The fields that follow from the terrain, each on a surface with a known answer.
#include "tests/land/land_support.h"

#include "base/parallel.h"
#include "sim/land/relief.h"

static double tilt_x, tilt_y;

static double tilted(double x, double y) {
    return 1000 + tilt_x * x + tilt_y * y;
}

// A plane that falls toward `aspect`.
static void open_plane(double slope, double aspect, double latitude) {
    tilt_x = -tan(RADIANS(slope)) * sin(RADIANS(aspect));
    tilt_y = -tan(RADIANS(slope)) * cos(RADIANS(aspect));
    scratch_dem("plane.asc", 30, 24, 10, tilted);
    assert_done(open_land("<terrain location='0 %g'>plane.asc</terrain>", latitude));
}

static void planes_have_their_slope_and_aspect_up_to_the_edge(void **state) {
    (void)state;
    const double spots[][2] = {{140, 113}, {0, 0}, {299, 100}, {7, 239}};
    for (int aspect = 10; aspect < 360; aspect += 55)
        for (int slope = 5; slope < 80; slope += 35) {
            open_plane(slope, aspect, 45);
            for (size_t i = 0; i < COUNT_OF(spots); i++) {
                double x = spots[i][0], y = spots[i][1];
                assert_near(value_of("slope", x, y), slope, 0.01);
                assert_near(value_of("aspect", x, y), aspect, 0.02);
                assert_near(value_of("northness", x, y), cos(RADIANS(aspect)), 0.001);
                assert_near(value_of("ridge", x, y), 0, 0.01);
                Vec3 normal = terrain_normal(land_terrain(opened.land), x, y);
                assert_near(vec3_dot(normal, vec3_from_compass(aspect, 90 - slope)), 1, 1e-5);
            }
        }
    open_plane(0, 0, 45);
    assert_near(value_of("slope", 50, 50) + value_of("northness", 50, 50), 0, 0);
    assert_near(value_of("sunlight", 50, 50), 1, 0.002);
}

static double cone(double x, double y) {
    return 900 - 0.3 * hypot(x - 505, y - 505);
}

static void aspect_does_not_blend_through_south_where_it_wraps(void **state) {
    (void)state;
    scratch_dem("cone.asc", 101, 101, 10, cone);
    assert_done(open_land("<terrain>cone.asc</terrain>"));
    for (int x = 490; x < 520; x++)
        assert_near(remainder(value_of("aspect", x, 800) - DEGREES(atan2(x - 505, 295)), 360), 0,
                    0.1);
}

// The year's light on a surface, summed moment by moment. `wall` hides the sky to the south of an
// east-west line at that elevation.
static double year_of_light(Vec3 normal, double latitude, double wall) {
    double beam = 0, level = 0, sky = 0, phi = RADIANS(latitude), rise = tan(RADIANS(wall));
    for (int day = 0; day < 365; day += 4)
        for (int minute = 2; minute < 1440; minute += 4) {
            double tilt = asin(0.3978 * sin(2 * PI * day / 365)), hour = RADIANS(minute / 4.0);
            Vec3 sun = vec3((float)(cos(tilt) * sin(hour)),
                            (float)(cos(phi) * sin(tilt) - sin(phi) * cos(tilt) * cos(hour)),
                            (float)(sin(phi) * sin(tilt) + cos(phi) * cos(tilt) * cos(hour)));
            double strength = sun.z > 0 ? pow(0.75, 1 / (sun.z + 0.025 * exp(-11.0 * sun.z))) : 0;
            level += strength * sun.z;
            beam += sun.z > -sun.y * rise ? strength * maxf(vec3_dot(sun, normal), 0) : 0;
        }
    sky = wall > 0 ? (1 + cos(RADIANS(wall))) / 2 : (1 + normal.z) / 2;
    return 0.8 * beam / level + 0.2 * sky;
}

static void sunlight_on_planes_matches_a_sum_over_the_year(void **state) {
    (void)state;
    const double cases[][3] = {
        {30, 180, 45}, {30, 0, 45}, {30, 0, -35}, {45, 100, 10}, {20, 230, 70}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        open_plane(cases[i][0], cases[i][1], cases[i][2]);
        assert_near(value_of("sunlight", 150, 120),
                    year_of_light(vec3_from_compass(cases[i][1], 90 - cases[i][0]), cases[i][2], 0),
                    0.01);
    }
}

static double mesa_to_the_south(double x, double y) {
    (void)x;
    return y < 100 ? 200 : 100;
}

static void a_hill_shades_level_ground_even_from_outside_the_bounds(void **state) {
    (void)state;
    scratch_dem("mesa.asc", 400, 40, 10, mesa_to_the_south);
    double expected = year_of_light(vec3(0, 0, 1), 50, DEGREES(atan(100.0 / 120)));
    assert_true(expected < 0.9);
    assert_done(open_land("<terrain location='0 50'>mesa.asc</terrain>"));
    assert_near(value_of("sunlight", 2005, 215), expected, 0.02);
    assert_done(
        open_land("<terrain location='0 50' bounds='1500 200 2500 400'>mesa.asc</terrain>"));
    assert_near(value_of("sunlight", 505, 15), expected, 0.02);
    test_take_warnings();
    open_land("<terrain>mesa.asc</terrain>");
    assert_done(try_field("sunlight"));
    assert_warned("location");
}

static void wetness_follows_the_area_upslope(void **state) {
    (void)state;
    open_plane(10, 180, 45);
    // A cell's own area counts, so the slope above a centre is half a cell longer.
    for (int y = 155; y < 235; y += 20)
        assert_near(value_of("wetness", 155, y), log((245 - y) / tan(RADIANS(10))), 0.01);
    scratch_dem("cone.asc", 101, 101, 10, cone);
    assert_done(open_land("<terrain>cone.asc</terrain>"));
    for (int angle = 0; angle < 90; angle += 15)
        assert_near(
            value_of("wetness", 505 + 400 * cos(RADIANS(angle)), 505 + 400 * sin(RADIANS(angle))),
            log(200 / 0.3), 0.25);
}

static double valley(double x, double y) {
    return 100 + 0.3 * fabs(x - 205) + 0.05 * y;
}

static double valley_with_pit(double x, double y) {
    return valley(x, y) - (hypot(x - 205, y - 300) < 40 ? 25 : 0);
}

static void water_passes_through_a_depression(void **state) {
    (void)state;
    scratch_dem("valley.asc", 41, 60, 10, valley);
    scratch_dem("pit.asc", 41, 60, 10, valley_with_pit);
    open_land("<terrain>valley.asc</terrain>");
    float below = value_of("wetness", 205, 105);
    assert_true(below > value_of("wetness", 305, 105) + 4);
    open_land("<terrain>pit.asc</terrain>");
    assert_near(value_of("wetness", 205, 105), below, 0.02);
    assert_true(value_of("wetness", 205, 300) > value_of("wetness", 305, 300) + 3);
}

static double ripples(double x, double y) {
    (void)y;
    return 500 + 40 * cos(2 * PI * (x - 5) / 1000);
}

// A bell of deviation s keeps exp(-(k s)^2 / 2) of a wave.
static void ridge_and_smooth_weigh_the_ground_like_a_bell(void **state) {
    (void)state;
    scratch_dem("ripples.asc", 400, 5, 10, ripples);
    open_land("<terrain>ripples.asc</terrain><datafield name='Mean' smooth='300' "
              "expression='elevation'/>");
    double kept = 40 * exp(-pow(2 * PI / 1000 * 150, 2) / 2);
    assert_near(value_of("ridge", 2005, 25), 40 - kept, 1.2);
    assert_near(value_of("ridge", 1505, 25), kept - 40, 1.2);
    assert_near(value_of("Mean", 2005, 25), 500 + kept, 1.2);
}

static double rugged(double x, double y) {
    return 40 * sin(x / 70) * cos(y / 45) + 9 * sin(x * y / 3000);
}

static void values_depend_on_neither_threads_nor_batches(void **state) {
    (void)state;
    enum { COUNT = 700 };
    float x[COUNT], y[COUNT], values[2][BUILT_IN_FIELD_COUNT][COUNT];
    for (int i = 0; i < COUNT; i++)
        x[i] = (float)(i * 37 % 1500), y[i] = (float)(i * 91 % 1400);
    scratch_dem("rugged.asc", 160, 150, 10, rugged);
    for (int run = 0; run < 2; run++) {
        parallel_set_threads(run + 1);
        open_land("<terrain location='0 50' refine='2'>rugged.asc</terrain>");
        size_t batch = run ? 1 : COUNT;
        for (int field = 0; field < BUILT_IN_FIELD_COUNT; field++)
            for (size_t i = 0; i < COUNT; i += batch)
                field_sample(try_field(built_in_field_names[field]),
                             &(Spots){33, 44, x + i, y + i, batch}, values[run][field] + i);
    }
    assert_memory_equal(values[0], values[1], sizeof values[0]);
}

static void unstored_fields_of_large_terrains_equal_stored_ones(void **state) {
    (void)state;
    enum { COLUMNS = 150, ROWS = 120, COUNT = 600 };
    Grid heights = {COLUMNS, ROWS, 0, 0, 10, 12, NEW(float, COLUMNS *ROWS)};
    for (int row = 0; row < ROWS; row++)
        for (int column = 0; column < COLUMNS; column++)
            grid_row(&heights, row)[column] =
                column * row % 97 == 5 ? NAN : (float)rugged(column * 10, row * 12);
    Field *fields[2] = {relief_aspect(&heights, true, test_report()),
                        relief_aspect(&heights, false, test_report())};
    for (int spread = 100; spread <= 1600; spread *= 4) {
        float x[COUNT], y[COUNT], values[2][COUNT];
        for (int i = 0; i < COUNT; i++)
            x[i] = (float)(i * 37 % spread), y[i] = (float)(i * 91 % spread);
        for (int i = 0; i < 2; i++)
            field_sample(fields[i], &(Spots){-20, -20, x, y, COUNT}, values[i]);
        for (int i = 0; i < COUNT; i++)
            assert_true(values[0][i] == values[1][i] || isnan(values[0][i]) & isnan(values[1][i]));
    }
    field_destroy(fields[0]);
    field_destroy(fields[1]);
    free(heights.values);
}

static void water_keeps_plants_off_the_ground_below_it(void **state) {
    (void)state;
    scratch_dem("valley.asc", 41, 60, 10, valley);
    open_land("<terrain>valley.asc</terrain><water level='120'/>");
    uint64_t flooded = fingerprint_of(NULL);
    assert_false(is_plantable(205, 399));
    assert_true(is_plantable(205, 401));
    open_land("<terrain>valley.asc</terrain><water level='120' waves='1' color='#004080'/>");
    assert_int_equal(fingerprint_of(NULL), flooded);
    open_land("<terrain>valley.asc</terrain><water level='120' field='Upper'/><datafield "
              "name='Upper' expression='elevation > 110'/>");
    assert_int_not_equal(fingerprint_of(NULL), flooded);
    assert_true(is_plantable(205, 100) && !is_plantable(205, 300) && is_plantable(205, 500));
    assert_refused(open_land("<terrain>valley.asc</terrain><water/>"), "level");
    assert_refused(open_land("<terrain>valley.asc</terrain><water level='1' field='slop'/>"),
                   "slope");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(planes_have_their_slope_and_aspect_up_to_the_edge),
        cmocka_unit_test(aspect_does_not_blend_through_south_where_it_wraps),
        cmocka_unit_test(sunlight_on_planes_matches_a_sum_over_the_year),
        cmocka_unit_test(a_hill_shades_level_ground_even_from_outside_the_bounds),
        cmocka_unit_test(wetness_follows_the_area_upslope),
        cmocka_unit_test(water_passes_through_a_depression),
        cmocka_unit_test(ridge_and_smooth_weigh_the_ground_like_a_bell),
        cmocka_unit_test(values_depend_on_neither_threads_nor_batches),
        cmocka_unit_test(unstored_fields_of_large_terrains_equal_stored_ones),
        cmocka_unit_test(water_keeps_plants_off_the_ground_below_it),
    };
    return cmocka_run_group_tests(tests, NULL, close_land);
}
