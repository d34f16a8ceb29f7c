#include "cli/json_file.h"

#include "base/file.h"

bool json_file_write(cJSON *json, const char *path, Report *report) {
    char *printed = cJSON_Print(json);
    cJSON_Delete(json);
    if (!printed)
        return report_failed_run(report, IN_FILE(path), "out of memory; allow more");
    Text text = {0};
    text_append(&text, "%s\n", printed);
    cJSON_free(printed);
    bool written = file_write(path, text.chars, text.length, report);
    free(text.chars);
    return written;
}
