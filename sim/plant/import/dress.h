// Materials, from what a model file says and what the scene's <material> elements replace.
#pragma once

#include "sim/plant/import/model_file.h"
#include "sim/plant/import/pictures.h"

// Also sets the mask of the surface's mesh. The material's name stays the surface's.
bool dress_surface(FileSurface *surface, const ModelFile *file, const char *model_path,
                   const SpeciesConfig *species, Pictures *pictures, Material *material,
                   Report *report);
// Changes a grown plant's material as its species asks.
bool dress_grown(Material *material, const SpeciesConfig *species, Pictures *pictures,
                 Report *report);
