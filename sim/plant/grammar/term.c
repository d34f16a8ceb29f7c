#include "sim/plant/grammar/term.h"

#include "base/hash.h"

enum { GRAIN = 16, EXACT_CLASSES = 24 };

// Small sizes go by grains, and larger ones by powers of two.
static size_t size_class(size_t *bytes) {
    size_t grains = (*bytes + GRAIN - 1) / GRAIN, class = grains;
    if (grains > EXACT_CLASSES) {
        size_t power = 64 - (size_t)__builtin_clzll(grains - 1);
        class = EXACT_CLASSES + power;
        grains = (size_t)1 << power;
    }
    *bytes = grains * GRAIN;
    return class;
}

void *pool_take(Pool *pool, size_t bytes) {
    void **unused = &pool->unused[size_class(&bytes)], *block = *unused;
    if (!block)
        return arena_new(pool->arena, bytes, 1);
    *unused = *(void **)block;
    return block;
}

void pool_give_back(Pool *pool, void *block, size_t bytes) {
    void **unused = &pool->unused[size_class(&bytes)];
    *(void **)block = *unused;
    *unused = block;
}

static size_t term_bytes(const Term *term) {
    return sizeof *term + term->child_count * sizeof *term->children;
}

Term *term_create(Pool *pool, const Term *header, Term *const *children) {
    Term *term = pool_take(pool, term_bytes(header));
    *term = *header;
    term->references = 1;
    for (uint32_t i = 0; i < header->child_count; i++)
        term->children[i] = children[i];
    return term;
}

void term_release(Pool *pool, Term *term) {
    if (--term->references)
        return;
    for (uint32_t i = 0; i < term->child_count; i++)
        term_release(pool, term->children[i]);
    pool_give_back(pool, term, term_bytes(term));
}

uint64_t slots_hash(uint64_t hash, const Value *slots, Uses chosen) {
    hash = hash_join(hash, chosen);
    for (Uses rest = chosen; rest; rest &= rest - 1)
        hash = hash_mix(hash ^ value_bits(slots[__builtin_ctz(rest)]));
    return hash;
}

bool slots_agree(const Value *a, const Value *b, Uses chosen) {
    for (Uses rest = chosen; rest; rest &= rest - 1)
        if (value_bits(a[__builtin_ctz(rest)]) != value_bits(b[__builtin_ctz(rest)]))
            return false;
    return true;
}
