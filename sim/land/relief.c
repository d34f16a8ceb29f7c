#include "sim/land/relief.h"

#include "base/parallel.h"

#include <string.h>

// The tangent of 2 degrees. Gentler ground faces no way in particular.
#define NEARLY_LEVEL 0.0349208F
#define RIDGE_RADIUS 300.0 // metres

enum { WINDOW_CELLS_PER_SPOT = 24 };

static float height_or_nan(const Grid *grid, int column, int row) {
    bool is_inside = column >= 0 && row >= 0 && column < grid->columns && row < grid->rows;
    return is_inside ? grid_row(grid, row)[column] : NAN;
}

// The rise over one cell, through a cell along (dx, dy). NaN when no two of the three are known.
static float step_through(const Grid *grid, int column, int row, int dx, int dy) {
    float before = height_or_nan(grid, column - dx, row - dy);
    float here = height_or_nan(grid, column, row),
          after = height_or_nan(grid, column + dx, row + dy);
    return isnan(before) ? after - here : isnan(after) ? here - before : (after - before) / 2;
}

static float weighted_step(const Grid *grid, int column, int row, int dx, int dy, int reach) {
    float sum = 0, total = 0;
    for (int aside = -reach; aside <= reach; aside++) {
        float step = step_through(grid, column + aside * dy, row + aside * dx, dx, dy);
        float weight = aside ? 1 : 2;
        if (!isnan(step)) {
            sum += weight * step;
            total += weight;
        }
    }
    return total > 0 ? sum / total : 0;
}

static Vec2 careful_rise(const Grid *grid, int column, int row, int reach) {
    if (isnan(grid_row(grid, row)[column]))
        return (Vec2){NAN, NAN};
    return (Vec2){weighted_step(grid, column, row, 1, 0, reach) / (float)grid->cell_x,
                  weighted_step(grid, column, row, 0, 1, reach) / (float)grid->cell_y};
}

// NaN when any of the nine is missing.
static inline Vec2 horn_rise(const float *c, ptrdiff_t next, Vec2 per_eight_cells) {
    const float *s = c - next, *n = c + next;
    float x = (s[1] - s[-1]) + 2 * (c[1] - c[-1]) + (n[1] - n[-1]) + 0 * c[0];
    float y = (n[-1] - s[-1]) + 2 * (n[0] - s[0]) + (n[1] - s[1]);
    return (Vec2){x * per_eight_cells.x, y * per_eight_cells.y};
}

static Vec2 per_eight_cells(const Grid *grid) {
    return (Vec2){0.125F / (float)grid->cell_x, 0.125F / (float)grid->cell_y};
}

Vec2 relief_rise(const Grid *heights, int column, int row) {
    if (column > 0 && row > 0 && column < heights->columns - 1 && row < heights->rows - 1) {
        Vec2 rise =
            horn_rise(grid_row(heights, row) + column, heights->columns, per_eight_cells(heights));
        if (!isnan(rise.x + rise.y))
            return rise;
    }
    return careful_rise(heights, column, row, 1);
}

Vec2 relief_plain_rise_at(const Grid *heights, double x, double y) {
    CellSpots cells;
    float east[4], north[4], zero = 0;
    grid_locate(heights, &(Spots){x, y, &zero, &zero, 1}, &cells);
    for (int corner = 0; corner < 4; corner++) {
        Vec2 rise = careful_rise(heights, mini(cells.column[0] + corner % 2, heights->columns - 1),
                                 mini(cells.row[0] + corner / 2, heights->rows - 1), 0);
        east[corner] = rise.x;
        north[corner] = rise.y;
    }
    return (Vec2){blend_known(east, cells.u[0], cells.v[0]),
                  blend_known(north, cells.u[0], cells.v[0])};
}

