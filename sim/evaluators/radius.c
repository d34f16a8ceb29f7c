// RadiusEvaluator: whether the site is large enough for the species.
#include "sim/evaluators/evaluator.h"

VECTORISED static void run_radius(const EvaluatorInput *input, float *restrict results) {
    float least = input->species->min_radius;
    for (size_t i = 0; i < input->count; i++) {
        results[i] = input->radii[i] >= least ? 1.0F : 0.0F;
    }
}

const Evaluator evaluator_radius = {"RadiusEvaluator", NULL, run_radius};
