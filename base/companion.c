#include "base/companion.h"

#include "base/text.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

char *companion_path(const char *name, Report *report) {
    char folder[PATH_MAX] = "";
    char *slash =
        readlink("/proc/self/exe", folder, sizeof folder - 1) > 0 ? strrchr(folder, '/') : NULL;
    if (slash)
        *slash = 0;
    for (int above = 0; slash && above < 2; above++) {
        char *path = text_format("%s%s/lib/weald/%s", folder, above ? "/.." : "", name);
        if (access(path, R_OK) == 0)
            return path;
        free(path);
    }
    report_failed_run(report, NOWHERE,
                      "lib/weald/%s is missing from %s and from the folder above it; build or "
                      "install weald again",
                      name, folder);
    return NULL;
}
