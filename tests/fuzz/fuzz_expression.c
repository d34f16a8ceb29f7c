// Parses a field's expression, and evaluates it on awkward values.
#include "tests/fuzz/fuzz.h"

#include "sim/land/formula.h"

static const float awkward[] = {0, 1, -1, 0.5F, 1200, 3e38F, -3e38F, NAN};
enum { SPOTS = COUNT_OF(awkward) };

static void sample_awkward(const Field *field, const Spots *spots, float *values) {
    (void)field;
    memcpy(values, spots->x, spots->count * sizeof *values);
}

static void evaluate(const Expression *expression) {
    const Field input = {.sample = sample_awkward};
    const Field **inputs = NEW(const Field *, expression->input_count);
    for (size_t i = 0; i < expression->input_count; i++)
        inputs[i] = &input;
    Field *field = formula_expression(expression, inputs);
    float values[SPOTS];
    field_sample(field, &(Spots){.x = awkward, .y = awkward, .count = SPOTS}, values);
    for (size_t i = 0; i < SPOTS; i++)
        fuzz_require(!isinf(values[i]));
    field_destroy(field);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    Report *report = report_create((Listener){0});
    Arena *arena = arena_create();
    // On the heap and no longer than it must be, so that a read past its end is seen.
    char *text = strndup((const char *)bytes, size);
    Expression expression;
    bool parsed = expression_parse(&expression, text, IN_FILE("fuzz.xml"), arena, report);
    if (parsed)
        evaluate(&expression);
    fuzz_finish(parsed, report);
    free(text);
    arena_destroy(arena);
    return 0;
}
