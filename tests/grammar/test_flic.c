// The examples are those of Le Guernic and Perret's two papers on FLIC.
#include "base/hash.h"
#include "sim/plant/grammar/cluster.h"
#include "sim/plant/grammar/tally.h"
#include "tests/support/growing.h"

#define ENGLISH_RULES                                                                              \
    "terminal t(x), u(x); A(m, n) : m <= 0 -> t(n); A(m, n) : n > 0 -> A(m, n - 1);"               \
    "A(m, n) : n <= 0 -> u(m);"
#define FRENCH_RULES                                                                               \
    "terminal t, u(x), v(x);"                                                                      \
    "A(c, d, x) : c = 0 -> B(d, x); A(c, d, x) : c > 0 -> v(d + c) A(c - 1, d, x);"                \
    "B(d, x) : d = 0 -> t; B(d, x) : d > 0 -> u(x) B(d - 1, x);"

static CacheCounts assert_cache(const char *grammar, bool keeps_trivial, const char *expected) {
    Growing growing = {rewriter_options_default()};
    growing.options.keeps_trivial = keeps_trivial;
    assert_done(growing_start(&growing, grammar));
    assert_string_equal(growing_cache(&growing), expected);
    CacheCounts counts = rewriter_counts(growing.rewriter);
    growing_close(&growing);
    return counts;
}

static void keys_hold_only_what_chose_rules(void **state) {
    (void)state;
    assert_cache(ENGLISH_RULES "axiom A(0, 2);", true, "A(0,#2) -> t(#2)");
    // `m` is in the key through the condition that failed.
    assert_cache(ENGLISH_RULES "axiom A(1, 1);", true, "A(1,0) -> u(1)\nA(1,1) -> u(1)");
    assert_normal_form(ENGLISH_RULES "axiom A(1, 1) A(0, 1) A(2, 1);", 0, "u(1) t(1) u(2)");
}

static void an_entry_serves_calls_that_were_never_rewritten(void **state) {
    (void)state;
    const char *grammar = FRENCH_RULES "axiom A(1, 1, 3) A(1, 1, 5);";
    CacheCounts counts = assert_cache(grammar, true,
                                      "B(0,#2) -> t()\n"
                                      "B(1,#2) -> u(#2) t()\n"
                                      "A(0,1,#3) -> u(#3) t()\n"
                                      "A(1,1,#3) -> v(2) u(#3) t()");
    assert_int_equal(counts.hits, 1);
    assert_normal_form(grammar, 0, "v(2) u(3) t() v(2) u(5) t()");
}

static void entries_hold_expressions_over_wildcards(void **state) {
    (void)state;
    assert_cache("terminal t(x); B(y) -> let z = y * 2 t(sqrt(z) - y);"
                 "A(n, x) -> for i in 1 .. n { B(x + i) }; axiom A(2, 5);",
                 false, "A(2,#2) -> t(sqrt((#2+1)*2)-(#2+1)) t(sqrt((#2+2)*2)-(#2+2))");
    assert_cache("terminal t(x); B -> t(rand(0, 1)); A -> B; axiom A A;", false,
                 "A() -> t(rand(0,1))");
}

static void trivial_and_marked_modules_stay_out(void **state) {
    (void)state;
    assert_cache(FRENCH_RULES "axiom B(1, 3);", false, "B(1,#2) -> u(#2) t()");
    assert_cache(FRENCH_RULES "nocache B; axiom A(0, 1, 3);", true, "A(0,1,#3) -> u(#3) t()");
}

static void a_general_key_replaces_a_specific_one(void **state) {
    (void)state;
    // The first call fails on both arguments, and the second shows that `b` alone is enough.
    CacheCounts counts = assert_cache("terminal t, u; A(a, b) : a + b > 0 && b > 0 -> t;"
                                      "A(a, b) -> u; axiom A(-5, 0) A(5, 0) A(-5, 0);",
                                      true, "A(#1,0) -> u()");
    assert_int_equal(counts.subsumed, 1);
    assert_int_equal(counts.hits, 1);
}

static void the_least_recently_used_entry_is_evicted(void **state) {
    (void)state;
    const char *grammar = "terminal t; A(n) -> if n { t };"
                          "axiom for i in 2 .. 1000 { A(i) A(1) };";
    Growing growing = {rewriter_options_default()};
    growing.options.cache_bytes = 2000;
    assert_done(growing_start(&growing, grammar));
    CacheCounts counts = rewriter_counts(growing.rewriter);
    assert_in_range(counts.entries, 2, 2000 / sizeof(CacheEntry));
    assert_int_equal(counts.entries + counts.evicted, 1000);
    assert_int_equal(counts.hits, 998);
    growing_close(&growing);
}