// The angle of (run, rise), both at least 0, in degrees. The series is Abramowitz and Stegun's
// 4.4.49; unlike atan2f it vectorises, and gives the same bits everywhere.
static inline float quadrant_angle(float rise, float run) {
    float t = minf(run, rise) / maxf(maxf(run, 1e-30F), rise), s = t * t;
    float tail =
        0.1065626393F +
        s * (-0.0752896400F + s * (0.0429096138F + s * (-0.0161657367F + s * 0.0028662257F)));
    float angle =
        (180 / PI_F) * t *
        (1 + s * (-0.3333314528F + s * (0.1999355085F + s * (-0.1420889944F + s * tail))));
    return rise > run ? 90 - angle : angle;
}

typedef enum Measure { MEASURE_SLOPE, MEASURE_NORTHNESS, MEASURE_RISE_X, MEASURE_RISE_Y } Measure;

// In place over `x`.
VECTORISED static void measure_rises(Measure measure, float *restrict x, const float *restrict y,
                                     size_t count) {
    if (measure == MEASURE_SLOPE)
        for (size_t i = 0; i < count; i++)
            x[i] = quadrant_angle(sqrtf(x[i] * x[i] + y[i] * y[i]), 1);
    else if (measure == MEASURE_NORTHNESS)
        for (size_t i = 0; i < count; i++)
            x[i] = (0 - y[i]) / maxf(NEARLY_LEVEL, sqrtf(x[i] * x[i] + y[i] * y[i]));
    else if (measure == MEASURE_RISE_Y)
        memcpy(x, y, count * sizeof *x);
}

VECTORISED static void inner_rises(const Grid *heights, const float *restrict middle, int count,
                                   float *restrict x, float *restrict y) {
    Vec2 scale = per_eight_cells(heights);
    ptrdiff_t next = heights->columns;
    for (int i = 0; i < count; i++) {
        Vec2 rise = horn_rise(middle + i, next, scale);
        x[i] = rise.x + 0 * rise.y;
        y[i] = rise.y;
    }
}

// As relief_rise, for `count` cells of a row from `first` on.
static void rises_in_row(const Grid *heights, int row, int first, int count, float *x, float *y) {
    int from = first == 0, to = mini(count, heights->columns - 1 - first);
    if (row == 0 || row == heights->rows - 1)
        to = 0;
    else
        inner_rises(heights, grid_row(heights, row) + first + from, to - from, x + from, y + from);
    for (int i = 0; i < count; i++)
        if (i < from || i >= to || isnan(x[i])) {
            Vec2 rise = careful_rise(heights, first + i, row, 1);
            x[i] = rise.x;
            y[i] = rise.y;
        }
}

typedef struct UnstoredField {
    Field field;
    Grid heights;
    Measure measure;
} UnstoredField;

// Works out the cells under all the spots at once. False when they are too many for that to pay.
static bool sample_window(const UnstoredField *relief, CellSpots *cells, size_t count,
                          float *values) {
    const Grid *heights = &relief->heights;
    int west = INT32_MAX, south = INT32_MAX, east = 0, north = 0;
    for (size_t i = 0; i < count; i++) {
        west = mini(west, cells->column[i]), east = maxi(east, cells->column[i] + 2);
        south = mini(south, cells->row[i]), north = maxi(north, cells->row[i] + 2);
    }
    float x[WINDOW_CELLS_PER_SPOT * SPOT_BATCH], y[WINDOW_CELLS_PER_SPOT * SPOT_BATCH];
    Grid window = {mini(east, heights->columns) - west, mini(north, heights->rows) - south,
                   .values = x};
    if (count == 0 || grid_size(&window) > WINDOW_CELLS_PER_SPOT * count)
        return false;
    for (int row = 0; row < window.rows; row++)
        rises_in_row(heights, south + row, west, window.columns, x + row * window.columns,
                     y + row * window.columns);
    measure_rises(relief->measure, x, y, grid_size(&window));
    for (size_t i = 0; i < count; i++)
        cells->column[i] -= west, cells->row[i] -= south;
    grid_blend(&window, cells, count, values);
    return true;
}

