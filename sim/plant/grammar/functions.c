// The functions that expressions may call. Angles are in degrees.
#include "base/hash.h"
#include "base/memory.h"
#include "sim/plant/grammar/formula.h"

static double sine(double degrees) {
    return sin(RADIANS(degrees));
}

static double cosine(double degrees) {
    return cos(RADIANS(degrees));
}

static double tangent(double degrees) {
    return tan(RADIANS(degrees));
}

static double arc_sine(double x) {
    return DEGREES(asin(x));
}

static double arc_cosine(double x) {
    return DEGREES(acos(x));
}

static double arc_tangent(double x) {
    return DEGREES(atan(x));
}

static Value direction(const FunctionCall *call) {
    return DEGREES(atan2(call->arguments[0], call->arguments[1]));
}

static Value power(const FunctionCall *call) {
    return value_combine(OP_POWER, call->arguments[0], call->arguments[1]);
}

static Value least(const FunctionCall *call) {
    return fmin(call->arguments[0], call->arguments[1]);
}

static Value greatest(const FunctionCall *call) {
    return fmax(call->arguments[0], call->arguments[1]);
}

static Value clamp(const FunctionCall *call) {
    return fmin(fmax(call->arguments[0], call->arguments[1]), call->arguments[2]);
}

static Value smoothstep(const FunctionCall *call) {
    const Value *x = call->arguments;
    double t = fmin(fmax((x[2] - x[0]) / (x[1] - x[0]), 0), 1);
    return t * t * (3 - 2 * t);
}

static Value blend(Value a, Value b, Value share) {
    if (!value_is_number(share))
        return value_invalid();
    if (value_kind(a) != VALUE_COLOR || value_kind(b) != VALUE_COLOR)
        return value_from_number(a + (b - a) * share);
    double channels[3];
    for (int i = 0; i < 3; i++)
        channels[i] = value_channel(a, i) * (1 - share) + value_channel(b, i) * share;
    return value_from_channels(channels);
}

static Value mix(const FunctionCall *call) {
    return blend(call->arguments[0], call->arguments[1], call->arguments[2]);
}

static Value color(const FunctionCall *call) {
    return value_from_channels(call->arguments);
}

static const ValueArray *array_given(const FunctionCall *call) {
    Value array = call->arguments[0];
    return value_kind(array) == VALUE_ARRAY ? &call->arrays[value_index(array)] : NULL;
}

static Value length(const FunctionCall *call) {
    const ValueArray *array = array_given(call);
    return array ? (double)array->count : value_invalid();
}

static Value curve(const FunctionCall *call) {
    const ValueArray *array = array_given(call);
    if (!array || !value_is_number(call->arguments[1]))
        return value_invalid();
    double at = fmin(fmax(call->arguments[1], 0), 1) * (double)(array->count - 1);
    size_t before = (size_t)at, after = before + (before + 1 < array->count);
    return blend(array->values[before], array->values[after], at - (double)before);
}

static double unit(uint64_t chance) {
    return (double)(int64_t)(chance >> 11) * 0x1p-53;
}

static Value uniform(const FunctionCall *call) {
    return blend(call->arguments[0], call->arguments[1], unit(call->chance));
}

static Value whole_number(const FunctionCall *call) {
    double low = ceil(call->arguments[0]), high = floor(call->arguments[1]);
    if (low > high)
        return value_invalid();
    return value_from_number(low + floor((high - low + 1) * unit(call->chance)));
}

static Value gauss(const FunctionCall *call) {
    double spread = sqrt(-2 * log(1 - unit(call->chance)));
    double normal = spread * cos(2 * PI * unit(hash_mix(call->chance)));
    return value_from_number(call->arguments[0] + call->arguments[1] * normal);
}

static const Function functions[] = {
    {"sin", 1, .of_number = sine},
    {"cos", 1, .of_number = cosine},
    {"tan", 1, .of_number = tangent},
    {"asin", 1, .of_number = arc_sine},
    {"acos", 1, .of_number = arc_cosine},
    {"atan", 1, .of_number = arc_tangent},
    {"sqrt", 1, .of_number = sqrt},
    {"exp", 1, .of_number = exp},
    {"log", 1, .of_number = log},
    {"abs", 1, .of_number = fabs},
    {"floor", 1, .of_number = floor},
    {"ceil", 1, .of_number = ceil},
    {"round", 1, .of_number = round},
    {"atan2", 2, .apply = direction},
    {"pow", 2, .apply = power},
    {"min", 2, .apply = least},
    {"max", 2, .apply = greatest},
    {"clamp", 3, .apply = clamp},
    {"smoothstep", 3, .apply = smoothstep},
    {"rgb", 3, .apply = color},
    {"mix", 3, .apply = mix, .takes_any_kind = true},
    {"len", 1, .apply = length, .takes_any_kind = true},
    {"curve", 2, .apply = curve, .takes_any_kind = true},
    {"rand", 2, .apply = uniform, .takes_any_kind = true, .is_random = true},
    {"randint", 2, .apply = whole_number, .is_random = true},
    {"gauss", 2, .apply = gauss, .is_random = true},
};

const Function *function_list(size_t *count) {
    *count = COUNT_OF(functions);
    return functions;
}
