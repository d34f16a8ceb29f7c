#include "base/file.h"

#include "base/vector.h"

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

bool path_has_any_extension(const char *path, const char *const *extensions) {
    while (*extensions && !path_has_extension(path, *extensions))
        extensions++;
    return *extensions;
}

bool path_is_local(const char *path) {
    return !strstr(path, "://") && strncmp(path, "/vsi", strlen("/vsi")) != 0;
}

const char *path_resolve(const char *path, Arena *arena) {
    char real[PATH_MAX];
    if (realpath(*path ? path : ".", real))
        return arena_text(arena, "%s", real);
    const char *name = path_name(path);
    if (!*path)
        return path;
    int folder_length = name > path + 1 ? (int)(name - path) - 1 : (int)(name - path);
    const char *folder = path_resolve(arena_text(arena, "%.*s", folder_length, path), arena);
    if (!*name || text_equal(name, "."))
        return folder;
    if (text_equal(name, ".."))
        return arena_text(arena, "%.*s", maxi((int)(path_name(folder) - folder) - 1, 1), folder);
    return arena_text(arena, "%s/%s", text_equal(folder, "/") ? "" : folder, name);
}

const char *path_resolve_folder(const char *path, Arena *arena) {
    const char *folder = path_resolve(path_beside(arena, path, "."), arena);
    return text_equal(folder, "/") ? folder : arena_text(arena, "%s/", folder);
}

const char *path_relative(const char *path, const char *holder, Arena *arena) {
    const char *to = path_resolve_folder(path, arena), *from = path_resolve_folder(holder, arena);
    size_t shared = 0;
    for (size_t i = 0; to[i] && to[i] == from[i]; i++)
        shared = to[i] == '/' ? i + 1 : shared;
    const char *name = arena_text(arena, "%s%s", to + shared, path_name(path));
    for (const char *slash = from + shared; (slash = strchr(slash, '/')); slash++)
        name = arena_text(arena, "../%s", name);
    return name;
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
