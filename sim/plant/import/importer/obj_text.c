// Rewrites OBJ and MTL text into the narrower dialect that Assimp reads rightly.
#include "sim/plant/import/importer/importer.h"

#include "base/file.h"
#include "sim/plant/import/nearby.h"

#include <string.h>
#include <strings.h>

typedef struct Line {
    const char *chars; // with no blanks at either end
    size_t length;
} Line;

static bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

static Line trimmed(const char *start, const char *end) {
    while (start < end && is_blank(*start))
        start++;
    while (start < end && is_blank(end[-1]))
        end--;
    return (Line){start, (size_t)(end - start)};
}

static Line take_line(const char **cursor) {
    const char *start = *cursor, *end = strchrnul(start, '\n');
    *cursor = end + (*end != 0);
    return trimmed(start, end);
}

// Gives what follows the keyword.
static bool starts_with(Line line, const char *keyword, Line *rest) {
    size_t length = strlen(keyword);
    if (line.length <= length || !is_blank(line.chars[length]) ||
        strncasecmp(line.chars, keyword, length) != 0)
        return false;
    *rest = trimmed(line.chars + length, line.chars + line.length);
    return true;
}

static void append_mtl(Text *joined, const Text *mtl) {
    for (const char *cursor = mtl->chars; *cursor;) {
        Line line = take_line(&cursor), rest;
        // Exporters disagree on whether `Tr 1` is clear or solid, so only `d` counts.
        if (starts_with(line, "Tr", &rest))
            continue;
        if (starts_with(line, "newmtl", &rest))
            text_append(joined, "newmtl %.*s\n", (int)rest.length, rest.chars);
        else if (starts_with(line, "Kd", &rest) && strcspn(rest.chars, " \t") >= rest.length)
            text_append(joined, "Kd %.*s %.*s %.*s\n", (int)rest.length, rest.chars,
                        (int)rest.length, rest.chars, (int)rest.length, rest.chars);
        else
            text_append(joined, "%.*s\n", (int)line.length, line.chars);
    }
}

static bool add_library(Importer *importer, const char *name) {
    char *path = nearby_file(importer->path, name);
    if (!path)
        return false;
    Text mtl = importer_read_file(importer, path);
    append_mtl(&importer->mtl, &mtl);
    importer->has_mtl = true;
    free(mtl.chars);
    free(path);
    return true;
}

// An OBJ and its MTL are often renamed together, which leaves the old name inside.
static void add_library_or_namesake(Importer *importer, const char *name) {
    const char *own = path_name(importer->path);
    char *namesake = text_format("%.*smtl", (int)(strlen(own) - strlen("obj")), own);
    if (!add_library(importer, name) && (importer->has_mtl || !add_library(importer, namesake))) {
        put_kind(importer, RECORD_MISSING);
        put_text(importer, name);
    }
    free(namesake);
}

// A blank may be inside a name, or between two.
static void add_libraries(Importer *importer, Line names) {
    char *list = text_format("%.*s", (int)names.length, names.chars), *name = list;
    for (char *end; (end = strcasestr(name, ".mtl ")); name = end + strlen(".mtl ")) {
        end[strlen(".mtl")] = 0;
        add_library_or_namesake(importer, name);
    }
    add_library_or_namesake(importer, name);
    free(list);
}

Text obj_normalise(Importer *importer, const Text *obj) {
    Text normal = {0};
    text_append(&normal, "mtllib " JOINED_MTL "\n");
    text_append(&importer->mtl, "# Assimp refuses a very short file.\n");
    for (const char *cursor = obj->chars; *cursor;) {
        Line line = take_line(&cursor), rest;
        if (starts_with(line, "mtllib", &rest)) {
            add_libraries(importer, rest);
            continue;
        }
        bool holds_numbers = line.chars[0] == 'v' || line.chars[0] == 'f';
        const char *comment = holds_numbers ? memchr(line.chars, '#', line.length) : NULL;
        line = comment ? trimmed(line.chars, comment) : line;
        text_append_bytes(&normal, line.chars, line.length);
        text_append_bytes(&normal, "\n", 1);
    }
    return normal;
}

static void read_option(Line statement, const char *option, Vec2 *value) {
    const char *at = memmem(statement.chars, statement.length, option, strlen(option));
    if (!at || !is_blank(at[-1]))
        return;
    float *parts[] = {&value->x, &value->y};
    at += strlen(option);
    for (int i = 0; i < 2; i++) {
        char *end;
        float number = strtof(at, &end);
        if (end == at || !is_blank(*end))
            return;
        *parts[i] = number;
        at = end;
    }
}

bool obj_find_material(const Importer *importer, const char *name, UvMapping *mapping) {
    char *heading = text_format("\nnewmtl %s\n", name);
    const char *found = strstr(importer->mtl.chars, heading);
    const char *cursor = found ? found + strlen(heading) : "";
    free(heading);
    while (*cursor) {
        Line line = take_line(&cursor), rest;
        if (starts_with(line, "newmtl", &rest))
            break;
        if (starts_with(line, "map_Kd", &rest) || starts_with(line, "map_d", &rest)) {
            read_option(rest, "-s ", &mapping->scale);
            read_option(rest, "-o ", &mapping->offset);
        }
    }
    return found != NULL;
}
