// Carries out a plan: makes what is missing, damaged or stale, and keeps the rest.
#pragma once

#include "cli/frames/plan.h"

// Checks, renders, and makes the videos. False when the check refuses the plan; later failures go
// to their jobs and frames, for plan_conclude.
bool plan_run(Plan *plan, const char *report_path, Report *report);
