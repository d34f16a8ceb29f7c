#include "base/file.h"
#include "base/hash.h"
#include "tests/support/growing.h"

// `x` is a parameter with the value 3, so that both folded and computed expressions are tried.
static void assert_value(const char *expression, const char *expected) {
    char *grammar = text_format("terminal t(v); const a = [1, 4, [7, 8]]; const ramp = [0, 10, 30];"
                                "A(x) -> t(%s); axiom A(3);",
                                expression);
    char *terminal = text_format("t(%s)", expected);
    assert_normal_form(grammar, 0, terminal);
    free(grammar);
    free(terminal);
}

static void operators_bind_as_in_arithmetic(void **state) {
    (void)state;
    assert_value("1 + 2 * x - 4 / 8", "6.5");
    assert_value("10 - x - 2", "5");
    assert_value("-x ^ 2", "-9");
    assert_value("2 ^ x ^ 2", "512");
    assert_value("2 ^ -1 * x", "1.5");
    assert_value("-7 % x", "2");
    assert_value("-0 * x", "0");
    assert_value("x > 2 && x != 4 || false", "1");
    assert_value("not x = 3 or x <= 2", "0");
    assert_value("x < 2 ? 1 : x < 4 ? 2 : 3", "2");
    assert_value(".5e1 + 5e-1 + 1.", "6.5");
}

static void functions_take_degrees_arrays_and_colours(void **state) {
    (void)state;
    assert_value("sin(10 * x) + cos(60) + tan(45)", "2");
    assert_value("asin(1) + acos(0.5) + atan(1) + atan2(x, -x)", "330");
    assert_value("sqrt(pow(x, 2) + 16) + log(exp(2)) + abs(-1)", "8");
    assert_value("floor(2.7) + ceil(2.2) + round(2.5) + min(x, 1) + max(x, 1)", "12");
    assert_value("clamp(x, 0, 2) + mix(10, 20, 0.25) + smoothstep(2, 4, x)", "15");
    assert_value("a[x - 2] + a[2][1] + len(a)", "15");
    assert_value("curve(ramp, 0.75) + curve(ramp, x) + curve(ramp, -1)", "50");
    assert_value("rgb(0.1, 0.25, 0.5) * x", "rgb(0.3,0.75,1)");
    assert_value("mix(\"#000000\", \"#FF00ff\", 0.5)", "rgb(0.5,0,0.5)");
    assert_value("\"#808080\"", "rgb(0.21586,0.21586,0.21586)");
    assert_value("age + pi", "4.14159265");
}

static void terms_loop_choose_and_name(void **state) {
    (void)state;
    assert_normal_form("terminal t(x), u;\n"
                       "A(n) -> for i in 1..n { let k = i * i, m = k + 1\n"
                       "  if i == 1 { u } else if i == 2 { [ t(k) ] } else { t(m) } }\n"
                       "  for i in 1 .. 0 { u } B; # a comment\n"
                       "B -> ; axiom A(3);",
                       0, "u() [ t(4) ] t(10)");
    assert_normal_form("A(δ) -> let δ = δ + 1 [ moveZ(δ) ] moveZ(δ); axiom A(1);", 0,
                       "[ moveZ(2) ] moveZ(2)");
}

static void every_kind_of_space_is_a_blank(void **state) {
    (void)state;
    assert_normal_form("\u00a0A(\u00e0) -> moveZ(\u00e0\u00a0); axiom\u00a0A(1)\u00a0A(2);", 0,
                       "moveZ(1) moveZ(2)");
    assert_normal_form("const\u202fa\u200b = 1;\f\ufeffaxiom\u3000moveZ(a\u2009);", 0, "moveZ(1)");
}

static void own_names_hide_built_in_ones(void **state) {
    (void)state;
    assert_normal_form("stem(age) -> moveZ(age); terminal leaf; axiom stem(7) leaf;", 0,
                       "moveZ(7) leaf()");
}

