#include "cli/view/shared.h"

#include "base/memory.h"

Shared *shared_create(void *value, uint64_t key, void (*destroy)(void *value), Shared *need,
                      Shared *other_need) {
    if (!value)
        return NULL;
    Shared *shared = NEW(Shared, 1);
    *shared = (Shared){value, key, destroy, {shared_hold(need), shared_hold(other_need)}, 1};
    return shared;
}

Shared *shared_hold(Shared *shared) {
    if (shared)
        atomic_fetch_add(&shared->holders, 1);
    return shared;
}

Shared *shared_hold_if_key(Shared *shared, uint64_t key) {
    return shared && shared->key == key ? shared_hold(shared) : NULL;
}

void shared_drop(Shared *shared) {
    if (!shared || atomic_fetch_sub(&shared->holders, 1) > 1)
        return;
    shared->destroy(shared->value);
    shared_drop(shared->needs[0]);
    shared_drop(shared->needs[1]);
    free(shared);
}
