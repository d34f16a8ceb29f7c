// The program that reads a model through Assimp, which a damaged file can crash or hang.
// It hands back what records.h describes, and ends at the first failure.
#pragma once

#include "base/memory.h"
#include "base/text.h"
#include "sim/plant/import/records.h"

#include <assimp/scene.h>
#include <stdio.h>

typedef struct Importer {
    const char *path;
    const char *object; // NULL for all
    FILE *records;
    Report *report;
    double bytes_read;
    bool is_obj, is_gltf, is_ply;
    bool has_mtl, lacks_mtl; // one that it names was found; one was not
    Text mtl;                // all of an OBJ's MTL files
} Importer;

void put_kind(Importer *importer, RecordKind kind);
void put_bytes(Importer *importer, const void *bytes, size_t size);
void put_block(Importer *importer, const void *bytes, size_t size);
void put_text(Importer *importer, const char *text);
_Noreturn void importer_finish(Importer *importer);
_Noreturn void importer_refuse(Importer *importer, const char *cause);

// The whole file, with text as UTF-8. weald hears of it as an input.
Text importer_read_file(Importer *importer, const char *path);
const struct aiScene *importer_read(Importer *importer);
// Flattens the scene into one surface for each material.
void importer_put_surfaces(Importer *importer, const struct aiScene *scene);

// The name under which Assimp finds `mtl`.
#define JOINED_MTL "joined-by-weald.mtl"

// u' = scale.x u + shear.x v + offset.x, and v' = shear.y u + scale.y v + offset.y.
typedef struct UvMapping {
    Vec2 scale, shear, offset;
} UvMapping;

// Also fills `importer->mtl`.
Text obj_normalise(Importer *importer, const Text *obj);
// False if no MTL defines it. Sets what its textures' options give of `mapping`.
bool obj_find_material(const Importer *importer, const char *name, UvMapping *mapping);
