// What was seen to grow where: spots of a cover map, or the trees of a survey.
#pragma once

#include "sim/land/land.h"

// Larger surveys are thinned evenly, and a cover map is read at about half as many spots.
enum { MAX_OBSERVED_SPECIES = 64, MAX_OBSERVATIONS = 150000 };

typedef struct Observation {
    double x, y; // local metres
    int species; // index in the key
} Observation;

typedef ARRAY(Observation) Observations;

typedef struct ObservedClass {
    const char *code; // a cover map's value, or a survey's word
    int species;
} ObservedClass;

// Which classes count, and as what. Several may stand for one species.
typedef struct ObservationKey {
    const ObservedClass *classes;
    size_t class_count;
    const char *species[MAX_OBSERVED_SPECIES];
    Place named_at[MAX_OBSERVED_SPECIES];
    int species_count;
} ObservationKey;

// From text such as "42=fir,43=fir,52=sage". NULL gives an empty key.
bool observation_key_parse(ObservationKey *key, const char *text, Arena *arena, Report *report);
// Whether an accent is one character with its letter, or follows it as macOS writes it, is ignored.
bool observation_names_match(const char *a, const char *b);
// The species' index, after adding it if it is new; -1 when the key is full.
int observation_key_add(ObservationKey *key, const char *name, Place named_at, Arena *arena,
                        Report *report);

// Spots spread evenly over the cells of `cover` that the key lists. `path` is for messages.
bool observations_from_cover(Observations *observations, const Land *land, const Field *cover,
                             const char *path, const ObservationKey *key, Report *report);

// A CSV of x, y and species. An empty key is filled with the names in the file.
bool observations_from_survey(Observations *observations, const Land *land, const GeoSource *source,
                              ObservationKey *key, Arena *arena, Report *report);
