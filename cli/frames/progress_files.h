// The hidden files beside an output that is being made: checkpoints, and the locks of strips.
#pragma once

#include "cli/frames/plan.h"

// What a task claims: the output, or a name for one strip of it. free() both results.
char *task_name(const Job *job, const Frame *frame, int strip);
char *checkpoint_path(const Job *job, const Frame *frame, int strip);

// Whether the strip waits to be merged, and then if a deadline cut it short.
bool strip_is_finished(const Plan *plan, const Job *job, const Frame *frame, int strip,
                       bool *is_hurried);

// For a frame that is done. Any thread.
void progress_files_remove(const Job *job, const Frame *frame);
