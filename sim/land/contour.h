// Outlines of the inked part of a small picture, finer than its pixels.
#pragma once

#include "sim/land/shapes.h"

enum { CONTOUR_INKED = 64 }; // the least ink, of 255, that counts

// Square, south row first. Its outermost pixels must hold no ink; they only close the outlines.
typedef struct InkPatch {
    const uint8_t *ink;
    int side;
    double west, south, pixel; // the first pixel's centre and its size, in metres
} InkPatch;

// Adds one area, or none.
void contour_trace(const InkPatch *patch, float value, Shapes *shapes);
