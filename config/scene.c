#include "config/scene.h"

enum { SCENE_VERSION = 1 };

static bool read_version_and_seed(Scene *scene, const SceneOptions *options, Report *report) {
    const XmlNode *root = scene->root;
    int version = SCENE_VERSION;
    if (!xml_int(root, "version", 1, INT32_MAX, &version, report))
        return false;
    if (version > SCENE_VERSION)
        return report_bad_input(
            report, root->place,
            "the scene is of version %d, and this weald reads up to %d; update weald", version,
            SCENE_VERSION);
    const char *seed = xml_attribute(root, "seed");
    scene->seed = 1;
    if (seed && !text_to_seed(seed, &scene->seed))
        return report_bad_input(report, root->place,
                                "seed=\"%.80s\" is not a seed; give a whole number, 0 or more",
                                seed);
    if (options->has_seed)
        scene->seed = options->seed;
    return true;
}

Scene *scene_load(const char *path, const SceneOptions *options, Report *report) {
    const SceneOptions none = {0};
    options = options ? options : &none;
    Arena *arena = arena_create();
    Scene *scene = ARENA_NEW(arena, Scene, 1);
    scene->arena = arena;
    scene->path = arena_text(arena, "%s", path);
    XmlNode *root = scene->root = xml_load(path, "scene", options->variables,
                                           options->variable_count, arena, NOWHERE, report);
    if (root && read_version_and_seed(scene, options, report) &&
        plants_merge_library(root, arena, report) &&
        (!options->edit || options->edit(options->edit_user, root, arena, report)) &&
        land_config_read(&scene->land, root, arena, report) &&
        plants_config_read(&scene->plants, root, arena, report) &&
        ecosystem_config_read(&scene->ecosystem, root, &scene->plants, arena, report) &&
        ground_config_read(&scene->ground, root, arena, report) &&
        light_config_read(&scene->light, root, arena, report) &&
        cameras_config_read(&scene->cameras, root, arena, report) &&
        image_config_read(&scene->image, root, arena, report))
        return scene;
    arena_destroy(arena);
    return NULL;
}

void scene_destroy(Scene *scene) {
    if (scene)
        arena_destroy(scene->arena);
}
