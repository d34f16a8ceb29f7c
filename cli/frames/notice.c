#include "cli/frames/notice.h"

#include "base/text.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

void notice(const char *format, ...) {
    Text line = {0};
    va_list arguments;
    va_start(arguments, format);
    text_append_list(&line, format, arguments);
    va_end(arguments);
    (void)fprintf(stderr, "%s%s\n", isatty(STDERR_FILENO) ? "\r\033[K" : "", line.chars);
    free(line.chars);
}

const char *duration_text(double seconds, Arena *arena) {
    long minutes = lround(seconds / 60);
    if (seconds < 120)
        return arena_text(arena, "%.*f s", seconds < 1 ? 2 : seconds < 10, seconds);
    if (minutes < 120)
        return arena_text(arena, "%ld min", minutes);
    return arena_text(arena, "%ld h %02ld min", minutes / 60, minutes % 60);
}

const char *count_text(size_t count, const char *noun, Arena *arena) {
    return arena_text(arena, "%zu %s%s", count, noun, count == 1 ? "" : "s");
}
