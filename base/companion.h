// The parts of weald that are files of their own: in lib/weald/, beside the program's folder or
// inside it.
#pragma once

#include "base/report.h"

// free() the result. NULL, with a failed run, when the file is missing.
char *companion_path(const char *name, Report *report);