static void sample_unstored(const Field *field, const Spots *spots, float *values) {
    const UnstoredField *relief = (const UnstoredField *)field;
    CellSpots cells, one;
    grid_locate(&relief->heights, spots, &cells);
    if (sample_window(relief, &cells, spots->count, values))
        return;
    for (size_t i = 0; i < spots->count; i++) {
        one.column[0] = cells.column[i], one.row[0] = cells.row[i];
        one.u[0] = cells.u[i], one.v[0] = cells.v[i];
        sample_window(relief, &one, 1, &values[i]);
    }
}

typedef struct Storing {
    const Grid *heights;
    Grid result;
    Measure measure;
} Storing;

static void store_rows(void *user, size_t begin, size_t end, int worker) {
    (void)worker;
    const Storing *job = user;
    int columns = job->heights->columns;
    float *y = NEW(float, columns);
    for (int row = (int)begin; row < (int)end; row++) {
        rises_in_row(job->heights, row, 0, columns, grid_row(&job->result, row), y);
        measure_rises(job->measure, grid_row(&job->result, row), y, (size_t)columns);
    }
    free(y);
}

static Field *measured_field(const Grid *heights, Measure measure, bool is_stored, Report *report) {
    if (!is_stored) {
        UnstoredField *relief = NEW(UnstoredField, 1);
        *relief = (UnstoredField){{sample_unstored}, *heights, measure};
        return &relief->field;
    }
    Storing job = {heights, .measure = measure};
    if (!grid_create(&job.result, heights, "a field of the terrain", report))
        return NULL;
    parallel_for((size_t)heights->rows, 32, store_rows, &job);
    return field_from_grid(&job.result, true);
}

Field *relief_slope(const Grid *heights, bool is_stored, Report *report) {
    return measured_field(heights, MEASURE_SLOPE, is_stored, report);
}

Field *relief_northness(const Grid *heights, bool is_stored, Report *report) {
    return measured_field(heights, MEASURE_NORTHNESS, is_stored, report);
}

// The rise is blended and not the angle, which jumps at north.
typedef struct AspectField {
    Field field;
    Field *rise_x, *rise_y;
} AspectField;

// In place over `x`.
VECTORISED static void face_downhill(float *restrict x, const float *restrict y, size_t count) {
    for (size_t i = 0; i < count; i++) {
        float angle = quadrant_angle(fabsf(x[i]), fabsf(y[i]));
        angle = y[i] > 0 ? 180 - angle : angle;
        angle = x[i] > 0 ? 360 - angle : angle;
        x[i] = angle >= 360 ? 0 : angle;
    }
}

static void sample_aspect(const Field *field, const Spots *spots, float *values) {
    const AspectField *aspect = (const AspectField *)field;
    float y[SPOT_BATCH];
    field_sample(aspect->rise_x, spots, values);
    field_sample(aspect->rise_y, spots, y);
    face_downhill(values, y, spots->count);
}

static void release_aspect(Field *field) {
    field_destroy(((AspectField *)field)->rise_x);
    field_destroy(((AspectField *)field)->rise_y);
}

Field *relief_aspect(const Grid *heights, bool is_stored, Report *report) {
    AspectField *aspect = NEW(AspectField, 1);
    *aspect = (AspectField){{sample_aspect, release_aspect},
                            measured_field(heights, MEASURE_RISE_X, is_stored, report),
                            measured_field(heights, MEASURE_RISE_Y, is_stored, report)};
    if (aspect->rise_x && aspect->rise_y)
        return &aspect->field;
    field_destroy(&aspect->field);
    return NULL;
}

bool relief_ridge(const Grid *heights, Grid *result, Report *report) {
    memcpy(result->values, heights->values, grid_size(heights) * sizeof(float));
    if (!grid_smooth(result, RIDGE_RADIUS, true, report))
        return false;
    for (size_t i = 0; i < grid_size(heights); i++)
        result->values[i] = heights->values[i] - result->values[i];
    return true;
}
