// A job's frames as an H.264 film, through the ffmpeg program.
#pragma once

#include "cli/frames/plan.h"

// Makes the job's video, if it has one that is missing or stale, all its frames are done, and
// ffmpeg is installed.
bool video_update(Plan *plan, const Job *job, Report *report);
