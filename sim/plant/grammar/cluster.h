// Approximate instancing: a few plants stand for the many that an axiom with `rand` asks for.
#pragma once

#include "sim/plant/grammar/rewriter.h"

// Draws many requests from the axiom, groups them by cache key and by the arguments that reach
// their terminals, and writes the seed of each group's most typical one to `seeds`.
bool cluster_requests(Rewriter *rewriter, const Grammar *grammar, uint64_t seed, int steps,
                      uint64_t *seeds, int count, Report *report);

// The seed of request `index`.
uint64_t cluster_request_seed(uint64_t seed, int index);
