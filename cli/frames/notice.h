// What a run says on standard error, besides warnings and progress.
#pragma once

#include "base/memory.h"

// One line, clear of any progress bar.
void notice(const char *format, ...) PRINTF_LIKE(1, 2);

// "0.4 s", "12 min", "7 h 05 min".
const char *duration_text(double seconds, Arena *arena);
// "1 frame", "2 frames".
const char *count_text(size_t count, const char *noun, Arena *arena);
