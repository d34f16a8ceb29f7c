// Loads XML as a scene and as a job file, through decoding, includes, variables and the schema.
#include "tests/fuzz/fuzz.h"

#include "config/batch.h"

#include <stdio.h>

static const char *path;

int LLVMFuzzerInitialize(int *argc, char ***argv) {
    (void)argc, (void)argv;
    path = scratch_path("scene.xml");
    scratch_write("plants.xml", "<plants><plant name='fir' use='library:fir'/></plants>");
    scratch_write("base.xml", "<scene seed='2'><default name='dem' value='dem.tif'/>"
                              "<terrain>${dem}</terrain><include>plants.xml</include></scene>");
    return 0;
}

static bool load_scene(Report *report) {
    const Variable hour = {"hour", "08"};
    Scene *scene = scene_load(path, &(SceneOptions){&hour, 1}, report);
    bool loaded = scene;
    scene_destroy(scene);
    return loaded;
}

static bool load_batch(Report *report) {
    Arena *arena = arena_create();
    BatchConfig batch;
    bool loaded = batch_config_load(&batch, path, &(SceneOptions){0}, arena, report);
    arena_destroy(arena);
    return loaded;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    FILE *file = fopen(path, "wbe");
    fuzz_require(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
    Report *report = report_create((Listener){0});
    fuzz_finish(memmem(bytes, size, "<batch", 6) ? load_batch(report) : load_scene(report), report);
    return 0;
}
