// A batch's <map>.
#pragma once

#include "cli/frames/plan.h"

bool map_job_read_options(const JobConfig *config, MapOptions *options, Report *report);
// Continues `hash` over those options.
uint64_t map_job_hash(uint64_t hash, const JobConfig *config);

// Reads all that the map will, into the job's open setup.
bool map_job_load(const Job *job, Report *report);
bool map_job_write(const Job *job, Frame *frame, Report *report);
