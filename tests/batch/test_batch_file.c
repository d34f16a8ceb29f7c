#include "tests/support/support.h"

#include "config/batch.h"

static int make_arena(void **state) {
    *state = arena_create();
    return 0;
}

static int free_arena(void **state) {
    arena_destroy(*state);
    return 0;
}

static void assert_frames(const char *text, const char *expected, Arena *arena) {
    FrameList list;
    assert_done(frame_list_parse(&list, text, arena, NOWHERE, test_report()));
    assert_string_equal(frame_list_describe(list, arena), expected);
}

static void frame_lists_are_sorted_and_hold_each_frame_once(void **state) {
    assert_frames("1-8x3,150", "1,4,7,150", *state);
    assert_frames(" 9, 3 - 5 ,4,0,007 ", "0,3-5,7,9", *state);
    assert_frames("999998-999999", "999998-999999", *state);
    static const char *const wrong[] = {"",    "5-1", "1-",  "-3",      "1,",           "1-9x0",
                                        "1x2", "1.5", "1 2", "1000000", "1-99999999999"};
    FrameList list;
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        assert_refused(frame_list_parse(&list, wrong[i], *state, NOWHERE, test_report()),
                       "1-100x2,150");
}

static void the_last_run_of_hashes_takes_the_number(void **state) {
    assert_string_equal(frame_pattern_fill("take#2/f#1_####.exr", 12, *state),
                        "take#2/f#1_0012.exr");
    assert_string_equal(frame_pattern_fill("##.png", 123, *state), "123.png");
    assert_string_equal(frame_pattern_fill("####/%d.png", 1, *state), "####/%d.png");
}

static bool load(BatchConfig *batch, const char *body, Arena *arena) {
    static const Variable given[] = {{"season", "autumn"}, {"hour", "08"}};
    const char *path = scratch_write("jobs.xml", "<batch version=\"1\">\n%s</batch>", body);
    return batch_config_load(batch, path, &(SceneOptions){given, 2}, arena, test_report());
}

static void a_job_inherits_variables_and_may_define_them_anew(void **state) {
    BatchConfig batch;
    assert_done(load(&batch,
                     "<define name='haze' value='3'/>"
                     "<render scene='s.xml' output='${season}/##.png' frames='2-3' seed='9'>"
                     "<define name='hour' value='19'/></render>"
                     "<map name='m' scene='s.xml' output='m#1.png'/>",
                     *state));
    const JobConfig *render = &batch.jobs[0], *map = &batch.jobs[1];
    assert_string_equal(render->output, scratch_path("autumn/##.png"));
    assert_int_equal(render->frames.count, 2);
    assert_int_equal(render->scene.seed, 9);
    assert_int_equal(render->scene.variable_count, 3);
    assert_string_equal(render->scene.variables[0].value, "3");
    assert_string_equal(render->scene.variables[1].value, "19");
    assert_string_equal(map->scene.variables[1].value, "08");
    assert_false(map->scene.has_seed || map->is_numbered);
}

static void wrong_batches_are_refused_with_their_line(void **state) {
    static const char *const cases[][2] = {
        {"", "0 jobs"},
        {"<render output='a.png'/>", "scene"},
        {"<render scene='s.xml' output='a.png' frames='1-2'/>", "jobs.xml:2: error: 2 frames"},
        {"<render scene='s.xml' output='a.png' sampels='1'/>", "samples"},
        {"<render scene='s.xml' output='out/'/>", "name a local file"},
        {"<render scene='s.xml' output='a.png' video='a.avi'/>", ".mp4"},
        {"<render scene='s.xml' output='a.png' split='0'/>", "split"},
        {"<render scene='s.xml' output='a.png' seed='-1'/>", "whole number"},
        {"<define name='a' value='1'/>\n<define name='a' value='2'/>"
         "<map scene='s.xml' output='a.png'/>",
         "jobs.xml:3: error: \"a\" is also defined on line 2"},
        {"<map name='a' scene='s.xml' output='a.png'/>\n<map name='a' scene='s.xml' "
         "output='b.png'/>",
         "jobs.xml:3: error: the job on line 2"}};
    BatchConfig batch;
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(load(&batch, cases[i][0], *state), cases[i][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frame_lists_are_sorted_and_hold_each_frame_once),
        cmocka_unit_test(the_last_run_of_hashes_takes_the_number),
        cmocka_unit_test(a_job_inherits_variables_and_may_define_them_anew),
        cmocka_unit_test(wrong_batches_are_refused_with_their_line)};
    return cmocka_run_group_tests(tests, make_arena, free_arena);
}
