// A ray through the world, what it meets, and the state that its callbacks share.
#pragma once

#include "render/far/far_form.h"
#include "render/sampler.h"
#include "render/trace/part_scene.h"
#include "render/trace/slab.h"
#include "sim/land/land.h"

typedef struct PlantForm PlantForm;

// A plant is traced as its model, or as one of its far form's levels, 0 being the finest.
enum { LEVEL_EXACT = -1 };

// One plant where it stands. None is stored: each is derived from its site when a ray comes near.
typedef struct Plant {
    const PlantForm *form;
    uint64_t id;
    Point base;
    float scale, cosine, sine;
    float rise_x, rise_y; // the shear of a draped patch
    uint32_t quirk;
} Plant;

// The plant that a ray starts from, which keeps the form in which it was hit.
typedef struct Home {
    const Plant *plant; // NULL for none
    int level;
    Escape escape; // in a far form
    uint32_t voxel;
} Home;

typedef struct Ray {
    Point origin;
    Vec3 direction;      // unit
    float width, spread; // detail under width + spread * distance metres may be lost; 0 keeps all
    int forced_level;    // when above 0, every far form is traced at the level before this
    bool is_faint;       // its light is too weak to speckle, so chance may end it sooner
    Home home;
    float ground_drop; // the ground counts as this much lower, to hide its facets' shadows
    Sampler sampler;   // decides where far forms stop it
} Ray;

typedef enum HitKind { HIT_NOTHING, HIT_GROUND, HIT_WATER, HIT_PLANT } HitKind;

typedef struct HeightField HeightField;

typedef struct Hit {
    HitKind kind;
    double distance;
    const HeightField *ground;
    const Water *water;
    Plant plant;
    int level;
    MeshHit mesh;   // at LEVEL_EXACT
    uint32_t voxel; // at the others
} Hit;

// Optical depth is summed in whole units, so that the order of the terms cannot matter.
enum { DEPTH_UNIT = 1 << 16, DEPTH_OPAQUE = 32 * DEPTH_UNIT };

typedef struct Query {
    EmbreeContext context;
    const Ray *ray;
    double per_x, per_y, per_z; // reciprocals of the direction
    double reach;               // shortens with each hit
    Hit *hit;                   // NULL for a shadow ray
    uint32_t depth;             // that a shadow ray has passed through
    uint32_t enough;            // the depth at which it counts as stopped
    bool may_blur;              // it may meet far forms
    uint64_t home;              // the id of the plant that is visited first, and so not again
} Query;

static inline bool query_is_stopped(const Query *query) {
    return query->depth >= query->enough;
}

// The callbacks of the terrain's BVH hand their work to one function of this kind.
typedef void PrimitiveVisit(const void *geometry, unsigned primitive, Query *query);

static inline void query_intersect(const struct RTCIntersectFunctionNArguments *arguments,
                                   PrimitiveVisit *visit) {
    Query *query = (Query *)arguments->context;
    visit(arguments->geometryUserPtr, arguments->primID, query);
    ((struct RTCRay *)arguments->rayhit)->tfar = (float)query->reach * 1.000001F;
}

static inline void query_occlude(const struct RTCOccludedFunctionNArguments *arguments,
                                 PrimitiveVisit *visit) {
    Query *query = (Query *)arguments->context;
    visit(arguments->geometryUserPtr, arguments->primID, query);
    if (query_is_stopped(query))
        ((struct RTCRay *)arguments->ray)->tfar = -INFINITY;
}

// The part of the ray, up to its reach, that lies over `area`. `origin` is the ray's.
static inline Span query_span_over(const Query *query, Point origin, Rectangle area) {
    Span span = span_within((Span){0, query->reach}, origin.x - area.west, query->per_x,
                            area.east - area.west);
    return span_within(span, origin.y - area.south, query->per_y, area.north - area.south);
}
