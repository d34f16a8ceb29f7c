// Powers and logarithms of two, to about six digits. Unlike the C library's, they vectorise and
// give the same bits on every machine.
#pragma once

#include "base/vector.h"

#include <stdint.h>
#include <string.h>

static inline int32_t float_to_bits(float value) {
    int32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline float float_from_bits(int32_t bits) {
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

// Two to this power is given as 0.
#define LEAST_EXPONENT (-127.0F)

// For exponents from LEAST_EXPONENT to 0.
static inline float power_of_two(float exponent) {
    int32_t whole = (int32_t)(exponent - 0.5F);
    float x = (exponent - (float)whole) * 0.69314718F;
    float tail = 1.0F / 24 + x * (1.0F / 120 + x * (1.0F / 720));
    float series = 1 + x * (1 + x * (0.5F + x * (1.0F / 6 + x * tail)));
    return series * float_from_bits((whole + 127) << 23);
}

// For normal, positive values.
static inline float log_of_two(float value) {
    int32_t bits = float_to_bits(value), whole = (bits - float_to_bits(0.70710678F)) >> 23;
    float mantissa = float_from_bits(bits - whole * (1 << 23));
    float t = (mantissa - 1) / (mantissa + 1), square = t * t;
    return (float)whole + t * (2.88539008F + square * (0.96179669F + square * 0.59F));
}
