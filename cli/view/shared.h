// A part of a loaded scene that several versions of it, and several threads, may hold at once.
#pragma once

#include <stdatomic.h>
#include <stdint.h>

typedef struct Shared {
    void *value;
    uint64_t key; // a hash of all that it was made from
    void (*destroy)(void *value);
    struct Shared *needs[2]; // what the value points into
    atomic_int holders;
} Shared;

// NULL for a NULL value. The caller holds the result, and the result holds what it needs.
Shared *shared_create(void *value, uint64_t key, void (*destroy)(void *value), Shared *need,
                      Shared *other_need);
// All three take NULL.
Shared *shared_hold(Shared *shared);
Shared *shared_hold_if_key(Shared *shared, uint64_t key);
void shared_drop(Shared *shared);
