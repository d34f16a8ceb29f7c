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

// Appends the items whose boxes meet `area`, always in the same order. Gives up,
// and is false, on finding more than `most`.
bool box_tree_find(const BoxTree *tree, Extent area, size_t most, Indices *found);

typedef struct Offset {
    double x, y;
} Offset;

// From the nearest part of an item to a spot.
typedef Offset ItemOffset(const void *user, size_t item, double x, double y);

// That offset for the nearest item; infinite when none is within `reach`.
Offset box_tree_nearest(const BoxTree *tree, double x, double y, double reach,
                        ItemOffset *offset_of, const void *user);

// Which convex things can be the nearest to some spot in an area, given the one that is nearest to
// its middle. The distance to a convex thing never falls below its tangent plane, and that to the
// known one rises above its own by at most a term in the square of the step. So from afar only a
// stretch about as wide as the area stays in the running.
typedef struct Contest {
    double x, y, half_x, half_y; // the area
    double squared_reach;        // nothing farther from its middle matters
    double to_beat;
    Offset direction;
} Contest;

// Things farther than `reach` from every spot are out, too.
Contest contest_over(Extent area, Offset nearest, double reach);

// `offset` leads from the thing to the area's middle.
static inline bool contest_admits(const Contest *contest, Offset offset) {
    double squared = offset.x * offset.x + offset.y * offset.y;
    if (squared > contest->squared_reach)
        return false;
    double gap = sqrt(squared);
    return squared - fabs(offset.x - gap * contest->direction.x) * contest->half_x -
                   fabs(offset.y - gap * contest->direction.y) * contest->half_y <=
               gap * contest->to_beat ||
           gap == 0;
}

// As box_tree_find, for the items whose boxes the contest admits.
bool box_tree_find_rivals(const BoxTree *tree, const Contest *contest, size_t most, Indices *found);
