// Why a species grew nowhere: its pipeline is run again, and watched.
#include "sim/forest/batch.h"
#include "sim/forest/census.h"

static const double SITES_TO_ASK = 3e5;

typedef struct Suspect {
    const StepConfig *step;
    uint64_t removals; // sites on which it gave 0, whatever the others gave
} Suspect;

typedef struct Inquiry {
    SiteBatch batch;
    ARRAY(Suspect) suspects; // the lethal evaluators, in the order that they run
    size_t next;
    uint64_t open_sites, possible_sites;
    float best_chance;
} Inquiry;

static void count_removals(void *user, const StepConfig *step, const float *results, size_t count) {
    Inquiry *inquiry = user;
    if (step->kind != STEP_EVALUATOR || !step->is_lethal) {
        return;
    }
    if (inquiry->next == inquiry->suspects.count) {
        ARRAY_PUSH(inquiry->suspects, (Suspect){step});
    }
    Suspect *suspect = &inquiry->suspects.items[inquiry->next++];
    for (size_t i = 0; i < count; i++) {
        suspect->removals += inquiry->batch.is_open[i] && !(results[i] > 0);
    }
}

static void ask(Inquiry *inquiry, size_t member) {
    SiteBatch *batch = &inquiry->batch;
    TileSample sample = tile_sample(batch->habitat->layer, SITES_TO_ASK);
    for (size_t at = 0; at < sample.count; at++) {
        batch_load_tile(batch, tile_sample_at(sample, at));
        if (!batch->open_count) {
            continue;
        }
        inquiry->next = 0;
        inquiry->open_sites += batch->open_count;
        const float *chances = batch_evaluate(batch, member, count_removals, inquiry);
        for (size_t i = 0; i < batch->spots.count; i++) {
            inquiry->possible_sites += chances[i] > 0;
            inquiry->best_chance = maxf(inquiry->best_chance, chances[i]);
        }
    }
}

static void blame_evaluator(const Inquiry *inquiry, const char *species, Report *report) {
    const Suspect *worst = &inquiry->suspects.items[0];
    for (size_t i = 1; i < inquiry->suspects.count; i++) {
        if (inquiry->suspects.items[i].removals > worst->removals) {
            worst = &inquiry->suspects.items[i];
        }
    }
    char *step = pipeline_describe_step(inquiry->batch.habitat->pipeline, worst->step);
    bool is_alone = worst->removals == inquiry->open_sites;
    report_warning(report, worst->step->place,
                   "\"%s\" grew nowhere: %s removed it from %.0f%% of the sites%s; `weald explain` "
                   "shows the values at a spot",
                   species, step,
                   floor(100 * (double)worst->removals / (double)inquiry->open_sites),
                   is_alone ? "" : ", and other lethal evaluators from the rest");
    free(step);
}

static void explain_absence(const Habitat *habitat, size_t member, Report *report) {
    const SpeciesConfig *species =
        &habitat->forest->scene->plants.species[habitat->pipeline->members[member]];
    Inquiry inquiry = {0};
    batch_init(&inquiry.batch, habitat, habitat->layer->tile_set.most_sites);
    ask(&inquiry, member);
    if (!inquiry.open_sites) {
        report_warning(report, species->place,
                       "\"%s\" grew nowhere: layer \"%s\" has no site on dry land and clear of "
                       "trunks; check its radii, the terrain and the water",
                       species->name, habitat->layer->config->name);
    } else if (!inquiry.possible_sites && inquiry.suspects.count) {
        blame_evaluator(&inquiry, species->name, report);
    } else {
        report_warning(report, species->place,
                       "\"%s\" grew nowhere: its probability is at most %.2g, and it lost every "
                       "site to other species or to thinning; `weald explain` shows why at a spot",
                       species->name, inquiry.best_chance);
    }
    free(inquiry.suspects.items);
    batch_free(&inquiry.batch);
}

void census_explain_absences(const Habitat *habitat, Report *report) {
    for (size_t member = 0; member < habitat->pipeline->member_count; member++) {
        if (!habitat->forest->species_counts[habitat->pipeline->members[member]]) {
            explain_absence(habitat, member, report);
        }
    }
}
