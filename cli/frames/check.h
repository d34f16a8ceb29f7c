// All that can be known before the first ray.
#pragma once

#include "cli/frames/plan.h"

// Checks the names of outputs, what is under them, every input, the cameras and the room on disk,
// and probes the time. Bad input in any job is refused, unless the plan keeps going; other troubles
// fail only their job. The first setup is left open. `report_path` may be NULL.
bool plan_check(Plan *plan, const char *report_path, Report *report);

// The probe's seconds for the frames that this process has still to make, and their number.
double plan_estimate(const Plan *plan, size_t *frames_left);
