#include "sim/plant/grown.h"

#include "sim/plant/geometry/builder.h"
#include "sim/plant/grammar/cluster.h"

struct Grown {
    Stock *stock;
    const Model **models;
};

static const Model *grow_one(Grown *grown, const Grammar *grammar, Rewriter *rewriter,
                             uint64_t seed, double age, int steps, Report *report) {
    Derivation *plant = rewriter_grow(rewriter, seed, age, steps, report);
    if (!plant || !rewriter_derive(rewriter, plant, report))
        return NULL;
    const Model *model = builder_build(grown->stock, rewriter, plant, true, report);
    rewriter_release(rewriter, plant);
    if (!model || model->root->triangle_count > 0)
        return model;
    report_bad_input(report, grammar_place(grammar, grammar->axiom->line),
                     "the plant draws nothing at age %g; give it %s", age,
                     grammar->growth_rules ? "more \"steps\"" : "a cylinder, leaf or sphere");
    return NULL;
}

Grown *grown_create(const GrowOptions *options, Report *report) {
    Grammar *grammar = grammar_load(options->path, options->axiom, options->named_at, report);
    if (!grammar)
        return NULL;
    int steps = options->steps < 0 ? grammar->steps : options->steps;
    int variants = options->variants, count = variants * options->ages;
    RewriterOptions rewriting = rewriter_options_default();
    Rewriter *rewriter = rewriter_create(grammar, &rewriting);
    Grown *grown = NEW(Grown, 1);
    *grown =
        (Grown){stock_create(grammar->surfaces, grammar->surface_count), NEW(const Model *, count)};

    uint64_t *seeds = NEW(uint64_t, variants);
    bool ok = cluster_requests(rewriter, grammar, options->seed, steps, seeds, variants, report);
    for (int i = 0; ok && i < count; i++) {
        int form = i / variants;
        double age = options->ages > 1 ? (double)form / (options->ages - 1) : 1;
        grown->models[i] =
            grow_one(grown, grammar, rewriter, seeds[i % variants], age, steps, report);
        ok = grown->models[i];
    }
    free(seeds);
    rewriter_destroy(rewriter);
    grammar_destroy(grammar);
    if (!ok)
        grown_destroy(grown);
    return ok ? grown : NULL;
}

void grown_destroy(Grown *grown) {
    if (!grown)
        return;
    stock_destroy(grown->stock);
    free(grown->models);
    free(grown);
}

const Model *grown_model(const Grown *grown, size_t index) {
    return grown->models[index];
}
