#include "sim/evaluators/property.h"

#include "sim/evaluators/powers.h"

VECTORISED static void evaluate_min_max(const PropertyConfig *property,
                                        const float *restrict values, float *restrict results,
                                        size_t count) {
    float min = property->min, max = property->max;
    for (size_t i = 0; i < count; i++) {
        results[i] = (bool)((values[i] >= min) & (values[i] <= max)) ? 1.0F : 0.0F;
    }
}

// Here and below the bounds have a loop of their own, since GCC would otherwise branch on them.
VECTORISED static void evaluate_gauss(const PropertyConfig *property, const float *restrict values,
                                      float *restrict results, size_t count) {
    float mean = property->mean, per_sigma = 1 / property->sigma;
    for (size_t i = 0; i < count; i++) {
        float sigmas = (values[i] - mean) * per_sigma;
        results[i] = maxf(-0.72134752F * sigmas * sigmas, LEAST_EXPONENT);
    }
    for (size_t i = 0; i < count; i++) {
        results[i] = power_of_two(results[i]);
    }
}

VECTORISED static void evaluate_bezier(const PropertyConfig *property, const float *restrict values,
                                       float *restrict results, size_t count) {
    const float *restrict curve = property->curve;
    float first = property->points[0].x;
    float span = property->points[property->point_count - 1].x - first;
    for (size_t i = 0; i < count; i++) {
        results[i] = clampf((values[i] - first) / span, 0, 1);
    }
    for (size_t i = 0; i < count; i++) {
        float along = results[i] * BEZIER_STEPS;
        int step = (int)along;
        results[i] = lerpf(curve[step], curve[step + 1], along - (float)step);
    }
    for (size_t i = 0; i < count; i++) {
        results[i] = isnan(values[i]) ? 0 : results[i];
    }
}

// A pass for each point, which beats a search for each value up to many dozens of points.
VECTORISED static void evaluate_table(const PropertyConfig *property, bool is_class,
                                      const float *restrict values, float *restrict results,
                                      size_t count) {
    float before = is_class ? 0 : property->points[0].y;
    for (size_t i = 0; i < count; i++) {
        results[i] = isnan(values[i]) ? 0 : before;
    }
    for (size_t at = 0; at < property->point_count; at++) {
        Vec2 from = property->points[at];
        bool is_level = is_class || at + 1 == property->point_count;
        Vec2 to = is_level ? from : property->points[at + 1];
        float slope = is_level ? 0 : (to.y - from.y) / (to.x - from.x);
        float last = is_class ? from.x : INFINITY;
        for (size_t i = 0; i < count; i++) {
            float result = clampf(from.y + (minf(values[i], to.x) - from.x) * slope, 0, 1);
            results[i] = (bool)((values[i] >= from.x) & (values[i] <= last)) ? result : results[i];
        }
    }
}

void property_evaluate(const PropertyConfig *property, bool is_class, const float *values,
                       float *results, size_t count) {
    switch (property->kind) {
    case PROPERTY_CONSTANT:
        for (size_t i = 0; i < count; i++) {
            results[i] = property->value;
        }
        break;
    case PROPERTY_MIN_MAX:
        evaluate_min_max(property, values, results, count);
        break;
    case PROPERTY_GAUSS:
        evaluate_gauss(property, values, results, count);
        break;
    case PROPERTY_BEZIER:
        evaluate_bezier(property, values, results, count);
        break;
    case PROPERTY_TABLE:
        evaluate_table(property, is_class, values, results, count);
        break;
    }
}

bool property_span(const PropertyConfig *property, float *low, float *high) {
    if (property->points) {
        *low = property->points[0].x;
        *high = property->points[property->point_count - 1].x;
    } else if (property->kind == PROPERTY_GAUSS) {
        *low = property->mean - 3 * property->sigma;
        *high = property->mean + 3 * property->sigma;
    } else {
        *low = property->min;
        *high = property->max;
    }
    return property->kind != PROPERTY_CONSTANT;
}
