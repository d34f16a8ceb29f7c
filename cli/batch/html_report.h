// The page to look at in the morning: thumbnails, times and errors.
#pragma once

#include "cli/frames/plan.h"

// For a plan that has been run.
bool html_report_write(Plan *plan, const char *title, const char *path, Report *report);
