#include "sim/land/field.h"

void field_sample(const Field *field, const Spots *spots, float *values) {
    for (size_t first = 0; first < spots->count; first += SPOT_BATCH) {
        Spots batch = spots_batch(spots, first);
        field->sample(field, &batch, values + first);
    }
    if (field->fills_gaps)
        for (size_t i = 0; i < spots->count; i++)
            values[i] = isnan(values[i]) ? field->missing : values[i];
}

float field_at(const Field *field, double x, double y) {
    float zero = 0, value = NAN;
    field_sample(field, &(Spots){x, y, &zero, &zero, 1}, &value);
    return value;
}

bool field_is_class(const Field *field) {
    return field->is_class;
}

const char *field_unit(const Field *field) {
    return field->unit ? field->unit : "";
}

void field_destroy(Field *field) {
    if (field && field->release)
        field->release(field);
    free(field);
}

typedef struct GridField {
    Field field;
    Grid grid;
} GridField;

static void sample_grid(const Field *field, const Spots *spots, float *values) {
    grid_sample(&((const GridField *)field)->grid, spots, values);
}

static void release_grid(Field *field) {
    free(((GridField *)field)->grid.values);
}

Field *field_from_grid(const Grid *grid, bool owns_values) {
    GridField *made = NEW(GridField, 1);
    *made = (GridField){{sample_grid, owns_values ? release_grid : NULL}, *grid};
    return &made->field;
}
