#include "tests/models/fixtures.h"

#include "sim/plant/model_export.h"

static const char *const formats[] = {"obj", "glb"};

static Loaded export_and_load(const Model *model, const char *stem, const char *format) {
    char *name = text_format("%s.%s", stem, format);
    char *element = text_format("<model up='y' origin='keep'>%s</model>", name);
    assert_done(model_export(model, scratch_path(name), test_report()));
    Loaded loaded = load_plant(element);
    free(name);
    free(element);
    assert_string_equal(test_take_warnings(), "");
    return loaded;
}

static void textures_masks_and_tints_come_back(void **state) {
    (void)state;
    write_picture("white.png", 4, (int[]){255, 255, 255, 255}, (int[]){0, 0, 0, 0});
    write_picture("normals.png", 3, (int[]){100, 150, 250}, (int[]){100, 150, 250});
    write_card("Kd 0 1 0\nmap_Kd white.png\nmap_Bump normals.png");
    Loaded card = load_plant(CARD);
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        Loaded copy = export_and_load(card.model, "out/my card", formats[i]);
        assert_shows_leaf(copy.model);
        assert_near(texture_mean(copy.model->materials[0].normal_texture).g, 150.0 / 255, 1e-3);
        unload(&copy);
    }
    unload(&card);
}

// A grammar's colour is divided by its picture's mean, which can take it past 1.
static void a_colour_brighter_than_its_texture_comes_back(void **state) {
    (void)state;
    write_picture("dark.png", 3, (int[]){124, 124, 124}, (int[]){124, 124, 124});
    write_card("map_Kd dark.png");
    Loaded card = load_plant(CARD);
    Material bright = card.model->materials[0];
    bright.color = rgb(4, 2, 0.5F);
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        Loaded copy = export_and_load(&(Model){card.model->root, &bright, 1}, "bright", formats[i]);
        Rgb color = {0};
        assert_non_null(look_at(copy.model, 0, 1, &color));
        assert_near(color.r, 0.8, 0.02);
        assert_near(color.g, 0.4, 0.01);
        assert_near(color.b, 0.1, 0.01);
        unload(&copy);
    }
    unload(&card);
}

static void instances_are_expanded_with_their_materials(void **state) {
    (void)state;
    Vec3 positions[4] = {{1, 0, 0}, {2, 0, 0}, {1, 0, 1}};
    Vec3 normals[3] = {{0, -1, 0}, {0, -1, 0}, {0, -1, 0}};
    Mesh mesh = {positions, normals, NULL, 3, (uint32_t[][3]){{0, 1, 2}}, 1};
    Part twig = {&mesh, 1};
    Instance instances[] = {{&twig, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 3}}},
                            {&twig, {{-1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, (uint32_t[]){1}}};
    Part root = {NULL, 0, instances, 2};
    part_measure(&twig);
    part_measure(&root);
    Material materials[] = {{"a \"twig\"", {0.5F, 0.25F, 0}}, {"a \"twig\"", {0, 0.125F, 0.75F}}};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        Loaded copy = export_and_load(&(Model){&root, materials, 2}, "twigs", formats[i]);
        Rgb color = {0};
        assert_true(copy.model->root->triangle_count == 2);
        assert_non_null(look_at(copy.model, 1.2F, 3.2F, &color));
        assert_near(color.r, 0.5, 1e-5);
        assert_non_null(look_at(copy.model, -1.2F, 0.2F, &color));
        assert_near(color.b, 0.75, 1e-5);
        // The mirrored copy still faces the way that its normals point.
        for (const Mesh *read = copy.model->root->meshes; read < copy.model->root->meshes + 2;
             read++) {
            const uint32_t *v = read->triangles[0];
            const Vec3 *p = read->positions;
            assert_near(read->normals[0].y, -1, 1e-4);
            assert_near(vec3_cross(vec3_sub(p[v[1]], p[v[0]]), vec3_sub(p[v[2]], p[v[0]])).y, -1,
                        1e-4);
        }
        unload(&copy);
    }
}

static void what_cannot_be_written_is_refused(void **state) {
    (void)state;
    Model huge = {&(Part){.triangle_count = 1e12}};
    assert_refused(model_export(&huge, scratch_path("a.glb"), test_report()), "triangles");
    assert_refused(model_export(&huge, scratch_path("a.stl"), test_report()), ".obj or .glb");
    assert_refused(model_export(&(Model){&(Part){0}}, scratch_path("a.obj"), test_report()),
                   "nothing to draw");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(textures_masks_and_tints_come_back),
        cmocka_unit_test(a_colour_brighter_than_its_texture_comes_back),
        cmocka_unit_test(instances_are_expanded_with_their_materials),
        cmocka_unit_test(what_cannot_be_written_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
