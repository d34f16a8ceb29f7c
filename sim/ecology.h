// The evaluator pipelines, asked about any spot rather than run over a forest's sites.
#pragma once

#include "sim/forest.h"

typedef struct Ecology Ecology;

// `forest` gives the shade of upper layers and the maxima that NormalizeEvaluator divides by.
Ecology *ecology_create(const Scene *scene, Land *land, const Forest *forest, Report *report);
void ecology_destroy(Ecology *ecology);

// Any thread. The species' probability before neighbourhoods, on its layer's largest site.
void ecology_suitability(const Ecology *ecology, size_t species, const Spots *spots,
                         float *probabilities);

// Any thread. The field `shade` under the first `layer` layers: 0 in the open, 1 under full cover.
void ecology_shade(const Ecology *ecology, size_t layer, const Spots *spots, float *shade);

// Every field, and every evaluator's result for every species, at one spot in local metres:
// {"fields": {NAME: value}, "species": {NAME: {"probability": p, "steps": [...]}}}. free() it.
char *ecology_explain_json(Ecology *ecology, double x, double y, Report *report);
