// Plants as CSV text. printf would take most of an export's time, so numbers are spelt out here.
#pragma once

#include "base/text.h"
#include "sim/land/point_file.h"

#define CSV_HEADER "x,y,z,species,layer,variant,radius,height,scale,rotation\n"

// The name as one cell, which no spreadsheet takes for a formula. free() it.
char *csv_cell(const char *name);

// The rows' names must be cells already. X and Y get `decimals`, at most 12.
void csv_append_rows(Text *text, const PlantRow *rows, size_t count, int decimals);
