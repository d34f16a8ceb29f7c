// The names of all of a plan's outputs, to find those that clash.
#pragma once

#include "cli/frames/plan.h"

typedef struct OutputName {
    const char *resolved, *written;
    Place place;
} OutputName;

// Sorted.
typedef ARRAY(OutputName) OutputNames;

// Refuses two names for one file, however they are spelt. Free the list in either case.
bool output_names_list(OutputNames *names, const Plan *plan, const char *report_path,
                       Report *report);
void output_names_free(OutputNames *names);

// Refuses an output that is among the files that `reader` noted.
bool output_names_spare_inputs(const OutputNames *names, const Report *reader, Arena *arena,
                               Report *report);
