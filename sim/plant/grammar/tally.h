// Counts a plant's terminals from its shared terms, without expanding them.
#pragma once

#include "sim/plant/grammar/rewriter.h"

// Adds to `counts`, which has a number for each of the grammar's symbols.
bool tally_terminals(Rewriter *rewriter, const Derivation *plant, double *counts, Report *report);
