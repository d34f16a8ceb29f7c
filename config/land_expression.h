// Arithmetic over fields, such as "18 - 0.0065 * elevation", as a program for a stack machine.
#pragma once

#include "base/memory.h"

enum { EXPRESSION_MAX_LENGTH = 10000, EXPRESSION_MAX_STACK = 32, EXPRESSION_MAX_NESTING = 100 };

// In order of how many values each takes from the stack.
typedef enum Operation {
    DO_NUMBER,
    DO_INPUT,

    DO_NEGATE,
    DO_NOT,
    DO_ABS,
    DO_SQRT,
    DO_EXP,
    DO_LOG,
    DO_SIN,
    DO_COS,
    DO_TAN,
    DO_FLOOR,
    DO_KNOWN,

    DO_ADD,
    DO_SUBTRACT,
    DO_MULTIPLY,
    DO_DIVIDE,
    DO_POWER,
    DO_MIN,
    DO_MAX,
    DO_LESS,
    DO_AT_MOST,
    DO_MORE,
    DO_AT_LEAST,
    DO_EQUAL,
    DO_UNEQUAL,
    DO_AND,
    DO_OR,

    DO_IF,
    DO_CLAMP,
    DO_MIX,
    DO_SMOOTHSTEP,
} Operation;

static inline int operation_arity(Operation operation) {
    return (operation >= DO_NEGATE) + (operation >= DO_ADD) + (operation >= DO_IF);
}

typedef struct ExpressionStep {
    Operation operation;
    float number;
    uint32_t input; // index in `inputs`
} ExpressionStep;

// The steps never hold more than EXPRESSION_MAX_STACK values, and leave exactly one.
typedef struct Expression {
    const ExpressionStep *steps;
    size_t step_count;
    const char *const *inputs; // the field that each DO_INPUT reads
    size_t input_count;
} Expression;

// Does not check that the fields exist.
bool expression_parse(Expression *expression, const char *text, Place place, Arena *arena,
                      Report *report);
