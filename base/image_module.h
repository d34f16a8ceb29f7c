// Between image.c and the module that wraps OpenImageIO. The module calls nothing of weald's.
#pragma once

#include "base/image.h"

// A file that claims more than this has a damaged header: deflate packs at most 8,300.
#define MOST_PIXELS_A_BYTE 1e4

typedef struct ImageError {
    bool is_out_of_memory;
    char cause[400];
} ImageError;

// `extension` is like "png". Results come from malloc(), also after a failure.
typedef struct ImageModule {
    bool (*decode)(const void *bytes, size_t size, const char *extension, SampleType type,
                   Image *image, ImageError *error);
    bool (*encode)(const ImageToWrite *image, const char *extension, Text *bytes,
                   ImageError *error);
} ImageModule;

extern const ImageModule weald_image_module;
