// A look at one of weald's own outputs, which may be large, with no copy and no note as an input.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct MappedFile {
    const char *bytes; // never NULL
    size_t size;
} MappedFile;

// False when `path` is not a regular file that can be read; errno then says why.
bool mapped_file_open(MappedFile *file, const char *path);
void mapped_file_close(MappedFile *file);
