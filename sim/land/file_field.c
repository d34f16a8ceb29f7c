#include "sim/land/file_field.h"

Field *file_field_open(const FieldConfig *config, const Dem *dem, Report *report) {
    (void)dem;
    report_bad_input(report, config->source.place, "this build reads no fields from files");
    return NULL;
}
