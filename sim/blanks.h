// The blanks beyond ASCII, which text from web pages and word processors holds.
#pragma once

#include <stddef.h>

// The bytes of the one that starts at `at`, or 0: a no-break, typographic, ideographic or
// zero-width space, or a byte-order mark where files were joined.
static inline size_t wide_blank_size(const char *at, const char *end) {
    const unsigned char *bytes = (const unsigned char *)at;
    if (end - at < 2 || bytes[0] < 0xc2)
        return 0;
    if (bytes[0] == 0xc2 && bytes[1] == 0xa0)
        return 2;
    unsigned code = end - at < 3 ? 0 : (unsigned)bytes[0] << 16 | bytes[1] << 8 | bytes[2];
    return (code >= 0xe28080 && code <= 0xe2808b) || code == 0xe280af || code == 0xe38080 ||
                   code == 0xefbbbf
               ? 3
               : 0;
}
