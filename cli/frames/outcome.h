// How a run went: said as it happens, and summed up at the end.
#pragma once

#include "cli/frames/plan.h"

// Moves the failure from `report` to the frame. A job whose frames keep failing is given up.
// Returns false.
bool frame_fail(Plan *plan, Job *job, Frame *frame, Report *report);
bool job_is_given_up(const Job *job);

// Prints a summary. False, with a failure that names the jobs, if any failed or the run was
// stopped.
bool plan_conclude(Plan *plan, Report *report);
