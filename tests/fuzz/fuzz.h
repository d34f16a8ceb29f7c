// What the libFuzzer targets share. tests/fuzz/run.py seeds and runs them.
#pragma once

#include "tests/support/support.h"

#include <string.h>

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static inline void fuzz_require(bool holds) {
    if (!holds)
        abort();
}

// A reader either accepts its input or refuses it as bad, with a message. Destroys the report.
static inline void fuzz_finish(bool accepted, Report *report) {
    fuzz_require(report_failure(report) == (accepted ? FAILURE_NONE : FAILURE_INPUT));
    fuzz_require(accepted || strstr(report_message(report), "error: "));
    report_destroy(report);
}
