#include "cli/view/page_files.h"

#include "base/file.h"

#define PAGE_FILE(path, symbol) extern const char(symbol)[];
#include "page_list.h"
#undef PAGE_FILE

static const struct {
    const char *path, *content;
} files[] = {
#define PAGE_FILE(path, symbol) {path, symbol},
#include "page_list.h"
};

const char *page_file(const char *path, const char **media_type) {
    path = text_equal(path, "/") ? "/index.html" : path;
    *media_type = path_has_extension(path, ".js")    ? "text/javascript; charset=utf-8"
                  : path_has_extension(path, ".css") ? "text/css; charset=utf-8"
                  : path_has_extension(path, ".svg") ? "image/svg+xml"
                                                     : "text/html; charset=utf-8";
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (text_equal(files[i].path, path))
            return files[i].content;
    return NULL;
}