static double *drawn_numbers(const char *grammar, uint64_t seed, size_t count) {
    Growing growing = {.seed = seed};
    assert_done(growing_start(&growing, grammar) && growing_normal_form(&growing));
    double *numbers = NEW(double, count);
    char *at = growing.text;
    for (size_t i = 0; i < count; i++)
        numbers[i] = strtod(strchr(at, '(') + 1, &at);
    assert_string_equal(at, ")");
    growing_close(&growing);
    return numbers;
}

static void assert_moments(const char *rules, double mean, double variance) {
    enum { DRAWS = 20000 };
    char *grammar =
        text_format("terminal t(x); %s All -> for i in 1 .. %d { One }; axiom All;", rules, DRAWS);
    double *numbers = drawn_numbers(grammar, 5, DRAWS), sum = 0, squares = 0;
    for (size_t i = 0; i < DRAWS; i++) {
        sum += numbers[i];
        squares += (numbers[i] - mean) * (numbers[i] - mean);
    }
    assert_near(sum / DRAWS, mean, 4 * sqrt(variance / DRAWS));
    assert_near(squares / DRAWS, variance, 0.05 * variance);
    free(numbers);
    free(grammar);
}

static void chance_follows_its_distribution(void **state) {
    (void)state;
    assert_moments("One -> t(rand(2, 8));", 5, 3);
    assert_moments("One -> t(randint(1, 6));", 3.5, 35.0 / 12);
    assert_moments("One -> t(gauss(3, 2));", 3, 4);
    // The chances are 1/8, 3/8 and 4/8; the other rules have none.
    assert_moments("One weight 1 -> t(0); One : false weight 9 -> t(50); One weight 3 -> t(1);"
                   "One weight 0 -> t(60); One -> t(70); One weight 4 -> t(2);",
                   11.0 / 8, 19.0 / 8 - 121.0 / 64);
}

static size_t count_distinct(const char *grammar, size_t count) {
    double *numbers = drawn_numbers(grammar, 1, count);
    size_t distinct = 0;
    for (size_t i = 0; i < count; i++) {
        size_t first = 0;
        while (numbers[first] != numbers[i])
            first++;
        distinct += first == i;
    }
    free(numbers);
    return distinct;
}

static void siblings_and_chains_differ(void **state) {
    (void)state;
#define ONE "terminal t(x); One -> t(rand(0, 1)); "
    assert_int_equal(count_distinct(ONE "A -> for i in 1..999 { One }; axiom A;", 999), 999);
    assert_int_equal(count_distinct(ONE "A(n) -> if n { One A(n-1) }; axiom A(250);", 250), 250);
    assert_int_equal(
        count_distinct(ONE "variants One 6; A -> for i in 1..99 { One }; axiom A;", 99), 6);
    assert_int_equal(count_distinct("terminal t(x); const c = rand(0, 1);"
                                    "A -> t(c); axiom A A t(c);",
                                    3),
                     1);
    double *first = drawn_numbers(ONE "axiom One;", 1, 1);
    double *second = drawn_numbers(ONE "axiom One;", 2, 1);
    assert_true(*first != *second);
    free(first);
    free(second);
}

