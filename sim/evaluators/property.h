// A species' response curves.
#pragma once

#include "config/traits.h"

// The property's value, 0 to 1, at each of a field's values. On a class field a Table is not
// interpolated. Where the field has no value, all but a Constant give 0.
void property_evaluate(const PropertyConfig *property, bool is_class, const float *values,
                       float *results, size_t count);

// The values of a field over which the curve changes, for plots. False for a Constant.
bool property_span(const PropertyConfig *property, float *low, float *high);
