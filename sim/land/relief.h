// Fields that follow from the shape of the ground.
#pragma once

#include "sim/land/field.h"

// Metres a metre, east and north, at a cell's centre. NaN where the cell is missing; beside a gap
// or a border the known side is used.
typedef Vec2 RiseAtCell(const Grid *heights, int column, int row);
// From the two neighbours on each axis.
RiseAtCell relief_plain_rise;
// From all eight, weighted after Horn, as in a GIS.
RiseAtCell relief_rise;

Vec2 relief_rise_between(const Grid *heights, const CellSpots *cells, size_t index,
                         RiseAtCell *rise_at);

// `heights` must outlive these three.
Field *relief_slope(const Grid *heights, Report *report);
Field *relief_northness(const Grid *heights, Report *report);
Field *relief_aspect(const Grid *heights);

// These need ground beyond the spot, and fill `result`, which has the layout of `heights`.
bool relief_ridge(const Grid *heights, Grid *result, Report *report);
bool relief_wetness(const Grid *heights, Grid *result, Report *report);
bool relief_sunlight(const Grid *heights, double latitude, double true_north, Grid *result,
                     Report *report);
