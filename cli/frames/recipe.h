// A recipe is a hash of all that makes a frame: weald's version, the scene's elements, the content
// of every file that it reads, and the job's settings. Folders, dates and comments are no part of
// it.
#pragma once

#include "cli/frames/plan.h"

// For the jobs of an open setup.
bool recipes_make(Plan *plan, Setup *setup);
// The same without building the setup, from the recorded list of its files. False when there is
// none.
bool recipes_recall(Plan *plan, const Setup *setup, Report *report);

// A hurried frame was cut short by a deadline.
uint64_t frame_recipe(const Job *job, const Frame *frame, bool is_hurried);

bool frame_is_hurried(const Job *job, const Frame *frame);
// By its last inspection.
bool frame_is_done(const Plan *plan, const Job *job, const Frame *frame);
// Looks at the file again. One that is to be overwritten counts as missing.
void frame_inspect(const Plan *plan, Frame *frame);
