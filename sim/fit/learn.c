#include "sim/fit/learn.h"

#include "base/parallel.h"

#include <string.h>

enum { MOST_MISSES = 8, MOST_SCREENED_ROWS = 12000, BINS = 8, GROUPS = 23, LOOSENING = 4 };

// A further term has to spare this share of the surprise at the blocks kept for checking.
#define WORTHWHILE 0.0015

typedef struct Candidate {
    Term term;
    double promise;
    bool is_spent;
} Candidate;

typedef struct Learner {
    const Samples *samples;
    Rows all, training, checking, screened;
    Logit *model;
    double surprise; // at the checking rows
    ARRAY(Candidate) candidates;
    float *chances; // at the screened rows
} Learner;

static void split_rows(Learner *learner, int half) {
    const Samples *samples = learner->samples;
    for (uint32_t row = 0; row < samples->count; row++) {
        if (half != EVERY_BLOCK && learn_half_of(samples, row) != half)
            continue;
        ARRAY_PUSH(learner->all, row);
        if (samples->blocks[row] / 2 % 3 == 0)
            ARRAY_PUSH(learner->checking, row);
        else
            ARRAY_PUSH(learner->training, row);
    }
    size_t stride = learner->training.count / MOST_SCREENED_ROWS + 1;
    for (size_t i = 0; i < learner->training.count; i += stride)
        ARRAY_PUSH(learner->screened, learner->training.items[i]);
}

// Trains the rival, and keeps it if it does better by `margin` at the checking rows.
static bool challenge(Learner *learner, Logit *rival, double margin) {
    logit_train(rival, &learner->training);
    double surprise = logit_predict(rival, &learner->checking, NULL);
    bool wins = surprise < learner->surprise * (1 - margin);
    logit_destroy(wins ? learner->model : rival);
    if (wins) {
        learner->model = rival;
        learner->surprise = surprise;
    }
    return wins;
}

// Tries ever looser curves, for as long as that clearly helps.
static void loosen(Learner *learner, double stiffness) {
    for (bool helps = true; helps && stiffness > 0.1;) {
        Logit *rival = logit_copy(learner->model);
        rival->stiffness = stiffness;
        helps = challenge(learner, rival, 2 * WORTHWHILE);
        stiffness /= LOOSENING;
    }
}

typedef struct Spread {
    double mean, deviation;
} Spread;

static Spread spread_of(const Term *term, const Rows *rows) {
    double sum = 0, squares = 0, count = 0;
    for (size_t i = 0; i < rows->count; i++) {
        double value = term_value(term, rows->items[i]);
        if (isfinite(value)) {
            sum += value;
            squares += value * value;
            count++;
        }
    }
    double mean = sum / fmax(count, 1);
    return (Spread){mean, sqrt(fmax(0, squares / fmax(count, 1) - mean * mean))};
}

static bool can_blend(const Column *column) {
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";
    const char *name = column->name; // it has to stand in an expression
    return !column->is_class && !column->is_cyclic && !name[strspn(name, letters)] &&
           !strchr("0123456789", *name);
}

// Two fields are blended in about equal parts, with a weight of two digits.
static void list_candidates(Learner *learner) {
    const Column *columns = learner->samples->columns;
    double deviations[COUNT_OF(learner->samples->columns)];
    for (int a = 0; a < learner->samples->column_count; a++) {
        deviations[a] = spread_of(&(Term){&columns[a]}, &learner->screened).deviation;
        if (columns[a].definition)
            ARRAY_PUSH(learner->candidates, (Candidate){{&columns[a]}});
        for (int b = 0; b < a && can_blend(&columns[a]) && deviations[a] > 1e-6; b++) {
            if (!can_blend(&columns[b]) || deviations[b] <= 1e-6)
                continue;
            double ratio = deviations[b] / deviations[a], digit = pow(10, floor(log10(ratio)) - 1);
            float weight = (float)(round(ratio / digit) * digit);
            ARRAY_PUSH(learner->candidates, (Candidate){{&columns[b], &columns[a], weight}});
            ARRAY_PUSH(learner->candidates, (Candidate){{&columns[b], &columns[a], -weight}});
        }
    }
}

