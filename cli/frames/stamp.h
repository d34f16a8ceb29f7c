// The line of text inside an output that says what made it and whether it is whole:
//
//     weald-stamp-1-RECIPE-CHECKSUM
//
// It goes in as ordinary metadata with a checksum of zeros, and sealing then fills those in. So any
// format can be checked without decoding it, and a frame needs no other file beside it.
#pragma once

#include "base/image.h"
#include "base/memory.h"
#include "base/version.h"

#define STAMP_TAG "weald_stamp"

const char *stamp_text(uint64_t recipe, Arena *arena);

typedef enum Finding {
    FOUND_NOTHING,
    FOUND_FOREIGN, // something else wrote it, or has saved it since
    FOUND_DAMAGED, // or made by a command that does not seal
    FOUND_SEALED
} Finding;

typedef struct Stamp {
    Finding finding;
    uint64_t recipe, checksum; // when it is sealed
} Stamp;

Stamp stamp_inspect(const char *path);

// Seals `bytes`, and writes them to `path`.
bool stamp_publish(Text *bytes, const char *path, Stamp *stamp, Report *report);
// The same for the content of the file `source`, which may be `path` itself.
bool stamp_publish_file(const char *source, const char *path, Stamp *stamp, Report *report);
