// The program that reads a model through Assimp, which a damaged file can crash or hang.
// It hands back what records.h describes, and ends at the first failure.
#pragma once

#include "base/memory.h"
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
    bool has_mtl;
} Importer;

void put_kind(Importer *importer, RecordKind kind);
void put_bytes(Importer *importer, const void *bytes, size_t size);
void put_block(Importer *importer, const void *bytes, size_t size);
void put_text(Importer *importer, const char *text);
_Noreturn void importer_finish(Importer *importer);
_Noreturn void importer_refuse(Importer *importer, const char *cause);

const struct aiScene *importer_read(Importer *importer);
// Flattens the scene into one surface for each material.
void importer_put_surfaces(Importer *importer, const struct aiScene *scene);
