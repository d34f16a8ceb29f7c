// Writes a model for other programs: OBJ with its MTL and textures, or GLB, by the extension.
#pragma once

#include "sim/plant/model.h"

bool model_export(const Model *model, const char *path, Report *report);