static void mistakes_are_named_with_their_line(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"A -> moveZ(1);", "no axiom"},
        {"axiom A;\nA -> cylindre(1, 1);", "test.fl:2: error: no rule matches \"cylindre\""},
        {"axiom A;\nA -> cylindre(1, 1);", "did you mean \"cylinder\""},
        {"\naxiom Trea; Tree -> ;", "test.fl:2: error: no rule matches \"Trea\""},
        {"A(n) : n > 0 ->\nA(n - 1);\naxiom A(2);", "test.fl:2: error: no rule matches A(0)"},
        {"A(n) -> ;\naxiom A(1, 2);", "test.fl:2: error: wrong number of arguments to \"A\""},
        {"A(n) -> ;\nA(n, m) -> ; axiom A(1);", "test.fl:2: error: \"A\" has 2 parameters"},
        {"axiom cylinder(1);", "write cylinder(length, width)"},
        {"axiom moveZ(0,5);", "wrong number of arguments to \"moveZ\""},
        {"A(length) -> moveZ(lenght); axiom A(1);", "\"length\""},
        {"axiom moveZ(sqr(2));", "\"sqrt\""},
        {"axiom moveZ(min(2));", "give it 2"},
        {"A -> moveZ(1)\nB -> ; axiom A;", "test.fl:2: error: \"->\" is out of place"},
        {"A ->\n[ moveZ(1); axiom A;", "test.fl:2: error: this \"[\" is never closed"},
        {"A -> moveZ(1) ]; axiom A;", "\"]\" is out of place"},
        {"axiom moveZ(1)", "ends too soon"},
        {"axiom moveZ(1e999);", "out of range"},
        {"axiom moveZ(1) $;", "\"$\""},
        {"\naxiom moveZ(\u22121);", "test.fl:2: error: \u2212 is a typographic sign"},
        {"axiom color(\u201c#808080\u201d);", "type a plain \""},
        {"const a = 1; note\naxiom ;", "test.fl:1: error: \"note\" is no keyword"},
        {"materail m();", "\"materail\" is no keyword"},
        {"A(n) : 0 < n < 2 -> ; axiom A(1);", "do not chain"},
        {"A(n, n) -> ; axiom A(1, 1);", "two parameters"},
        {"const c = 1; const c = 2;", "defined twice"},
        {"const c = [age];", "cannot vary"},
        {"axiom ;\naxiom ;", "a second axiom"},
        {"terminal t; t -> ; axiom t;", "declared a terminal"},
        {"nocache Twgi; Twig -> ; axiom Twig;", "\"Twig\""},
        {"A -> B -m-> B; B -> ; axiom A;", "stores no edges"},
        {"A(n) ->\nsphere(1 / n); axiom A(0);", "test.fl:2: error: an argument in \"A\""},
        {"const a = [1]; A(n) : a[n] -> ; axiom A(1);", "a condition in \"A\""},
        {"axiom leaf(1, 2);", "wrong second argument"},
        {"axiom color(\"red\");", "not a colour"},
        {"axiom use(1) sphere(1);", "no material"},
        {"axiom moveZ(1e9) sphere(1);", "10,000 km"},
        {"material m(shape = oka);", "\"oak\""},
        {"material m(fold = 10);", "give \"m\" a shape"},
        {"material m(shape = oak, bark = oak);", "not for leaves"},
        {"material m(shape = oak, cross = 9);", "from 1 to 4"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_grammar_refused(cases[i][0], 0, cases[i][1]);
}

static void endless_and_exploding_rules_are_refused(void **state) {
    (void)state;
    assert_grammar_refused("axiom A;\nA -> A;", 0, "test.fl:2: error: the rules never end");
    assert_grammar_refused("A(n) -> sphere(1) A(n + 1) A(n + 1); axiom A(0);", 0, "never end");
    assert_grammar_refused("A -> ref(m); axiom a:A -m-> a;", 0, "never end");
    assert_grammar_refused("A(n) : n > 0 -> A(n-1) A(n-1); A(n) -> sphere(1); axiom A(99);", 0,
                           "explodes at A(44)");
    assert_grammar_refused("A(n, x) : n > 0 && x > 0 -> A(n-1, 2*x) A(n-1, 2*x + 1);"
                           "A(n, x) -> ; axiom A(40, 1);",
                           0, "explodes at \"A\"");
    assert_grammar_refused("A -> for i in 1e17 .. 1e18 { }; axiom A;", 0, "explodes at \"A\"");
    assert_grammar_refused("A(n) : n > 0 -> A(n-1) level A(n-1); A(n) -> sphere(1); axiom A(35);",
                           0, "explodes at \"A\"");
    assert_grammar_refused("axiom A;\nA ==> A A;", 99, "test.fl:2: error: the plant explodes");
}

