#include "sim/plant/grammar/cache.h"

// Each lookup tries all of a module's wildcard layouts, and each key with a general layout is
// compared with recent entries. Both are bounded, so that the cache is never the slow way.
enum { MAX_LAYOUTS = 16, SUBSUMPTION_REACH = 64 };

// The sets of slots that a module's keys fix, the most general first.
typedef struct Layouts {
    Uses keys[MAX_LAYOUTS];
    int count;
} Layouts;

struct Cache {
    Pool *pool;
    Layouts *layouts; // by symbol
    CacheEntry **buckets, *oldest, *newest;
    size_t bucket_count, bytes, budget;
    CacheCounts counts;
};

Cache *cache_create(const Grammar *grammar, Pool *pool, size_t budget) {
    Cache *cache = NEW(Cache, 1);
    *cache =
        (Cache){pool, NEW(Layouts, grammar->symbol_count), .bucket_count = 256, .budget = budget};
    cache->buckets = NEW(CacheEntry *, cache->bucket_count);
    return cache;
}

void cache_destroy(Cache *cache) {
    if (!cache)
        return;
    free(cache->layouts);
    free(cache->buckets);
    free(cache);
}

static size_t entry_bytes(const Symbol *module) {
    return sizeof(CacheEntry) + (size_t)(SLOT_PARAMETERS + module->arity) * sizeof(Value);
}

static size_t charged_bytes(const CacheEntry *entry) {
    return entry_bytes(entry->module) + sizeof(Term) + entry->term->child_count * sizeof(Term *);
}

static CacheEntry **bucket_of(const Cache *cache, uint64_t hash) {
    return &cache->buckets[hash & (cache->bucket_count - 1)];
}

static void put_in_bucket(Cache *cache, CacheEntry *entry) {
    CacheEntry **bucket = bucket_of(cache, entry->hash);
    entry->in_bucket = *bucket;
    *bucket = entry;
}

static void leave_order(Cache *cache, CacheEntry *entry) {
    *(entry->older ? &entry->older->newer : &cache->oldest) = entry->newer;
    *(entry->newer ? &entry->newer->older : &cache->newest) = entry->older;
}

static void make_newest(Cache *cache, CacheEntry *entry) {
    entry->older = cache->newest;
    entry->newer = NULL;
    *(cache->newest ? &cache->newest->newer : &cache->oldest) = entry;
    cache->newest = entry;
}

static void drop(Cache *cache, CacheEntry *entry) {
    CacheEntry **link = bucket_of(cache, entry->hash);
    while (*link != entry)
        link = &(*link)->in_bucket;
    *link = entry->in_bucket;
    leave_order(cache, entry);
    cache->counts.entries--;
    cache->bytes -= charged_bytes(entry);
    term_release(cache->pool, entry->term);
    pool_give_back(cache->pool, entry, entry_bytes(entry->module));
}

const CacheEntry *cache_find(Cache *cache, const Symbol *module, const Value *slots) {
    const Layouts *layouts = &cache->layouts[module->index];
    for (int i = 0; i < layouts->count; i++) {
        Uses key = layouts->keys[i];
        uint64_t hash = slots_hash(module->index, slots, key);
        for (CacheEntry *entry = *bucket_of(cache, hash); entry; entry = entry->in_bucket)
            if (entry->hash == hash && entry->module == module && entry->key == key &&
                slots_agree(entry->slots, slots, key)) {
                leave_order(cache, entry);
                make_newest(cache, entry);
                cache->counts.hits++;
                return entry;
            }
    }
    return NULL;
}

static bool is_more_general(Uses key, Uses than) {
    return key != than && !(key & ~than);
}

// When the module has no room for another layout, the key widens to one that it has.
static Uses admit_layout(Layouts *layouts, Uses key, int arity) {
    for (int i = 0; i < layouts->count; i++)
        if (layouts->keys[i] == key)
            return key;
    if (layouts->count >= MAX_LAYOUTS - 1) {
        for (int i = 0; i < layouts->count; i++)
            if (is_more_general(key, layouts->keys[i]))
                return layouts->keys[i];
        key = (Uses)(((uint64_t)1 << (SLOT_PARAMETERS + arity)) - 1);
    }
    int at = layouts->count++;
    for (; at && __builtin_popcount(layouts->keys[at - 1]) > __builtin_popcount(key); at--)
        layouts->keys[at] = layouts->keys[at - 1];
    layouts->keys[at] = key;
    return key;
}

// One that is out of reach is never found again, since general keys are tried first; so it is
// among the first to be evicted.
static void drop_subsumed(Cache *cache, const Symbol *module, const Value *slots, Uses key) {
    const Layouts *layouts = &cache->layouts[module->index];
    bool could_cover = false;
    for (int i = 0; i < layouts->count; i++)
        could_cover |= is_more_general(key, layouts->keys[i]);
    CacheEntry *entry = could_cover ? cache->newest : NULL;
    int reach = SUBSUMPTION_REACH;
    for (CacheEntry *older; entry && reach--; entry = older) {
        older = entry->older;
        if (entry->module == module && is_more_general(key, entry->key) &&
            slots_agree(entry->slots, slots, key)) {
            drop(cache, entry);
            cache->counts.subsumed++;
        }
    }
}

static void add_buckets(Cache *cache) {
    free(cache->buckets);
    cache->bucket_count *= 4;
    cache->buckets = NEW(CacheEntry *, cache->bucket_count);
    for (CacheEntry *entry = cache->oldest; entry; entry = entry->newer)
        put_in_bucket(cache, entry);
}

void cache_add(Cache *cache, const Symbol *module, const Value *slots, Uses key, Term *term) {
    key = admit_layout(&cache->layouts[module->index], key, module->arity);
    drop_subsumed(cache, module, slots, key);
    if (cache->counts.entries == cache->bucket_count)
        add_buckets(cache);

    CacheEntry *entry = pool_take(cache->pool, entry_bytes(module));
    *entry = (CacheEntry){
        .hash = slots_hash(module->index, slots, key), .module = module, .term = term, .key = key};
    memcpy(entry->slots, slots, entry_bytes(module) - sizeof *entry);
    term->references++;
    put_in_bucket(cache, entry);
    make_newest(cache, entry);
    cache->counts.entries++;
    cache->counts.misses++;
    cache->bytes += charged_bytes(entry);
    for (; cache->oldest && cache->bytes > cache->budget; cache->counts.evicted++)
        drop(cache, cache->oldest);
}

CacheCounts cache_counts(const Cache *cache) {
    return cache->counts;
}

const CacheEntry *cache_oldest(const Cache *cache) {
    return cache->oldest;
}
