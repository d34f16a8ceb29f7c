// The way from a part of a model up to its root, for code that walks down through instances.
#pragma once

#include "sim/plant/model.h"

typedef struct Nesting {
    Transform transform; // from the part to the root
    const uint32_t *slot_map;
    const struct Nesting *holder;
} Nesting;

// `holder` must outlive the result.
static inline Nesting nesting_enter(const Nesting *holder, const Instance *instance) {
    return (Nesting){transform_compose(&holder->transform, &instance->transform),
                     instance->slot_map, holder};
}

// The root's slot for triangle `t` of one of the part's meshes.
static inline uint32_t nesting_slot(const Nesting *nesting, const Mesh *mesh, uint32_t t) {
    uint32_t slot = mesh->slots ? mesh->slots[t] : mesh->slot;
    for (; nesting; nesting = nesting->holder)
        slot = nesting->slot_map ? nesting->slot_map[slot] : slot;
    return slot;
}