static void a_graph_of_few_nodes_and_endless_edges_is_refused(void **state) {
    (void)state;
    const char *grammars[] = {"axiom a:sphere(1) for i in 1 .. 1e8 { a };",
                              "axiom for i in 1 .. 4e7 { [ [ ] ] };"};
    for (size_t i = 0; i < COUNT_OF(grammars); i++) {
        Growing growing = {rewriter_options_default()};
        assert_refused(growing_start(&growing, grammars[i]), "8000000 edges");
        growing_close(&growing);
    }
}

static void deep_nesting_is_refused(void **state) {
    (void)state;
    static const char *const cases[][2] = {{"axiom ", "["},
                                           {"const c = ", "("},
                                           {"const c = ", "-"},
                                           {"const c = ", "["},
                                           {"const c = ", "age+"},
                                           {"const c = ", "1?1:"},
                                           {"axiom ", "if 1 {} else "}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Text text = {0};
        text_append(&text, "%s", cases[i][0]);
        for (int k = 0; k < 50000; k++)
            text_append(&text, "%s", cases[i][1]);
        assert_grammar_refused(text.chars, 0, "split it");
        free(text.chars);
    }
}

static void the_deepest_allowed_plant_is_drawn(void **state) {
    (void)state;
    Growing growing = {0};
    assert_done(growing_start(&growing, "A(n) -> if n { [ leaf(1) leaf(1) ] moveZ(1) A(n - 1) };"
                                        "axiom A(3990);"));
    assert_near(growing_model(&growing, true)->height, 3990, 0.01);
    assert_non_null(growing_normal_form(&growing));
    growing_close(&growing);
}

// Swaps words of the shipped examples about. Whatever comes of it is a plant or a message.
static void damaged_examples_never_crash(void **state) {
    (void)state;
    static const char *const names[] = {"bush", "greenlab", "inflorescence", "rewriting",
                                        "sierpinski"};
    uint64_t chance = 11;
    int grown = 0;
    for (int round = 0; round < 1500; round++) {
        char *name = text_format("scenes/plants/%s.fl", names[round % COUNT_OF(names)]);
        Text text = {0};
        assert_done(file_read(source_path(name), 1 << 16, &text, NOWHERE, test_report()));
        size_t size = 1 + (size_t)(6 * hash_next(&chance));
        size_t to = (size_t)((float)(text.length - size) * hash_next(&chance));
        size_t from = (size_t)((float)(text.length - size) * hash_next(&chance));
        memmove(text.chars + to, text.chars + from, size);
        Growing growing = {{true, .cache_bytes = 1 << 14, .operations = 100000}, .steps = 2};
        bool ok = growing_start(&growing, text.chars) && growing_cache(&growing) &&
                  (round % 4 || growing_model(&growing, true));
        assert_int_equal(report_failure(test_report()), ok ? FAILURE_NONE : FAILURE_INPUT);
        report_forget_failure(test_report());
        grown += ok;
        growing_close(&growing);
        free(text.chars);
        free(name);
    }
    assert_in_range(grown, 100, 1400);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operators_bind_as_in_arithmetic),
        cmocka_unit_test(functions_take_degrees_arrays_and_colours),
        cmocka_unit_test(terms_loop_choose_and_name),
        cmocka_unit_test(every_kind_of_space_is_a_blank),
        cmocka_unit_test(own_names_hide_built_in_ones),
        cmocka_unit_test(chance_follows_its_distribution),
        cmocka_unit_test(siblings_and_chains_differ),
        cmocka_unit_test(mistakes_are_named_with_their_line),
        cmocka_unit_test(endless_and_exploding_rules_are_refused),
        cmocka_unit_test(a_graph_of_few_nodes_and_endless_edges_is_refused),
        cmocka_unit_test(deep_nesting_is_refused),
        cmocka_unit_test(the_deepest_allowed_plant_is_drawn),
        cmocka_unit_test(damaged_examples_never_crash),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
