// What an expression yields: a number, or a colour, material or array packed into a NaN. So
// arithmetic takes its slow path only when a result is not finite, and keys compare as bits.
#pragma once

#include "base/vector.h"

#include <stdint.h>
#include <string.h>

typedef double Value;

// An invalid value (1/0, a sum of arrays) is an error only where it decides or draws something.
typedef enum ValueKind {
    VALUE_INVALID,
    VALUE_MATERIAL,
    VALUE_ARRAY,
    VALUE_COLOR,
    VALUE_NUMBER
} ValueKind;

#define VALUE_COLOR_TAG 0x7ff8000000000000U
#define VALUE_INDEX_TAG 0xfff8000000000000U
// Decimal steps, so that a colour prints as it was typed.
enum { COLOR_STEPS = 100000, COLOR_BITS = 17 };

static inline uint64_t value_bits(Value value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline Value value_from_bits(uint64_t bits) {
    Value value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline bool value_is_number(Value value) {
    return !isnan(value);
}

static inline ValueKind value_kind(Value value) {
    if (value_is_number(value))
        return VALUE_NUMBER;
    uint64_t bits = value_bits(value);
    return bits >> 63 ? (ValueKind)(bits >> 32 & 3) : VALUE_COLOR;
}

static inline Value value_from_index(ValueKind kind, uint32_t index) {
    return value_from_bits(VALUE_INDEX_TAG | (uint64_t)kind << 32 | index);
}

static inline uint32_t value_index(Value value) {
    return (uint32_t)value_bits(value);
}

static inline Value value_invalid(void) {
    return value_from_index(VALUE_INVALID, 0);
}

static inline Value value_from_number(double number) {
    return isfinite(number) ? number : value_invalid();
}

// Channels are kept within 0 to 1.
static inline Value value_from_channels(const double channels[3]) {
    uint64_t bits = VALUE_COLOR_TAG;
    for (int i = 0; i < 3; i++) {
        if (!isfinite(channels[i]))
            return value_invalid();
        double level = channels[i] < 0 ? 0 : channels[i] > 1 ? 1 : channels[i];
        bits |= (uint64_t)lrint(level * COLOR_STEPS) << (i * COLOR_BITS);
    }
    return value_from_bits(bits);
}

static inline double value_channel(Value color, int channel) {
    uint64_t steps = value_bits(color) >> (channel * COLOR_BITS) & ((1U << COLOR_BITS) - 1);
    return (double)steps / COLOR_STEPS;
}

static inline Rgb value_color(Value color) {
    return rgb((float)value_channel(color, 0), (float)value_channel(color, 1),
               (float)value_channel(color, 2));
}
