// FunctionEvaluator: the species' property at the field's value.
#include "sim/evaluators/evaluator.h"
#include "sim/evaluators/property.h"

static bool check_function(const StepConfig *step, size_t members, Report *report) {
    if (!evaluator_needs(step, step->property_name, "a <property>", report)) {
        return false;
    }
    bool is_constant = true;
    for (size_t member = 0; member < members; member++) {
        if (step->applies[member] && step->properties[member]->kind != PROPERTY_CONSTANT) {
            is_constant = false;
        }
    }
    return evaluator_needs(step, is_constant || step->field != NO_FIELD, "a <datafield>", report);
}

static void run_function(const EvaluatorInput *input, float *results) {
    property_evaluate(input->property, input->is_class, input->values, results, input->count);
}

const Evaluator evaluator_function = {"FunctionEvaluator", check_function, run_function};
