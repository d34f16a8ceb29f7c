// Plants grown from a grammar file, as models.
#pragma once

#include "sim/plant/model.h"

typedef struct GrowOptions {
    const char *path; // of the grammar
    Place named_at;
    const char *axiom; // NULL for the file's own
    int steps;         // of growth rules; -1 for the file's own
    int variants;      // models for each age
    int ages;          // forms from young to old; the grammar reads `age`, 0 to 1 (1 with one form)
    uint64_t seed;
} GrowOptions;

// Owns its models and all that they point to.
typedef struct Grown Grown;

// Several may run at once, on different threads.
Grown *grown_create(const GrowOptions *options, Report *report);
void grown_destroy(Grown *grown);

// `index` is age * variants + variant, youngest first.
const Model *grown_model(const Grown *grown, size_t index);
