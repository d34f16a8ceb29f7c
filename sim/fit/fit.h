// Learning species' response curves from what was seen to grow, and writing them as a scene.
#pragma once

#include "config/scene.h"
#include "sim/fit/term.h"

enum { FIT_USUAL_EXTRAS = 9 };

typedef struct FitOptions {
    const char *scene_path;
    SceneOptions scene;
    const char *observed; // a cover map, or a survey if it ends in .csv, .tsv or .txt
    const char *crs;      // of that file; NULL for its own, or the DEM's
    const char *classes;  // "42=fir,52=sage"; a survey may go without
    const char *fields;   // "elevation,slope"; NULL for the built-in ones
    int extras;           // derived fields that the fit may add, up to MAX_EXTRA_TERMS
    double block_size;    // metres; 0 to choose
    const char *pick;     // NULL for the layer's own, or else "best"
    const char *output, *plot;
} FitOptions;

// Every observation is held out once: each half of the blocks is predicted from the other.
typedef struct FitScore {
    const char *name;
    size_t observed, predicted, right;
} FitScore;

typedef struct FitResult {
    Arena *arena;
    size_t observations, blocks;
    double block_size;
    double accuracy; // of pick="best", 0 to 1
    double baseline; // of always guessing the commonest species
    int commonest;
    FitScore species[MAX_OBSERVED_SPECIES];
    int species_count;
    int curve_count; // of each species
} FitResult;

// Writes the scene, from all the observations, and the plot. Free the result even on failure.
bool fit_run(const FitOptions *options, FitResult *result, Report *report);
void fit_result_free(FitResult *result);
