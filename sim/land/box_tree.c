#include "sim/land/box_tree.h"

enum { FAN = 8 };

static uint32_t spread_bits(uint32_t bits) {
    bits = (bits | bits << 8) & 0x00ff00ffU;
    bits = (bits | bits << 4) & 0x0f0f0f0fU;
    bits = (bits | bits << 2) & 0x33333333U;
    return (bits | bits << 1) & 0x55555555U;
}

static int compare_keys(const void *a, const void *b) {
    uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

// Along a Z curve through the boxes' middles.
static void sort_items(BoxTree *tree, size_t count, ItemBox *box_of, const void *user) {
    Extent all = extent_empty();
    for (size_t i = 0; i < count; i++)
        all = extent_join(all, box_of(user, i));
    double scale = 65535 / fmax(fmax(all.east - all.west, all.north - all.south), 1e-9);
    uint64_t *keys = NEW(uint64_t, count);
    for (size_t i = 0; i < count; i++) {
        Extent box = box_of(user, i);
        uint32_t x = (uint32_t)(((box.west + box.east) / 2 - all.west) * scale);
        uint32_t y = (uint32_t)(((box.south + box.north) / 2 - all.south) * scale);
        keys[i] = (uint64_t)(spread_bits(x) | spread_bits(y) << 1) << 32 | i;
    }
    qsort(keys, count, sizeof *keys, compare_keys);
    for (size_t i = 0; i < count; i++) {
        tree->items[i] = (uint32_t)keys[i];
        tree->boxes[i] = box_of(user, tree->items[i]);
    }
    free(keys);
}

void box_tree_build(BoxTree *tree, size_t count, ItemBox *box_of, const void *user) {
    *tree = (BoxTree){0};
    if (count == 0)
        return;
    for (size_t size = count;; size = (size + FAN - 1) / FAN) {
        tree->starts[tree->levels + 1] = tree->starts[tree->levels] + size;
        tree->levels++;
        if (size <= FAN)
            break;
    }
    tree->boxes = NEW(Extent, tree->starts[tree->levels]);
    tree->items = NEW(uint32_t, count);
    sort_items(tree, count, box_of, user);
    for (int level = 0; level + 1 < tree->levels; level++)
        for (size_t i = 0; i < tree->starts[level + 1] - tree->starts[level]; i++) {
            Extent box = tree->boxes[tree->starts[level] + i];
            Extent *parent = &tree->boxes[tree->starts[level + 1] + i / FAN];
            *parent = i % FAN ? extent_join(*parent, box) : box;
        }
}

void box_tree_free(BoxTree *tree) {
    free(tree->boxes);
    free(tree->items);
    *tree = (BoxTree){0};
}

static inline double gap_on_axis(double before, double after) {
    double gap = before > after ? before : after;
    return gap > 0 ? gap : 0;
}

static inline double squared_gap_between(const Extent *a, const Extent *b) {
    double x = gap_on_axis(a->west - b->east, b->west - a->east);
    double y = gap_on_axis(a->south - b->north, b->south - a->north);
    return x * x + y * y;
}

static size_t group_size(const BoxTree *tree, int level, size_t first) {
    size_t left = tree->starts[level + 1] - tree->starts[level] - first;
    return left < FAN ? left : FAN;
}

typedef struct Search {
    const BoxTree *tree;
    Extent area;
    double squared_reach;
    size_t most; // in `found`
    Indices *found;
    ItemGap *squared_gap;
    const void *user;
} Search;

static bool find_in_group(const Search *search, int level, size_t first) {
    const BoxTree *tree = search->tree;
    const Extent *boxes = tree->boxes + tree->starts[level];
    for (size_t i = first, end = first + group_size(tree, level, first); i < end; i++) {
        if (squared_gap_between(&boxes[i], &search->area) > search->squared_reach)
            continue;
        if (level > 0 ? !find_in_group(search, level - 1, i * FAN)
                      : search->found->count >= search->most)
            return false;
        if (level == 0)
            ARRAY_PUSH(*search->found, tree->items[i]);
    }
    return true;
}

bool box_tree_find(const BoxTree *tree, Extent area, double reach, size_t most, Indices *found) {
    Search search = {tree, area, reach * reach, most == SIZE_MAX ? most : found->count + most,
                     found};
    return tree->levels == 0 || find_in_group(&search, tree->levels - 1, 0);
}

// Nearest box first, so that the reach shrinks early.
static void approach_group(Search *search, int level, size_t first) {
    const BoxTree *tree = search->tree;
    size_t count = group_size(tree, level, first);
    double gaps[FAN] = {0};
    for (size_t i = 0; i < count; i++)
        gaps[i] = squared_gap_between(&tree->boxes[tree->starts[level] + first + i], &search->area);
    for (;;) {
        size_t best = 0;
        for (size_t i = 1; i < count; i++)
            best = gaps[i] < gaps[best] ? i : best;
        if (!(gaps[best] < search->squared_reach))
            return;
        gaps[best] = INFINITY;
        if (level > 0) {
            approach_group(search, level - 1, (first + best) * FAN);
            continue;
        }
        double gap = search->squared_gap(search->user, tree->items[first + best], search->area.west,
                                         search->area.south);
        search->squared_reach = gap < search->squared_reach ? gap : search->squared_reach;
    }
}

double box_tree_nearest(const BoxTree *tree, double x, double y, double limit, ItemGap *squared_gap,
                        const void *user) {
    Search search = {tree, {x, y, x, y}, limit, .squared_gap = squared_gap, .user = user};
    if (tree->levels > 0)
        approach_group(&search, tree->levels - 1, 0);
    return search.squared_reach;
}
