// Map colours that colour-blind readers can tell apart.
#pragma once

#include "base/vector.h"

#include <stddef.h>

// Fills each of `colors` that is not marked as given, far from all the others.
void palette_complete(Rgb *colors, const bool *is_given, size_t count);

// The distance in Oklab under the kind of sight that makes it least: normal, protan, deutan or
// tritan. About 0.02 is just noticeable.
float palette_distance(Rgb a, Rgb b);
