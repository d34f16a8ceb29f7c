// weald batch --status.
#pragma once

#include "cli/frames/plan.h"

// Prints what is done, running, failed and left on standard output.
void status_print(Plan *plan, Report *report);
