#include "render/trace/stand.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

// A ray within one tile: floats are precise enough from where it enters.
typedef struct Walk {
    const Stand *stand;
    const PlacedTile *placed;
    Query *query;
    double start;    // metres along the ray
    float x, y, z;   // there, from the grid's corner
    float length;    // of its stay in the tile's slab
    Vec3 direction;  // level enough to have a track on the ground
    float per_level; // over the square of the direction's level part
} Walk;

INLINED void visit_site(const Walk *walk, uint32_t site, float closest, float squared_miss) {
    const Stand *stand = walk->stand;
    const TilePlants *plants = &walk->placed->plants;
    uint8_t byte = plants->species[site];
    if (byte == NO_PLANT)
        return;
    const FloraSpecies *species = &stand->flora->species[byte - 1];
    Placement placement = placement_of(species, plants, walk->placed->key, site);
    const PlantForm *form = &stand->forms[byte - 1][placement.variant];
    const Model *model = form->model;
    float radius = model->crown_radius * placement.scale * 1.0005F;
    float squared_half = (radius * radius - squared_miss) * walk->per_level;
    if (squared_half <= 0)
        return;
    float half = sqrtf(squared_half);
    Span span = {maxf(closest - half, 0), closest + half};
    if (span.to <= 0 || walk->start + span.from >= walk->query->reach)
        return;
    Point base = {plants->west + plants->tile->sites[site].x,
                  plants->south + plants->tile->sites[site].y};
    base.z = placement_base(stand->terrain, species, placement, base.x, base.y);
    GroundPlane shear = {0};
    float tilt = 0;
    if (species->config->drapes) {
        shear = terrain_plane(stand->terrain, base.x, base.y);
        tilt = radius * (fabsf(shear.rise_x) + fabsf(shear.rise_y));
    }
    float bottom = model->root->bounds.low.z * placement.scale - tilt - 1e-3F;
    span = span_within(span, walk->z - base.z - bottom, walk->query->per_z,
                       model->height * placement.scale + tilt + 1e-3F - bottom);
    if (!(span.from < span.to) || isnan(base.z))
        return;
    Vec2 turn = stand->turns[(int)(placement.rotation * TURN_STEPS)];
    Plant plant = {form,           hash_join(walk->placed->key, site) | 1,
                   base,           placement.scale,
                   turn.x,         turn.y,
                   shear.rise_x,   shear.rise_y,
                   placement.quirk};
    plant_visit(&plant, (Span){walk->start + span.from, walk->start + span.to}, walk->query);
}

static inline unsigned lane_bits(const int32_t *chosen) {
#ifdef __SSE2__
    return (unsigned)(_mm_movemask_ps(_mm_loadu_ps((const float *)chosen)) |
                      _mm_movemask_ps(_mm_loadu_ps((const float *)chosen + 4)) << 4);
#else
    unsigned bits = 0;
    for (int lane = 0; lane < GRID_LANES; lane++)
        bits |= (unsigned)(chosen[lane] & 1) << lane;
    return bits;
#endif
}

// A circle lies in several cells. It is taken in the first one visited after the ray enters it.
INLINED void visit_block(const Walk *walk, const SiteBlock *block, float from, float to) {
    float closest[GRID_LANES], squared_miss[GRID_LANES], enters[GRID_LANES];
    int32_t chosen[GRID_LANES];
    for (int lane = 0; lane < GRID_LANES; lane++) {
        float dx = block->x[lane] - walk->x, dy = block->y[lane] - walk->y;
        float aside = dx * walk->direction.y - dy * walk->direction.x;
        closest[lane] = (dx * walk->direction.x + dy * walk->direction.y) * walk->per_level;
        squared_miss[lane] = aside * aside * walk->per_level;
        float room = block->squared_radius[lane] - squared_miss[lane];
        float half = sqrtf(maxf(room, 0) * walk->per_level);
        enters[lane] = maxf(closest[lane] - half, 0);
        chosen[lane] = -((room > 0) & (closest[lane] + half > 0) & (enters[lane] >= from) &
                         (enters[lane] < to));
    }
    for (unsigned bits = lane_bits(chosen); bits; bits &= bits - 1) {
        int lane = __builtin_ctz(bits);
        visit_site(walk, block->site[lane], closest[lane], squared_miss[lane]);
        if (!walk->query->hit && walk->query->depth >= DEPTH_OPAQUE)
            return;
    }
}

