// Small pictures that live inside the report, so that it can be mailed alone.
#pragma once

#include "cli/frames/plan.h"

// Appends a data URL. False, with nothing appended, for an output that is not a picture of colours.
bool thumbnail_append(const Job *job, const Frame *frame, Text *text, Report *report);
