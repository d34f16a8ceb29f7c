// The JSON files that commands write.
#pragma once

#include "base/report.h"

#include <cjson/cJSON.h>

// Takes over `json`.
bool json_file_write(cJSON *json, const char *path, Report *report);
