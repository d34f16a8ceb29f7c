// weald batch --slurm: a job array whose tasks are shards, and a last job that finishes up.
#pragma once

#include "cli/frames/plan.h"

// Checks the plan, saves its forests, and submits what is left to do.
bool slurm_submit(Plan *plan, const Arguments *arguments, const char *report_path, Report *report);

// Sets the options of a run that a job script started.
void slurm_adapt_options(RunOptions *options);
// Puts this task back in the queue, if the warning of its time limit has cut it off.
void slurm_requeue_if_warned(const Plan *plan, Report *report);
