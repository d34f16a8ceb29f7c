// The shell scripts that Slurm runs: this very command, as a shard or as the finishing job.
#pragma once

#include "cli/frames/plan.h"

#define TASK_SCRIPT "task.sh"

// With no shards, the finishing job's. Gives its path in the state folder, or NULL.
const char *job_script_write(Plan *plan, const Arguments *arguments, size_t shards, Report *report);
