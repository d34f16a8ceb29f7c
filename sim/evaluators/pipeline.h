// Runs a layer's evaluators for one species over many sites.
#pragma once

#include "config/pipeline.h"

// Called after each step, with a pipeline's after those in it. `results` are an evaluator's own,
// before the floor on those that are not lethal; for a NormalizeEvaluator, what it is to divide.
typedef void StepWatcher(void *user, const StepConfig *step, const float *results, size_t count);

typedef struct PipelineRun {
    const PipelineConfig *config;
    const PlantsConfig *plants;
    const float *maxima;  // what each NormalizeEvaluator divides by
    const bool *is_class; // by field
    const float *fields;  // `count` values for each of the pipeline's fields
    const float *radii;
    size_t count;
    float *scratch;     // `count` values for each level of the pipeline's depth
    StepWatcher *watch; // optional
    void *watch_user;
} PipelineRun;

// What the result of an evaluator that is not lethal counts as, at least.
#define PIPELINE_FLOOR 0.01F

bool pipeline_check(const PipelineConfig *config, Report *report);

// A probability is 0 exactly where a lethal evaluator removed the species.
void pipeline_run(const PipelineRun *run, size_t member, float *probabilities);

// Such as "FunctionEvaluator (slope, Steepness)". free() it.
char *pipeline_describe_step(const PipelineConfig *config, const StepConfig *step);

// Whether the last NormalizeEvaluator only scales the result of the whole pipeline.
bool pipeline_ends_in_normalize(const PipelineConfig *config);
