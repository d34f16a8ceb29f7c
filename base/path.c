#include "base/file.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *path_beside(Arena *arena, const char *holder, const char *name) {
    int folder_length = name[0] == '/' || !holder ? 0 : (int)(path_name(holder) - holder);
    return arena_text(arena, "%.*s%s", folder_length, holder ? holder : "", name);
}

bool path_has_extension(const char *path, const char *extension) {
    size_t length = strlen(path), tail = strlen(extension);
    return length >= tail && strcasecmp(path + length - tail, extension) == 0;
}

char *path_of_resource(Arena *arena, const char *name) {
    char program[PATH_MAX] = "";
    if (readlink("/proc/self/exe", program, sizeof program - 1) < 0)
        program[0] = 0;
    char *folder = path_beside(arena, program, "share/weald");
    char *slash = strrchr(program, '/');
    if (access(folder, R_OK) != 0 && slash) {
        *slash = 0;
        folder = path_beside(arena, program, "share/weald");
    }
    return arena_text(arena, "%s/%s", folder, name);
}

bool path_make_parents(const char *path, Report *report) {
    char *folder = text_format("%s", path);
    bool made = true;
    for (char *slash = folder; made && *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = 0;
        if (access(folder, F_OK) != 0 && mkdir(folder, 0777) != 0 && errno != EEXIST)
            made = report_failed_run(report, IN_FILE(path),
                                     "cannot make the folder %s: %s; choose another place", folder,
                                     strerror(errno));
        *slash = '/';
    }
    free(folder);
    return made;
}
