// Grids in text, which people edit by hand.
#include "tests/land/land_support.h"

#include "base/file.h"

#include <unistd.h>

#define GRID_HEADER "ncols 2\r\nnrows 2\r\nxllcorner 500000\r\nyllcorner 5500000\r\ncellsize 10\r\n"

static void an_esri_grid_is_read_rightly_or_refused(void **state) {
    (void)state;
    const char *plain = GRID_HEADER "1 2.5\r\n3 4";
    const char *spellings[] = {plain, "\xef\xbb\xbf" GRID_HEADER "1 2.5\n3 4\n",
                               GRID_HEADER "1\t2,5 3 4", GRID_HEADER "+1 25e-1\n\n3. 4\n", NULL};
    char wide[256] = "\xff\xfe";
    for (size_t i = 0; plain[i]; i++)
        wide[2 + 2 * i] = plain[i];
    scratch_write("typed.prj", "Projection UTM\nZone 32\nDatum WGS84\nUnits METERS\n");
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        assert_done(file_write(scratch_path("typed.asc"), spellings[i] ? spellings[i] : wide,
                               spellings[i] ? strlen(spellings[i]) : 2 + 2 * strlen(plain),
                               test_report()));
        const Terrain *terrain = open_land("<terrain>typed.asc</terrain>");
        assert_done(terrain);
        assert_memory_equal(terrain->heights, ((float[]){3, 4, 1, 2.5F}), 4 * sizeof(float));
        assert_true(terrain->georeference.is_on_earth);
        assert_done(close_land(NULL) == 0 && unlink(scratch_path("typed.asc")) == 0);
    }
    const char *mistakes[][2] = {{"1 2\n3 n/a", "typed.asc:7: error: \"n/a\" is not"},
                                 {"1 2 3", "3 values"},
                                 {"1 2 3 4 5", "5 values"},
                                 {"1 2 3 1,004.5", "not a number"}};
    for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
        scratch_write("typed.asc", GRID_HEADER "%s", mistakes[i][0]);
        assert_refused(open_land("<terrain>typed.asc</terrain>"), mistakes[i][1]);
    }
}

static const Terrain *open_text(const char *name, const char *text) {
    scratch_write(name, "%s", text);
    return open_land("<terrain fill-holes='0'>%s</terrain>", name);
}

#define GRID_SIZE "ncols 2\nnrows 2\n"
#define GRID_PLACE "xllcorner 500000\nyllcorner 5500000\ncellsize 10\n"

static void the_layout_of_a_header_changes_nothing(void **state) {
    (void)state;
    const char *spellings[] = {
        GRID_SIZE GRID_PLACE "nan 1.125\n3 4\n",
        "\n  " GRID_SIZE GRID_PLACE "-9999 1.125\n3 4\n",
        "ncols 2\n  nrows 2\n" GRID_PLACE "-9999 1.125\n3 4\n",
        "ncols\n2\nnrows\n2\n" GRID_PLACE "-9999 1.125\n3 4\n",
        "ncols\u00a02\nnrows 2\n" GRID_PLACE "-9999 1.125\n3 4\n",
        GRID_SIZE GRID_PLACE "-9999\u00a01.125\n3\u202f4\n",
        GRID_SIZE GRID_PLACE "NODATA_value 7 7 1.125 3 4",
        GRID_SIZE "XLLCENTER 500005\nYLLCENTER 5500005\nCELLSIZE 10,0\n-9999 1,125\n3 4\n"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        const Terrain *terrain = open_text("laid.asc", spellings[i]);
        assert_done(terrain);
        const float *heights = terrain->heights;
        assert_true(heights[0] == 3 && heights[1] == 4 && isnan(heights[2]) &&
                    heights[3] == 1.125F);
        assert_true(terrain->georeference.west == EASTING &&
                    terrain->georeference.south == NORTHING);
        assert_near(terrain->width, 20, 0);
    }
}

