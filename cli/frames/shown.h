// A finished frame read back as a screen shows it, for thumbnails and videos.
#pragma once

#include "cli/frames/plan.h"

// A finished PNG, JPEG, TIFF or EXR in sRGB, three bytes a pixel. Linear light gets the exposure
// that it recorded, and the job's tone curve.
typedef struct Shown {
    int width, height;
    uint8_t *bytes; // free() it
} Shown;

bool frame_show(const Job *job, const Frame *frame, Shown *shown, Report *report);