// How well the model's errors in bins of the term agree between groups of blocks: far cheaper than
// training on it. Errors that one place has alone would not carry over to new land.
static double promise_of(const Learner *learner, const Term *term) {
    const Samples *samples = learner->samples;
    const Rows *rows = &learner->screened;
    int species = samples->species_count;
    Spread spread = spread_of(term, rows);
    float expected[BINS][MAX_OBSERVED_SPECIES] = {{0}};
    float errors[BINS][GROUPS][MAX_OBSERVED_SPECIES] = {{{0}}};
    float per_bin = (float)(BINS / (4 * spread.deviation + 1e-30));
    for (size_t i = 0; i < rows->count; i++) {
        uint32_t row = rows->items[i];
        float place = (term_value(term, row) - (float)spread.mean) * per_bin;
        if (isnan(place))
            continue;
        int bin = (int)clampf(place + BINS / 2.0F, 0, BINS - 1);
        float *error = errors[bin][samples->blocks[row] % GROUPS];
        error[samples->species[row]]++;
        for (int k = 0; k < species; k++) {
            expected[bin][k] += learner->chances[i * species + k];
            error[k] -= learner->chances[i * species + k];
        }
    }
    double promise = 0;
    for (int bin = 0; bin < BINS; bin++)
        for (int k = 0; k < species; k++) {
            double sum = 0, squares = 0;
            for (int group = 0; group < GROUPS; group++) {
                sum += errors[bin][group][k];
                squares += errors[bin][group][k] * errors[bin][group][k];
            }
            promise += (sum * sum - squares) / (expected[bin][k] + 10);
        }
    return promise;
}

static void screen(void *user, size_t begin, size_t end, int worker) {
    (void)worker;
    const Learner *learner = user;
    for (Candidate *next = learner->candidates.items + begin; begin++ < end; next++)
        next->promise = next->is_spent ? 0 : promise_of(learner, &next->term);
}

static Candidate *most_promising(const Learner *learner) {
    Candidate *best = NULL;
    for (size_t i = 0; i < learner->candidates.count; i++) {
        Candidate *next = &learner->candidates.items[i];
        if (!next->is_spent && (!best || next->promise > best->promise))
            best = next;
    }
    return best;
}

// Gives the share of its work that it reported.
static double add_extras(Learner *learner, int extras, Report *report) {
    list_candidates(learner);
    learner->chances = NEW(float, learner->screened.count * learner->samples->species_count);
    int added = 0;
    for (int misses = 0; added < extras && misses < MOST_MISSES;) {
        if (!misses) {
            logit_predict(learner->model, &learner->screened, learner->chances);
            parallel_for(learner->candidates.count, 16, screen, learner);
        }
        Candidate *best = most_promising(learner);
        if (!best)
            break;
        best->is_spent = true;
        term_place_knots(&best->term, &learner->all);
        Logit *rival = logit_copy(learner->model);
        logit_add_term(rival, &best->term);
        misses = challenge(learner, rival, WORTHWHILE) ? 0 : misses + 1;
        if (!misses) {
            added++;
            report_advance(report, 1.0 / (extras + 1));
        }
    }
    free(learner->chances);
    free(learner->candidates.items);
    return (double)added / (extras + 1);
}

Logit *learn_model(const Samples *samples, int half, int extras, Report *report) {
    Learner learner = {samples, .model = logit_create(samples), .surprise = INFINITY};
    split_rows(&learner, half);
    for (int i = 0; i < samples->column_count; i++) {
        Term term = {&samples->columns[i]};
        if (!term.first->definition) {
            term_place_knots(&term, &learner.all);
            logit_add_term(learner.model, &term);
        }
    }
    loosen(&learner, 0.1 * (double)learner.training.count + 1);
    double reported = add_extras(&learner, extras, report);
    loosen(&learner, learner.model->stiffness / LOOSENING);
    logit_train(learner.model, &learner.all);
    report_advance(report, 1 - reported);
    free(learner.all.items);
    free(learner.training.items);
    free(learner.checking.items);
    free(learner.screened.items);
    return learner.model;
}
