// The files that come with weald: in lib/weald/ and share/weald/, inside the program's folder or
// beside it.
#pragma once

#include "base/memory.h"

// A module or program in lib/weald/. free() the result. NULL, with a failed run, when the file is
// missing.
char *companion_path(const char *name, Report *report);

// A file in share/weald/, such as "library/fir.xml". It may not exist.
char *companion_resource(const char *name, Arena *arena);
