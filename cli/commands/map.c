#include "sim/map/map.h"

#include "cli/project.h"

static bool read_options(const Arguments *arguments, MapOptions *options, Report *report) {
    *options = (MapOptions){.show = arguments_text(arguments, "--show"),
                            .layer = arguments_text(arguments, "--layer"),
                            .relief = arguments_text(arguments, "--relief"),
                            .has_bounds = arguments_has(arguments, "--bounds"),
                            .has_range = arguments_has(arguments, "--range"),
                            .is_plain = arguments_has(arguments, "--plain"),
                            .title = arguments_text(arguments, "--title")};
    return arguments_numbers(arguments, "--bounds", options->bounds, 4, report) &&
           arguments_numbers(arguments, "--range", options->range, 2, report) &&
           arguments_double(arguments, "--cell-size", 1e-3, 1e6, &options->cell_size, report) &&
           arguments_size(arguments, "--size", &options->width, &options->height, report);
}

static bool run(const Arguments *arguments, Report *report) {
    const char *path = NULL;
    MapOptions options;
    Project project = {0};
    Map *map = NULL;
    if (arguments_output(arguments, map_extensions, &path, report) &&
        read_options(arguments, &options, report) &&
        project_open_operand(&project, arguments, report) &&
        map_check(project.scene, project.land, &options, report) &&
        (!map_needs_forest(&options) || project_need_forest(&project, report)))
        map = map_create(project.scene, project.land, project.forest, &options, report);
    bool done =
        map && map_write(map, path, report) && project_write_stats(&project, arguments, report);
    map_destroy(map);
    project_close(&project);
    return done;
}

const Command command_map = {
    .name = "map",
    .operand = "SCENE",
    .summary = "Draw a map of the species, a field or a species' suitability",
    .example = "scene.xml -o species.png",
    .options =
        (const Option[]){
            {"--output", "FILE", "a picture (.png, .svg), or the values as a GeoTIFF (.tif)"},
            {"--show", "WHAT", "species (the default), field:NAME or suitability:SPECIES"},
            {"--layer", "NAME", "only this layer"},
            {"--plain", NULL, "the land alone, with no legend or margin; a PNG gets a world file"},
            {"--bounds", "\"X0 Y0 X1 Y1\"", "only this part, in the DEM's coordinates"},
            {"--cell-size", "M", "metres a pixel"},
            {"--size", "WxH", "fit the land into this many pixels instead"},
            {"--range", "\"LOW HIGH\"", "the ends of the colour bar"},
            {"--relief", "WHERE", "hillshade on all, on bare ground, or none"},
            {"--title", "TEXT", "the heading"},
            {0}},
    .takes = TAKES_SCENE,
    .run = run};