static void random_structure_keeps_the_cache_small(void **state) {
    (void)state;
    Growing growing = {0};
    assert_done(growing_start(&growing,
                              "A(n) : n == 0 -> sphere(1);"
                              "A(n) weight 3 -> A(n - 1) A(n - 1);"
                              "A(n) weight 1 -> A(n - 1) A(n - 1) A(n - 1); axiom A(30);"));
    assert_true(growing.plant->root->shapes > 0x1p30);
    assert_true(rewriter_counts(growing.rewriter).entries <= 30 * 256);
    growing_close(&growing);
}

typedef struct Author {
    Text text;
    uint64_t chance;
} Author;

enum { MODULES = 4 };

static int pick(Author *author, int count) {
    return (int)(hash_next(&author->chance) * (float)count);
}

// Small whole numbers, so that keys often agree in part.
static void write_expression(Author *author, int depth) {
    static const char *const leaves[] = {"a", "b", "c", "a", "b", "k", "0", "1", "2", "lean"};
    static const char *const signs[] = {"+", "-", "*", ">", "==", "&&", "||", "&&", "||", ">"};
    int kind = depth ? pick(author, 40) : 39;
    if (kind >= 20) {
        text_append(&author->text, "%s", leaves[pick(author, COUNT_OF(leaves))]);
    } else if (kind == 19) {
        text_append(&author->text, pick(author, 4) ? "randint(0, 1)" : "(1 / (a - 2))");
    } else {
        text_append(&author->text, kind == 18 ? "!(" : "(");
        write_expression(author, depth - 1);
        text_append(&author->text, " %s ", signs[pick(author, COUNT_OF(signs))]);
        write_expression(author, depth - 1);
        text_append(&author->text, ")");
    }
}

// `format` has a ? for each expression and a @ for each term.
static void write_term(Author *author, int depth);
static void write_form(Author *author, const char *format, int depth) {
    for (; *format; format++)
        if (*format == '?')
            write_expression(author, 2);
        else if (*format == '@')
            write_term(author, depth - 1);
        else if (*format == '$')
            text_append(&author->text, "M%d", pick(author, MODULES));
        else
            text_append_bytes(&author->text, format, 1);
}

static void write_term(Author *author, int depth) {
    static const char *const forms[] = {"t(?) ",
                                        "$(n - 1, ?, ?, ?) ",
                                        "$(n - 1, b, a, c) ",
                                        "let k = ? ",
                                        "t(c) ",
                                        "$(n - 1, a, b, c + 1) ",
                                        "ref(m) ",
                                        "t(rand(0, 1)) ",
                                        "[ @ ] ",
                                        "if ? { @ } else { @ } ",
                                        "for k in 0 .. min(?, 1) { @ } "};
    for (int count = 1 + pick(author, 3); count--;)
        write_form(author, forms[pick(author, COUNT_OF(forms) - (depth ? 0 : 3))], depth);
}

static char *write_grammar(uint64_t seed) {
    Author author = {.chance = seed};
    text_append(&author.text, "terminal t(x); const k = 1; const lean = randint(0, 1);\n");
    for (int module = 0; module < MODULES; module++) {
        text_append(&author.text, "M%d(n, a, b, c) : n <= 0 -> t(b);\n", module);
        for (int rule = pick(&author, 3); rule >= 0; rule--) {
            text_append(&author.text, "M%d(n, a, b, c) ", module);
            write_form(&author, rule ? ": ? " : "", 0);
            write_form(&author, pick(&author, 8) ? "-> @;\n" : "weight 1 + abs(?) -> @;\n", 2);
        }
        if (!pick(&author, 4))
            text_append(&author.text, "variants M%d %d;\n", module, 1 + pick(&author, 3));
    }
    write_form(&author,
               "axiom for i in 0 .. 5 { $(3, i % 2, i % 3, randint(0, 1)) "
               "[ -m-> $(1, i, 0, 1) t(i) ] };",
               0);
    return author.text.chars;
}

