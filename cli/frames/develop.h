// From a job's film to its file: the look, and the settings that a frame records.
#pragma once

#include "cli/frames/courier.h"

#define GAIN_TAG "weald_gain"

// Fills in the parcel's print. A georeferenced top view is written and sealed at once instead.
// The setup's lighting must be that of the frame.
bool develop_frame(Parcel *parcel, const Film *film, const Camera *camera, bool is_hurried,
                   Report *report);
