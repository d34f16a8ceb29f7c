// Between a job's films and its files: the settings that a frame records, and the frame as shown.
#pragma once

#include "cli/frames/courier.h"

// Fills in the parcel's print. A georeferenced top view is written and sealed at once instead.
// The setup's lighting must be that of the frame.
bool develop_frame(Parcel *parcel, const Film *film, const Camera *camera, bool is_hurried,
                   Report *report);

// A finished PNG, JPEG, TIFF or EXR in sRGB, three bytes a pixel. Linear light gets the exposure
// that it recorded, and the job's tone curve.
typedef struct Shown {
    int width, height;
    uint8_t *bytes; // free() it
} Shown;

bool frame_show(const Job *job, const Frame *frame, Shown *shown, Report *report);
