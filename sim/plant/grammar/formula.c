#include "sim/plant/grammar/formula.h"

#include "base/hash.h"

static double arithmetic(Operator op, double a, double b) {
    switch (op) {
    case OP_ADD:
        return a + b;
    case OP_SUBTRACT:
        return a - b;
    case OP_MULTIPLY:
        return a * b;
    case OP_DIVIDE:
        return a / b;
    case OP_MODULO:
        return a - b * floor(a / b);
    default:
        return pow(a, b);
    }
}

Value value_combine(Operator op, Value a, Value b) {
    if (value_is_number(a) && value_is_number(b))
        return value_from_number(arithmetic(op, a, b));
    if (value_kind(a) < VALUE_COLOR || value_kind(b) < VALUE_COLOR)
        return value_invalid();
    double channels[3];
    for (int i = 0; i < 3; i++)
        channels[i] = arithmetic(op, value_is_number(a) ? a : value_channel(a, i),
                                 value_is_number(b) ? b : value_channel(b, i));
    return value_from_channels(channels);
}

static Value compare(Operator op, Value a, Value b) {
    if (!value_is_number(a) || !value_is_number(b)) {
        if (op < OP_EQUAL || value_kind(a) == VALUE_INVALID || value_kind(b) == VALUE_INVALID)
            return value_invalid();
        return (value_bits(a) == value_bits(b)) == (op == OP_EQUAL);
    }
    switch (op) {
    case OP_LESS:
        return a < b;
    case OP_AT_MOST:
        return a <= b;
    case OP_GREATER:
        return a > b;
    case OP_AT_LEAST:
        return a >= b;
    case OP_EQUAL:
        return a == b;
    default:
        return a != b;
    }
}

static Value element(const ValueArray *arrays, Value array, Value index) {
    if (value_kind(array) != VALUE_ARRAY)
        return value_invalid();
    const ValueArray *found = &arrays[value_index(array)];
    bool is_inside = index >= 0 && index < (double)found->count;
    return is_inside ? found->values[(size_t)index] : value_invalid();
}

uint64_t formula_chance(const Value *slots, const Individual *individual, uint64_t site) {
    uint64_t turn = (uint64_t)(int64_t)slots[SLOT_TURN];
    return hash_join(hash_join(individual->seed, value_bits(slots[SLOT_VARIANT])),
                     site << 32 | turn);
}

static Value call(const Formula *formula, const Value *slots, const Individual *individual) {
    const Function *function = formula->function;
    FunctionCall given = {.arrays = individual->arrays};
    for (int i = 0; i < function->arity; i++) {
        given.arguments[i] = formula_value(&formula->operands[i], slots, individual);
        if (!value_is_number(given.arguments[i]) && !function->takes_any_kind)
            return value_invalid();
    }
    if (function->of_number)
        return value_from_number(function->of_number(given.arguments[0]));
    if (function->is_random)
        given.chance = formula_chance(slots, individual, formula->index);
    return function->apply(&given);
}

static Value binary(const Formula *formula, const Value *slots, const Individual *individual) {
    Value a = formula_value(&formula->operands[0], slots, individual);
    Value b = formula_value(&formula->operands[1], slots, individual);
    if (formula->op == OP_INDEX)
        return element(individual->arrays, a, b);
    if (formula->op >= OP_LESS)
        return compare(formula->op, a, b);
    if (formula->op == OP_POWER) // pow(NaN, 0) is 1
        return value_combine(OP_POWER, a, b);
    double result = arithmetic(formula->op, a, b);
    return isfinite(result) ? result : value_combine(formula->op, a, b);
}

Value formula_compute(const Formula *formula, const Value *slots, const Individual *individual) {
    switch (formula->op) {
    case OP_CONSTANT:
        return formula->constant;
    case OP_SLOT:
        return slots[formula->index];
    case OP_PLANT_CONSTANT:
        return individual->constants[formula->index];
    case OP_NEGATE:
        return value_from_number(-formula_value(formula->operands, slots, individual));
    case OP_CALL:
        return call(formula, slots, individual);
    case OP_CHOOSE: {
        Value test = formula_value(formula->operands, slots, individual);
        if (!value_is_number(test))
            return value_invalid();
        return formula_value(&formula->operands[test != 0 ? 1 : 2], slots, individual);
    }
    case OP_AND:
    case OP_OR:
    case OP_NOT: {
        Uses ignored = 0;
        Truth truth = formula_decide(formula, slots, individual, &ignored);
        return truth == TRUTH_INVALID ? value_invalid() : truth == TRUTH_YES;
    }
    default:
        return binary(formula, slots, individual);
    }
}

// A side that settles the answer does so even if the other is invalid. Otherwise a key that left
// out the other side would hide an error.
static Truth decide_either(const Formula *condition, const Value *slots,
                           const Individual *individual, Uses *decisive) {
    Truth settling = condition->op == OP_OR ? TRUTH_YES : TRUTH_NO, sides[2];
    Uses uses[2] = {0, 0};
    for (int i = 0; i < 2; i++) {
        sides[i] = formula_decide(&condition->operands[i], slots, individual, &uses[i]);
        if (sides[i] == settling) {
            *decisive |= uses[i];
            return settling;
        }
    }
    *decisive |= uses[0] | uses[1];
    return sides[0] == TRUTH_INVALID ? TRUTH_INVALID : sides[1];
}

Truth formula_decide(const Formula *condition, const Value *slots, const Individual *individual,
                     Uses *decisive) {
    if (condition->op == OP_AND || condition->op == OP_OR)
        return decide_either(condition, slots, individual, decisive);
    if (condition->op == OP_NOT) {
        Truth truth = formula_decide(condition->operands, slots, individual, decisive);
        return truth == TRUTH_INVALID ? truth : truth == TRUTH_NO ? TRUTH_YES : TRUTH_NO;
    }
    *decisive |= condition->uses;
    Value value = formula_value(condition, slots, individual);
    return !value_is_number(value) ? TRUTH_INVALID : value != 0 ? TRUTH_YES : TRUTH_NO;
}
