// A packed R-tree: finds the few of many rectangles that lie near a place.
#pragma once

#include "sim/land/grid.h"

enum { BOX_TREE_MAX_LEVELS = 12 };

typedef struct BoxTree {
    Extent *boxes;   // the items', then each level above them
    uint32_t *items; // the caller's index of each of the first
    size_t starts[BOX_TREE_MAX_LEVELS + 1];
    int levels; // 0 when empty
} BoxTree;

typedef ARRAY(uint32_t) Indices;

typedef Extent ItemBox(const void *user, size_t item);
void box_tree_build(BoxTree *tree, size_t count, ItemBox *box_of, const void *user);
void box_tree_free(BoxTree *tree);

// Appends the items whose boxes are within `reach` of `area`, always in the same order. Gives up,
// and is false, on finding more than `most`.
bool box_tree_find(const BoxTree *tree, Extent area, double reach, size_t most, Indices *found);

// The least squared distance from a spot to an item, or `limit` if that is less.
typedef double ItemGap(const void *user, size_t item, double x, double y);
double box_tree_nearest(const BoxTree *tree, double x, double y, double limit, ItemGap *squared_gap,
                        const void *user);
