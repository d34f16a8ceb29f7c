// Turns derived plants into models, in which a substructure that repeats is stored once.
#pragma once

#include "sim/plant/geometry/stock.h"
#include "sim/plant/grammar/rewriter.h"

// The model belongs to `stock`; it has no triangles if the plant draws nothing.
// With `shares` false it has no instances.
const Model *builder_build(Stock *stock, Rewriter *rewriter, const Derivation *plant, bool shares,
                           Report *report);
