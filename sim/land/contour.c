#include "sim/land/contour.h"

// In pixels.
#define STRAIGHT_ENOUGH 0.15

typedef ARRAY(Vertex) Ring;

static const int headings[4][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};

static bool is_inked(const InkPatch *patch, int x, int y) {
    return patch->ink[y * patch->side + x] >= CONTOUR_INKED;
}

// Where the outline passes between an inked pixel and its neighbour. Ink is the share of a pixel
// that is covered, so the two together say how far the paint reaches.
static Vertex crossing(const InkPatch *patch, int x, int y, int outward) {
    const int *step = headings[outward];
    const uint8_t *inner = &patch->ink[y * patch->side + x];
    int stride = step[1] * patch->side + step[0];
    double full = maxi(inner[0], inner[-stride]);
    double reach = (inner[0] + inner[stride]) / full - 0.5;
    return (Vertex){patch->west + (x + reach * step[0]) * patch->pixel,
                    patch->south + (y + reach * step[1]) * patch->pixel};
}

// Walks with the ink on its left, and marks the west sides that it passes.
static void follow(const InkPatch *patch, int x, int y, bool *passed, Ring *ring) {
    const int west = 2;
    ring->count = 0;
    for (int outward = west; outward != west || !passed[y * patch->side + x];) {
        passed[y * patch->side + x] |= outward == west;
        ARRAY_PUSH(*ring, crossing(patch, x, y, outward));
        const int *out = headings[outward], *ahead = headings[(outward + 1) % 4];
        if (is_inked(patch, x + ahead[0] + out[0], y + ahead[1] + out[1])) {
            x += ahead[0] + out[0];
            y += ahead[1] + out[1];
            outward = (outward + 3) % 4;
        } else if (is_inked(patch, x + ahead[0], y + ahead[1])) {
            x += ahead[0];
            y += ahead[1];
        } else {
            outward = (outward + 1) % 4;
        }
    }
}

// Douglas and Peucker: appends the vertices that matter from `first` up to, but without, `last`.
static void simplify(const Vertex *all, size_t first, size_t last, double tolerance, Ring *kept) {
    Vertex from = all[first], run = {all[last].x - from.x, all[last].y - from.y};
    double squared = fmax(run.x * run.x + run.y * run.y, 1e-30), worst = tolerance * tolerance;
    size_t corner = first;
    for (size_t i = first + 1; i < last; i++) {
        Vertex to = {all[i].x - from.x, all[i].y - from.y};
        double t = clampf((float)((to.x * run.x + to.y * run.y) / squared), 0, 1);
        double x = to.x - t * run.x, y = to.y - t * run.y;
        if (x * x + y * y > worst) {
            worst = x * x + y * y;
            corner = i;
        }
    }
    if (corner == first) {
        ARRAY_PUSH(*kept, from);
        return;
    }
    simplify(all, first, corner, tolerance, kept);
    simplify(all, corner, last, tolerance, kept);
}

void contour_trace(const InkPatch *patch, float value, Shapes *shapes) {
    bool *passed = NEW(bool, (size_t)patch->side *(size_t)patch->side);
    Ring ring = {0}, kept = {0};
    for (int y = 1; y < patch->side - 1; y++)
        for (int x = 1; x < patch->side - 1; x++) {
            if (!is_inked(patch, x, y) || is_inked(patch, x - 1, y) || passed[y * patch->side + x])
                continue;
            follow(patch, x, y, passed, &ring);
            ARRAY_PUSH(ring, crossing(patch, x, y, 2));
            kept.count = 0;
            simplify(ring.items, 0, ring.count - 1, STRAIGHT_ENOUGH * patch->pixel, &kept);
            shapes_add_ring(shapes, kept.items, kept.count, value);
        }
    shapes_close_area(shapes);
    free(passed);
    free(ring.items);
    free(kept.items);
}
