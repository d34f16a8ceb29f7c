#include "config/frame_list.h"

#include "base/file.h"

#include <ctype.h>
#include <string.h>

// Steps over `sign` and the blanks around it, if it is next.
static bool take_sign(const char **at, char sign) {
    *at += strspn(*at, " ");
    if (**at != sign)
        return false;
    *at += 1 + strspn(*at + 1, " ");
    return true;
}

static bool take_number(const char **at, int *number) {
    const char *start = *at;
    for (*number = 0; isdigit((unsigned char)**at) && *number <= LAST_FRAME; ++*at)
        *number = *number * 10 + (**at - '0');
    return *at > start && *number <= LAST_FRAME;
}

// Marks "FIRST", "FIRST-LAST" or "FIRST-LASTxSTEP".
static bool take_range(const char **at, bool *is_wanted, size_t *count) {
    int first, last, step = 1;
    if (!take_number(at, &first))
        return false;
    last = first;
    if (take_sign(at, '-') &&
        (!take_number(at, &last) || (take_sign(at, 'x') && !take_number(at, &step))))
        return false;
    if (last < first || step < 1)
        return false;
    for (int number = first; number <= last; number += step) {
        *count += !is_wanted[number];
        is_wanted[number] = true;
    }
    return true;
}

bool frame_list_parse(FrameList *list, const char *text, Arena *arena, Place named_at,
                      Report *report) {
    bool *is_wanted = NEW(bool, LAST_FRAME + 1), is_valid;
    const char *at = text + strspn(text, " ");
    size_t count = 0;
    do
        is_valid = take_range(&at, is_wanted, &count);
    while (is_valid && take_sign(&at, ','));
    is_valid = is_valid && !*at;
    if (is_valid) {
        int *numbers = ARENA_NEW(arena, int, count);
        *list = (FrameList){numbers, 0};
        for (int number = 0; list->count < count; number++)
            if (is_wanted[number])
                numbers[list->count++] = number;
    }
    free(is_wanted);
    return is_valid ||
           report_bad_input(report, named_at,
                            "frames \"%.80s\" is not a list of frames; write numbers from 0 to %d "
                            "and rising ranges, such as 1-100x2,150",
                            text, LAST_FRAME);
}

FrameList frame_list_range(int first, int last, Arena *arena) {
    size_t count = (size_t)(last - first) + 1;
    int *numbers = ARENA_NEW(arena, int, count);
    for (size_t i = 0; i < count; i++)
        numbers[i] = first + (int)i;
    return (FrameList){numbers, count};
}

const char *frame_list_describe(FrameList list, Arena *arena) {
    Text text = {0};
    for (size_t first = 0, end; first < list.count; first = end) {
        for (end = first + 1; end < list.count && list.numbers[end] == list.numbers[end - 1] + 1;)
            end++;
        text_append(&text, "%s%d", first ? "," : "", list.numbers[first]);
        if (end > first + 1)
            text_append(&text, "-%d", list.numbers[end - 1]);
    }
    const char *runs = arena_text(arena, "%s", text.chars ? text.chars : "");
    free(text.chars);
    return runs;
}

int frame_pattern_digits(const char *pattern) {
    const char *name = path_name(pattern), *last = strrchr(name, '#');
    int digits = 0;
    while (last && digits <= last - name && last[-digits] == '#')
        digits++;
    return digits;
}

const char *frame_pattern_fill(const char *pattern, int number, Arena *arena) {
    int digits = frame_pattern_digits(pattern);
    if (!digits)
        return pattern;
    const char *rest = strrchr(pattern, '#') + 1;
    return arena_text(arena, "%.*s%0*d%s", (int)(rest - pattern) - digits, pattern, digits, number,
                      rest);
}
