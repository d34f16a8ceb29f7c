// MinMaxEvaluator: whether a field lies in the species' range, or how near to its middle.
#include "sim/evaluators/evaluator.h"
#include "sim/evaluators/property.h"

static bool check_min_max(const StepConfig *step, size_t members, Report *report) {
    if (!evaluator_needs(step, step->field != NO_FIELD, "a <datafield>", report) ||
        !evaluator_needs(step, step->property_name, "a <property>", report)) {
        return false;
    }
    for (size_t member = 0; member < members; member++) {
        const PropertyConfig *property = step->properties[member];
        if (step->applies[member] && property->kind != PROPERTY_MIN_MAX) {
            return report_bad_input(report, step->place,
                                    "property \"%s\" (%s:%d) is not a <MinMax>; read it with a "
                                    "<FunctionEvaluator>",
                                    property->name, property->place.file, property->place.line);
        }
    }
    return true;
}

VECTORISED static void run_min_max(const EvaluatorInput *input, float *restrict results) {
    float min = input->property->min, max = input->property->max;
    if (!input->step->has_optimum || min == max) {
        property_evaluate(input->property, false, input->values, results, input->count);
        return;
    }
    float half = (max - min) / 2;
    for (size_t i = 0; i < input->count; i++) {
        results[i] = clampf(minf(input->values[i] - min, max - input->values[i]) / half, 0, 1);
    }
}

const Evaluator evaluator_min_max = {"MinMaxEvaluator", check_min_max, run_min_max};
