#include "sim/fit/curves.h"

#include "sim/evaluators/pipeline.h"

// To the three decimals that are written, so that the accuracy reported is that of the file.
static float level_of(double score) {
    return maxf(PIPELINE_FLOOR, (float)(round(1000 * exp(score)) / 1000));
}

static double highest(const double *scores, int count) {
    double best = -INFINITY;
    for (int k = 0; k < count; k++)
        best = fmax(best, scores[k]);
    return best;
}

Curves *curves_from_model(const Logit *model) {
    int species = model->samples->species_count;
    Curves *curves = NEW(Curves, 1);
    curves->samples = model->samples;
    curves->count = model->term_count;
    // What the floor cuts off a rare species' constant is shared among its curves.
    double cut_off[MAX_OBSERVED_SPECIES] = {0}, commonest = highest(model->weights, species);
    for (int k = 0; k < species; k++) {
        curves->abundance[k] = level_of(model->weights[k] - commonest);
        cut_off[k] = model->weights[k] - commonest - log((double)curves->abundance[k]);
    }
    for (int t = 0; t < model->term_count; t++) {
        Response *response = &curves->responses[t];
        response->term = model->terms[t];
        int knots = response->term.knot_count;
        for (int knot = 0; knot < knots; knot++) {
            int source = response->term.first->is_cyclic ? knot % (knots - 1) : knot;
            double scores[MAX_OBSERVED_SPECIES] = {0};
            for (int k = 0; k < species; k++)
                scores[k] = model->weights[(model->first_weight[t] + source) * species + k] +
                            cut_off[k] / model->term_count;
            for (int k = 0; k < species; k++)
                response->levels[k][knot] = level_of(scores[k] - highest(scores, species));
        }
    }
    return curves;
}

int curves_best_species(const Curves *curves, uint32_t row) {
    int species = curves->samples->species_count, best = 0;
    double products[MAX_OBSERVED_SPECIES] = {0};
    for (int k = 0; k < species; k++)
        products[k] = curves->abundance[k];
    for (const Response *next = curves->responses; next < curves->responses + curves->count;
         next++) {
        float place = term_place(&next->term, row);
        if (isnan(place))
            continue;
        int knot = mini((int)place, next->term.knot_count - 2);
        for (int k = 0; k < species; k++)
            products[k] *= lerpf(next->levels[k][knot], next->levels[k][knot + 1], place - knot);
    }
    for (int k = 1; k < species; k++)
        if (products[k] > products[best])
            best = k;
    return best;
}