INLINED void walk_grid(const Walk *walk, const SiteGrid *grid) {
    const Query *query = walk->query;
    const PlacedTile *placed = walk->placed;
    float per_x = (float)query->per_x, per_y = (float)query->per_y, per_cell = 1 / grid->cell;
    int column = clampi((int)(walk->x * per_cell), 0, grid->side - 1);
    int row = clampi((int)(walk->y * per_cell), 0, grid->side - 1);
    float leaves_x = ((float)(column + (per_x > 0)) * grid->cell - walk->x) * per_x;
    float leaves_y = ((float)(row + (per_y > 0)) * grid->cell - walk->y) * per_y;
    float crosses_x = fabsf(per_x) * grid->cell, crosses_y = fabsf(per_y) * grid->cell;
    int step_x = per_x > 0 ? 1 : -1, step_y = per_y > 0 ? grid->side : -grid->side;
    float height = (walk->z - placed->lowest) / placed->step,
          climb = walk->direction.z / placed->step;
    float end = minf(walk->length, (float)(query->reach - walk->start)), from = 0, visited = 0;
    unsigned cell_count = (unsigned)(grid->side * grid->side);
    for (int cell = row * grid->side + column; from < end && (unsigned)cell < cell_count;) {
        float to = maxf(minf(minf(leaves_x, leaves_y), walk->length), from);
        if (height + minf(climb * from, climb * to) < (float)placed->tops[cell]) {
            for (uint32_t block = grid->first_block[cell]; block < grid->first_block[cell + 1];
                 block++)
                visit_block(walk, &grid->blocks[block], visited, to);
            if (!query->hit && query->depth >= DEPTH_OPAQUE)
                return;
            end = minf(end, (float)(query->reach - walk->start));
            visited = to;
        }
        // Arithmetic in place of a branch that no processor could predict.
        int along_x = leaves_x < leaves_y;
        cell += step_y + (-along_x & (step_x - step_y));
        leaves_x += (float)along_x * crosses_x;
        leaves_y += (float)(1 - along_x) * crosses_y;
        from = to;
    }
}

VECTORISED static void visit_tile(const void *geometry, unsigned index, Query *query) {
    const Stand *stand = geometry;
    const PlacedTile *placed = &stand->tiles.items[index];
    const Ray *ray = query->ray;
    Rectangle area = stand_tile_area(stand, &placed->plants);
    Point origin = {ray->origin.x - area.west, ray->origin.y - area.south, ray->origin.z};
    Span span = span_in_slab(query_span_over(query, ray->origin, area), placed->slab, origin,
                             ray->direction);
    if (!(span.from < span.to))
        return;
    Point start = point_along(origin, ray->direction, span.from);
    Vec3 direction = ray->direction;
    if (direction.x * direction.x + direction.y * direction.y < 1e-14F)
        direction.x = 1e-7F;
    Walk walk = {stand,          placed,
                 query,          span.from,
                 (float)start.x, (float)start.y,
                 (float)start.z, (float)(span.to - span.from),
                 direction,      1 / (direction.x * direction.x + direction.y * direction.y)};
    walk_grid(
        &walk,
        &stand->grids[placed->plants.tile - stand->forest->layers[stand->layer].tile_set.tiles]);
}

static void bound_tile(const struct RTCBoundsFunctionArguments *arguments) {
    const Stand *stand = arguments->geometryUserPtr;
    const PlacedTile *placed = &stand->tiles.items[arguments->primID];
    embree_set_bounds(arguments, slab_box(placed->slab, stand_tile_area(stand, &placed->plants)));
}

static void intersect_tile(const struct RTCIntersectFunctionNArguments *arguments) {
    query_intersect(arguments, visit_tile);
}

static void occlude_tile(const struct RTCOccludedFunctionNArguments *arguments) {
    query_occlude(arguments, visit_tile);
}

void stand_attach(Stand *stand, RTCDevice device, RTCScene scene, unsigned id) {
    embree_attach_user(device, scene, id, stand->tiles.count,
                       (EmbreeCallbacks){bound_tile, intersect_tile, occlude_tile}, stand);
}
