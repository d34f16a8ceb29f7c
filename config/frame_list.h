// Frame numbers as users write them, "1-100x2,150", and file names with #### for the number.
#pragma once

#include "base/memory.h"
#include "base/text.h"

enum { LAST_FRAME = 999999 };

// Rising, and each once.
typedef struct FrameList {
    const int *numbers;
    size_t count;
} FrameList;

bool frame_list_parse(FrameList *list, const char *text, Arena *arena, Place named_at,
                      Report *report);
FrameList frame_list_range(int first, int last, Arena *arena);
// As runs, "1-3,7"; "" when it is empty.
const char *frame_list_describe(FrameList list, Arena *arena);

// The length of the last run of # in the file's own name.
int frame_pattern_digits(const char *pattern);
// Puts the number, padded with zeros, in the place of that run.
const char *frame_pattern_fill(const char *pattern, int number, Arena *arena);
