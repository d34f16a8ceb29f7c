// GradientEvaluator: falls from 1 to 0 as a field runs from one value to another.
#include "sim/evaluators/evaluator.h"

static bool check_gradient(const StepConfig *step, size_t members, Report *report) {
    (void)members;
    return evaluator_needs(step, step->field != NO_FIELD, "a <datafield>", report) &&
           evaluator_needs(step, !isnan(step->from), "the attribute \"from\"", report) &&
           evaluator_needs(step, !isnan(step->to), "the attribute \"to\"", report) &&
           (step->from != step->to ||
            report_bad_input(report, step->place, "from and to are both %g; make them differ",
                             step->to));
}

VECTORISED static void run_gradient(const EvaluatorInput *input, float *restrict results) {
    float to = input->step->to, span = input->step->from - to;
    for (size_t i = 0; i < input->count; i++) {
        results[i] = clampf((input->values[i] - to) / span, 0, 1);
    }
}

const Evaluator evaluator_gradient = {"GradientEvaluator", check_gradient, run_gradient};