// The normal form, or the message that refuses it. free() it.
static char *outcome(Growing *growing, uint64_t seed) {
    growing->seed = seed;
    bool ok = growing_derive(growing) && growing_normal_form(growing);
    char *text = text_format("%s", ok ? growing->text : report_message(test_report()));
    report_forget_failure(test_report());
    if (ok) {
        double *counts = NEW(double, growing->grammar->symbol_count), printed = 0;
        assert_done(tally_terminals(growing->rewriter, growing->plant, counts, test_report()));
        for (const char *at = text; *at; at++)
            printed += *at == 't';
        assert_near(counts[0], printed, 0);
        free(counts);
    }
    return text;
}

static void the_cache_never_changes_a_normal_form(void **state) {
    (void)state;
    enum { GRAMMARS = 300, PLANTS = 3 };
    CacheCounts total = {0};
    int refused = 0;
    for (uint64_t seed = 0; seed < GRAMMARS; seed++) {
        char *grammar = write_grammar(hash_mix(seed));
        Growing plain = {rewriter_options_default()}, cached = plain;
        plain.options.uses_cache = false;
        cached.options.keeps_trivial = seed % 2;
        if (seed % 3 == 0)
            cached.options.cache_bytes = 3000;
        assert_done(growing_open(&plain, grammar) && growing_open(&cached, grammar));
        for (uint64_t plant = 0; plant < PLANTS; plant++) {
            char *expected = outcome(&plain, plant), *found = outcome(&cached, plant);
            if (!text_equal(expected, found))
                fail_msg("the cache changes plant %d of\n%s", (int)plant, grammar);
            refused += strstr(expected, "error") != NULL;
            free(expected);
            free(found);
        }
        CacheCounts counts = rewriter_counts(cached.rewriter);
        total.hits += counts.hits;
        total.evicted += counts.evicted;
        total.subsumed += counts.subsumed;
        growing_close(&plain);
        growing_close(&cached);
        free(grammar);
    }
    assert_in_range(refused, 1, GRAMMARS * PLANTS / 4);
    assert_true(total.hits > 10 * GRAMMARS && total.evicted > GRAMMARS && total.subsumed > 0);
}

// The first argument of each of `count` variants, sorted.
static void cluster(const char *grammar, double *firsts, int count) {
    Growing growing = {0};
    uint64_t seeds[8] = {0};
    assert_done(
        growing_open(&growing, grammar) &&
        cluster_requests(growing.rewriter, growing.grammar, 3, 0, seeds, count, test_report()));
    for (int i = 0; i < count; i++) {
        growing.seed = seeds[i];
        assert_done(growing_derive(&growing));
        double first = growing.plant->graph.values.items[0];
        int at = i;
        for (; at && firsts[at - 1] > first; at--)
            firsts[at] = firsts[at - 1];
        firsts[at] = first;
    }
    growing_close(&growing);
}

static void variants_cover_each_key_and_spread_over_what_shapes(void **state) {
    (void)state;
    double firsts[4];
    cluster("A(n, x, y, z) -> for i in 1 .. n { translate(x, y, z) sphere(1) };"
            "axiom A(pow(10, randint(0, 3)), rand(0, 1), rand(0, 1), rand(0, 1));",
            firsts, 4);
    for (int i = 0; i < 4; i++)
        assert_near(firsts[i], pow(10, i), 0);
    cluster("A(n) : n == 0 -> sphere(1); A(n) : n == 1 -> leaf(1); A(n) -> cone(1, 1);"
            "axiom A(randint(0, 3));",
            firsts, 4);
    for (int i = 0; i < 4; i++)
        assert_near(firsts[i], i, 0);
    // The best four points for a uniform number are the middles of its quarters.
    cluster("A(x, a, b, c) -> sphere(x); axiom A(rand(0, 1), rand(0, 9), rand(0, 9), rand(0, 9));",
            firsts, 4);
    for (int i = 0; i < 4; i++)
        assert_near(firsts[i], (i + 0.5) / 4, 0.11);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_hold_only_what_chose_rules),
        cmocka_unit_test(an_entry_serves_calls_that_were_never_rewritten),
        cmocka_unit_test(entries_hold_expressions_over_wildcards),
        cmocka_unit_test(trivial_and_marked_modules_stay_out),
        cmocka_unit_test(a_general_key_replaces_a_specific_one),
        cmocka_unit_test(the_least_recently_used_entry_is_evicted),
        cmocka_unit_test(random_structure_keeps_the_cache_small),
        cmocka_unit_test(the_cache_never_changes_a_normal_form),
        cmocka_unit_test(variants_cover_each_key_and_spread_over_what_shapes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
