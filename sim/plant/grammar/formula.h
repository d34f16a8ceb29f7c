// The expressions of a grammar, and what each one depends on.
#pragma once

#include "sim/plant/grammar/value.h"

#include <stddef.h>

// A rule's values sit in numbered slots: hidden ones, then parameters, then `let`s and counters.
enum {
    SLOT_PLANT,   // stands for the plant's seed, age and stored graph
    SLOT_VARIANT, // what `rand` draws from
    SLOT_NODE,    // the stored node being drawn, for `ref`
    SLOT_TURN,    // loop turns so far, so that `rand` differs in each
    SLOT_PARAMETERS,
    MAX_PARAMETERS = 32 - SLOT_PARAMETERS,
    MAX_SLOTS = 256
};

// A set of hidden and parameter slots: the FLIC papers' label.
typedef uint32_t Uses;
enum {
    USES_PLANT = 1 << SLOT_PLANT,
    USES_VARIANT = 1 << SLOT_VARIANT,
    USES_NODE = 1 << SLOT_NODE,
    USES_HIDDEN = (1 << SLOT_PARAMETERS) - 1
};

typedef enum Operator {
    OP_CONSTANT,
    OP_SLOT,
    OP_PLANT_CONSTANT,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_MODULO,
    OP_POWER,
    OP_LESS,
    OP_AT_MOST,
    OP_GREATER,
    OP_AT_LEAST,
    OP_EQUAL,
    OP_UNEQUAL,
    OP_AND,
    OP_OR,
    OP_NOT,
    OP_NEGATE,
    OP_CHOOSE,
    OP_INDEX,
    OP_CALL
} Operator;

typedef struct ValueArray {
    const Value *values;
    size_t count;
} ValueArray;

// What is the same throughout one plant.
typedef struct Individual {
    uint64_t seed;
    const Value *constants;
    const ValueArray *arrays;
} Individual;

enum { MAX_OPERANDS = 3 };

typedef struct FunctionCall {
    Value arguments[MAX_OPERANDS];
    const ValueArray *arrays;
    uint64_t chance; // a hash, for a random function
} FunctionCall;

typedef struct Function {
    const char *name;
    int arity;
    bool takes_any_kind, is_random;
    double (*of_number)(double); // or else
    Value (*apply)(const FunctionCall *call);
} Function;

const Function *function_list(size_t *count);

typedef struct Formula Formula;
struct Formula {
    Operator op;
    Uses uses;
    uint32_t index; // of a slot or plant constant, or which `rand` of the file this is
    uint32_t cost;  // operations in it
    union {
        Value constant;
        const Function *function;
        const char *name; // of a plant constant
    };
    const Formula *operands;
    uint16_t operand_count, height;
    bool is_fixed; // has one value everywhere
};

Value formula_compute(const Formula *formula, const Value *slots, const Individual *individual);

static inline Value formula_value(const Formula *formula, const Value *slots,
                                  const Individual *individual) {
    if (formula->op == OP_SLOT)
        return slots[formula->index];
    if (formula->op == OP_CONSTANT)
        return formula->constant;
    return formula_compute(formula, slots, individual);
}

typedef enum Truth { TRUTH_NO, TRUTH_YES, TRUTH_INVALID } Truth;

// Adds to `*decisive` what the answer rests on. An `and` that fails rests only on the side that
// failed, and an `or` that holds on the side that holds.
Truth formula_decide(const Formula *condition, const Value *slots, const Individual *individual,
                     Uses *decisive);

// A hash for one random draw of a rule.
uint64_t formula_chance(const Value *slots, const Individual *individual, uint64_t site);

// Arithmetic on numbers and, channel by channel, on colours.
Value value_combine(Operator op, Value a, Value b);
