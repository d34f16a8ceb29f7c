#include "base/companion.h"

#include "base/file.h"

#include <limits.h>
#include <unistd.h>

// In the program's folder if it is there, as in a build; else in the one above, as when installed.
static const char *locate(const char *name, Arena *arena) {
    char program[PATH_MAX] = "";
    if (readlink("/proc/self/exe", program, sizeof program - 1) < 0)
        program[0] = 0;
    const char *inside = path_beside(arena, program, name);
    if (access(inside, R_OK) == 0)
        return inside;
    return path_resolve(path_beside(arena, program, arena_text(arena, "../%s", name)), arena);
}

char *companion_path(const char *name, Report *report) {
    Arena *arena = arena_create();
    const char *found = locate(arena_text(arena, "lib/weald/%s", name), arena);
    char *path = access(found, R_OK) == 0 ? text_format("%s", found) : NULL;
    if (!path)
        report_failed_run(report, NOWHERE, "%s is missing; build or install weald again", found);
    arena_destroy(arena);
    return path;
}

char *companion_resource(const char *name, Arena *arena) {
    return arena_text(arena, "%s/%s", locate("share/weald", arena), name);
}