static void a_doubtful_header_or_comma_is_named(void **state) {
    (void)state;
    const char *mistakes[][2] = {
        {GRID_SIZE GRID_PLACE "998 999\n1,000 1,001\n", "odd.asc:7: error: the comma in \"1,000\""},
        {GRID_SIZE "xllcorner 500,000\nyllcorner 0\ncellsize 10\n1 2 3 4",
         "odd.asc:3: error: the comma"},
        {GRID_SIZE "xllcorner 500 000\nyllcorner 0\ncellsize 10\n1 2 3 4", "no blanks in it"},
        {GRID_SIZE "xllcornr 5\nyllcorner 5\ncellsize 10\n1 2 3 4",
         "odd.asc:3: error: \"xllcornr\""},
        {GRID_SIZE "xllcorner 5\nyllcenter 5\ncellsize 10\n1 2 3 4", "half a position"},
        {GRID_SIZE "xllcorner 5\nyllcorner 5\ncellsize -10\n1 2 3 4", "more than 0"},
        {GRID_SIZE "xllcorner 5\nyllcorner 5\n1 2 3 4", "no cellsize"},
        {GRID_SIZE GRID_PLACE "cellsize 30\n1 2 3 4",
         "odd.asc:6: error: \"cellsize\" is given twice"},
        {GRID_SIZE GRID_PLACE "NODATA 4\n1 2 3 4", "NODATA_value"},
        {"My hill\n" GRID_SIZE GRID_PLACE "1 2 3 4", "odd.asc:1: error: \"My\""}};
    for (size_t i = 0; i < COUNT_OF(mistakes); i++)
        assert_refused(open_text("odd.asc", mistakes[i][0]), mistakes[i][1]);
    assert_done(open_text("odd.asc", "ncols 2\nnrows 3\n" GRID_PLACE "1 2 3\n4 5 6\n"));
    assert_warned("swapped");
}

#define GRASS_HEADER "north: 5500020\nsouth:5500000\neast: 500040\nwest: 500000\nrows: 2\ncols: 2\n"

static void a_grass_grid_keeps_its_gaps_and_its_zeroes(void **state) {
    (void)state;
    const char *spellings[] = {GRASS_HEADER "* 0\n3 4.5", GRASS_HEADER "null: *\n* 0\n3 4.5\n",
                               GRASS_HEADER "type: float\r\n\r\nnull: NA\r\nNA 0\r\n3 4.5\r\n",
                               GRASS_HEADER "null: -1\nmultiplier: 1\n-1.0 0 3 4.5\n"};
    scratch_write("grass.prj", "Projection UTM\nZone 32\nDatum WGS84\nUnits METERS\n");
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        const Terrain *terrain = open_text("grass.txt", spellings[i]);
        assert_done(terrain);
        const float *heights = terrain->heights;
        assert_true(heights[0] == 3 && heights[1] == 4.5F && isnan(heights[2]) && heights[3] == 0);
        assert_true(terrain->width == 40 && terrain->depth == 20);
        assert_true(terrain->georeference.south == NORTHING && terrain->georeference.is_on_earth);
    }
    const char *mistakes[][2] = {
        {GRASS_HEADER "1 2\n3 n/a", "grass.txt:8: error: \"n/a\" is not"},
        {GRASS_HEADER "1 2 3", "3 values"},
        {GRASS_HEADER "multiplier: 0.1\n1 2 3 4", "grass.txt:7: error"},
        {"north: 45:30N\nsouth: 44N\neast: 71W\nwest: 72W\nrows: 1\ncols: 1\n1\n", "45:30N"}};
    for (size_t i = 0; i < COUNT_OF(mistakes); i++)
        assert_refused(open_text("grass.txt", mistakes[i][0]), mistakes[i][1]);
}

#define THREE_POINTS "x y z\n500005 5500005 20\n500015 5500005 30\n500005 5500015 40\n"

static void a_list_of_points_holds_heights_and_no_words(void **state) {
    (void)state;
    const Terrain *terrain = open_text("points.xyz", THREE_POINTS "500015 5500015 50\n");
    assert_done(terrain);
    assert_memory_equal(terrain->heights, ((float[]){20, 30, 40, 50}), 4 * sizeof(float));
    // Some versions of GDAL refuse it themselves.
    assert_refused(open_text("points.xyz", THREE_POINTS "500015 5500015 n/a\n"), "points.xyz");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_esri_grid_is_read_rightly_or_refused),
        cmocka_unit_test(the_layout_of_a_header_changes_nothing),
        cmocka_unit_test(a_doubtful_header_or_comma_is_named),
        cmocka_unit_test(a_grass_grid_keeps_its_gaps_and_its_zeroes),
        cmocka_unit_test(a_list_of_points_holds_heights_and_no_words),
    };
    return cmocka_run_group_tests(tests, NULL, close_land);
}
