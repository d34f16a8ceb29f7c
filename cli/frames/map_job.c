#include "cli/frames/map_job.h"

#include "base/file.h"
#include "base/hash.h"
#include "cli/frames/recipe.h"

static const char *const option_names[] = {"show",  "layer", "relief",    "bounds", "range",
                                           "plain", "size",  "cell-size", "title"};

bool map_job_read_options(const JobConfig *config, MapOptions *options, Report *report) {
    const XmlNode *node = config->node;
    *options = (MapOptions){.place = node->place,
                            .show = xml_attribute(node, "show"),
                            .layer = xml_attribute(node, "layer"),
                            .relief = xml_attribute(node, "relief"),
                            .has_bounds = xml_attribute(node, "bounds") != NULL,
                            .has_range = xml_attribute(node, "range") != NULL,
                            .title = xml_attribute(node, "title")};
    const char *output = config->output;
    if (!path_has_any_extension(output, map_extensions))
        return report_bad_input(report, node->place,
                                "cannot write a map to %s; end the name in .png, .svg or .tif",
                                output);
    // A map's size is written as a frame's is.
    ImageConfig size = {0};
    if (!image_config_apply(&size, node, report))
        return false;
    options->width = size.width;
    options->height = size.height;
    return xml_numbers(node, "bounds", options->bounds, 4, report) &&
           xml_numbers(node, "range", options->range, 2, report) &&
           xml_bool(node, "plain", &options->is_plain, report) &&
           xml_double(node, "cell-size", 1e-3, 1e6, &options->cell_size, report);
}

uint64_t map_job_hash(uint64_t hash, const JobConfig *config) {
    for (size_t i = 0; i < COUNT_OF(option_names); i++) {
        const char *value = xml_attribute(config->node, option_names[i]);
        hash = hash_text(hash_join(hash, i), value ? value : "");
    }
    return hash;
}

static Map *create_map(const Job *job, const MapOptions *options, Report *report) {
    Project *project = &job->setup->project;
    if (!map_check(project->scene, project->land, options, report) ||
        (map_needs_forest(options) && !project_need_forest(project, report)))
        return NULL;
    return map_create(project->scene, project->land, project->forest, options, report);
}

bool map_job_load(const Job *job, Report *report) {
    Map *map = create_map(job, &job->map, report);
    bool is_made = map != NULL;
    map_destroy(map);
    return is_made;
}

// It is written under its own name, which its sidecars follow, and is whole there before the seal.
bool map_job_write(const Job *job, Frame *frame, Report *report) {
    Arena *arena = arena_create();
    const ImageTag tags[] = {{STAMP_TAG, stamp_text(frame_recipe(job, frame, false), arena)}};
    MapOptions options = job->map;
    options.tags = tags;
    options.tag_count = COUNT_OF(tags);
    Map *map = create_map(job, &options, report);
    bool done = map && map_write(map, frame->path, report) &&
                stamp_publish_file(frame->path, frame->path, &frame->stamp, report);
    map_destroy(map);
    arena_destroy(arena);
    return done;
}
