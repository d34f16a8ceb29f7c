// FLIC: derived terms, keyed on only the arguments that chose their rules.
#pragma once

#include "sim/plant/grammar/term.h"

typedef struct CacheEntry CacheEntry;
struct CacheEntry {
    CacheEntry *in_bucket, *older, *newer; // by last use
    uint64_t hash;
    const Symbol *module;
    Term *term;
    Uses key;
    Value slots[]; // of the call that made it; those outside the key are wildcards
};

typedef struct CacheCounts {
    uint64_t entries, hits, misses, subsumed, evicted;
} CacheCounts;

typedef struct Cache Cache;

// The least recently used entries go when the entries and their own terms pass `budget` bytes.
Cache *cache_create(const Grammar *grammar, Pool *pool, size_t budget);
// Entries and terms go with the pool.
void cache_destroy(Cache *cache);

// NULL on a miss. The entry lasts until the next cache_add.
const CacheEntry *cache_find(Cache *cache, const Symbol *module, const Value *slots);
// Takes a reference of its own to the term, and drops the entries that the new key covers.
void cache_add(Cache *cache, const Symbol *module, const Value *slots, Uses key, Term *term);

CacheCounts cache_counts(const Cache *cache);
const CacheEntry *cache_oldest(const Cache *cache);
