// Notices when a file that was read has changed. It polls, since network file systems send no
// events. One thread at a time.
#pragma once

#include "base/memory.h"

#include <time.h>

// What was made from a file.
typedef enum Product { PRODUCT_SCENE, PRODUCT_LAND, PRODUCT_FLORA, PRODUCT_COUNT } Product;

typedef struct WatchedFile {
    char *path;
    uint64_t stamp;
    bool feeds[PRODUCT_COUNT];
} WatchedFile;

// Start from {0}.
typedef struct Watch {
    ARRAY(WatchedFile) files;
    uint64_t changes[PRODUCT_COUNT]; // counts, so far
} Watch;

// Adds the report's inputs. One that was saved after `began` may have been read too early, and so
// counts as changed.
void watch_add(Watch *watch, const Report *report, Product product, struct timespec began);
// Whether any file has changed since the last call.
bool watch_poll(Watch *watch);
void watch_free(Watch *watch);
