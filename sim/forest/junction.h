// Deciding which discs stay where four laid tiles meet.
#pragma once

#include "sim/forest/batch.h"

// Leaves in `graph` the contested sites around the south-west corner of the tile at this column and
// row, with those marked that must go. The column and the row may be one past the last.
void junction_solve(CornerGraph *graph, SiteBatch *batch, int column, int row);
