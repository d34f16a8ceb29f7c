// Random numbers as hashes of what they decide, so that no result depends on the order of work.
#pragma once

#include <stddef.h>
#include <stdint.h>

static inline uint64_t hash_mix(uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

static inline uint64_t hash_join(uint64_t hash, uint64_t value) {
    return hash_mix(hash + 0x9e3779b97f4a7c15U * (value + 1));
}

// Cheap in vector lanes, where 64-bit products are not.
static inline uint32_t hash_mix32(uint32_t bits) {
    bits = (bits ^ (bits >> 16)) * 0x7feb352dU;
    bits = (bits ^ (bits >> 15)) * 0x846ca68bU;
    return bits ^ (bits >> 16);
}

// In [0, 1), from the top bits.
static inline float hash_unit32(uint32_t hash) {
    return (float)(int32_t)(hash >> 8) * 0x1p-24F;
}

static inline float hash_unit(uint64_t hash) {
    return hash_unit32((uint32_t)(hash >> 32));
}

// The next number in [0, 1) of a short sequence that one thread owns.
static inline float hash_next(uint64_t *state) {
    *state += 0x9e3779b97f4a7c15U;
    return hash_unit(hash_mix(*state));
}

// Continue `hash` over content (XXH3). The same on every machine, so fit for stored files.
uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size);
uint64_t hash_text(uint64_t hash, const char *text);
