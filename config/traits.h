// How a species answers to the land (<property>) and acts on other plants (<neighbours>).
#pragma once

#include "config/plants.h"

typedef enum PropertyKind {
    PROPERTY_CONSTANT,
    PROPERTY_MIN_MAX,
    PROPERTY_GAUSS,
    PROPERTY_BEZIER,
    PROPERTY_TABLE
} PropertyKind;

enum { BEZIER_STEPS = 1024 };

typedef struct PropertyConfig {
    Place place;
    const char *name;
    PropertyKind kind;
    float value;        // Constant
    float min, max;     // MinMax
    float mean, sigma;  // Gauss
    const Vec2 *points; // Bezier and Table, by rising x
    size_t point_count;
    const float *curve; // Bezier: y at even steps of x; BEZIER_STEPS + 1 values, and the last again
} PropertyConfig;

typedef struct TraitsConfig {
    const PropertyConfig *properties;
    size_t property_count;
    Place neighbours_place;
    float reach;             // of its field of neighbourhood at its largest, metres; 0 with none
    const float *influences; // -1 to 1 on each of the scene's species; NULL with no field
} TraitsConfig;

bool traits_config_read(TraitsConfig *traits, const PlantsConfig *plants, size_t species,
                        Arena *arena, Report *report);
// NULL when the species has none of that name.
const PropertyConfig *traits_find_property(const TraitsConfig *traits, const char *name);

// The index of the species that `name` names.
bool traits_find_species(const PlantsConfig *plants, const char *name, Place named_at,
                         size_t *species, Report *report);
