#include "config/traits.h"

#include <string.h>

enum { MAX_BEZIER_POINTS = 64, MAX_TABLE_POINTS = 4096, MAX_PROPERTIES = 1024 };

static const double LARGEST = 1e30;
static const char BLANKS[] = " \t\r\n";

static bool read_required(const XmlNode *node, const char *name, double low, double high,
                          float *value, Report *report) {
    return xml_require(node, name, report) && xml_float(node, name, low, high, value, report);
}

// The length of the pair at `text`: a word, or words with blanks beside their `joint`.
static size_t pair_length(const char *text, char joint) {
    size_t length = strcspn(text, BLANKS);
    for (;;) {
        size_t next = length + strspn(text + length, BLANKS);
        if (!text[next] || (text[length - 1] != joint && text[next] != joint)) {
            return length;
        }
        length = next + strcspn(text + next, BLANKS);
    }
}

// Pairs such as "42:1 43:0.6", whose halves are joined by `joint`.
static bool read_points(PropertyConfig *property, const XmlNode *node, const char *text, char joint,
                        size_t most, Arena *arena, Report *report) {
    Vec2 *points = ARENA_NEW(arena, Vec2, mini((int)most, (int)(strlen(text) / 3 + 1)));
    size_t count = 0;
    for (text += strspn(text, BLANKS); *text; text += strspn(text, BLANKS)) {
        size_t length = pair_length(text, joint);
        char *pair = arena_text(arena, "%.*s", (int)length, text), *second = strchr(pair, joint);
        double x = 0, y = 0;
        if (second) {
            *second++ = '\0';
        }
        if (!second || !text_to_numbers(pair, &x, 1) || !text_to_numbers(second, &y, 1) ||
            fabs(x) > LARGEST || y < 0 || y > 1) {
            return report_bad_input(report, node->place,
                                    "\"%.*s\" is not a point of a <%s>; write x%cy, with y from 0 "
                                    "to 1, decimal points, and blanks between points",
                                    mini((int)length, 40), text, node->name, joint);
        }
        if (count == most) {
            return report_bad_input(report, node->place, "<%s> has over %zu points; use fewer",
                                    node->name, most);
        }
        points[count++] = (Vec2){(float)x, (float)y};
        text += length;
    }
    property->points = points;
    property->point_count = count;
    return true;
}

// De Casteljau's construction.
static Point bezier_at(const PropertyConfig *property, double t) {
    Point work[MAX_BEZIER_POINTS] = {{0}};
    for (size_t i = 0; i < property->point_count; i++) {
        work[i] = (Point){property->points[i].x, property->points[i].y};
    }
    for (size_t left = property->point_count; left > 1; left--) {
        for (size_t i = 0; i + 1 < left; i++) {
            work[i].x += (work[i + 1].x - work[i].x) * t;
            work[i].y += (work[i + 1].y - work[i].y) * t;
        }
    }
    return work[0];
}

// Walks along the curve in short chords, and reads y off them at even steps of x.
static const float *tabulate_bezier(const PropertyConfig *property, Arena *arena) {
    enum { CHORDS = 2 * BEZIER_STEPS };
    float *curve = ARENA_NEW(arena, float, BEZIER_STEPS + 2);
    Vec2 first = property->points[0], last = property->points[property->point_count - 1];
    Point before = bezier_at(property, 0), after = before;
    int chord = 0;
    for (int step = 1; step < BEZIER_STEPS; step++) {
        double x = first.x + ((double)last.x - first.x) * step / BEZIER_STEPS;
        while (after.x < x && chord < CHORDS) {
            before = after;
            after = bezier_at(property, (double)++chord / CHORDS);
        }
        double along = after.x > before.x ? (x - before.x) / (after.x - before.x) : 0;
        curve[step] = clampf((float)(before.y + (after.y - before.y) * along), 0, 1);
    }
    curve[0] = first.y;
    curve[BEZIER_STEPS] = curve[BEZIER_STEPS + 1] = last.y;
    return curve;
}

static bool read_bezier(PropertyConfig *property, const XmlNode *node, Arena *arena,
                        Report *report) {
    if (!xml_require(node, "points", report) ||
        !read_points(property, node, xml_attribute(node, "points"), ',', MAX_BEZIER_POINTS, arena,
                     report)) {
        return false;
    }
    const Vec2 *points = property->points;
    size_t count = property->point_count;
    bool rises = count >= 2 && points[count - 1].x > points[0].x;
    for (size_t i = 1; i < count; i++) {
        rises = rises && points[i].x >= points[i - 1].x;
    }
    if (!rises) {
        return report_bad_input(report, node->place,
                                "the points of a <Bezier> must run from left to right; give two "
                                "or more, by rising x");
    }
    property->curve = tabulate_bezier(property, arena);
    return true;
}

static int compare_by_x(const void *a, const void *b) {
    float left = ((const Vec2 *)a)->x, right = ((const Vec2 *)b)->x;
    return (left > right) - (left < right);
}

static bool read_table(PropertyConfig *property, const XmlNode *node, Arena *arena,
                       Report *report) {
    if (!read_points(property, node, node->text, ':', MAX_TABLE_POINTS, arena, report)) {
        return false;
    }
    if (!property->point_count) {
        return report_bad_input(report, node->place,
                                "<Table> is empty; write pairs such as 42:1 43:0.6 in it");
    }
    qsort((Vec2 *)property->points, property->point_count, sizeof(Vec2), compare_by_x);
    for (size_t i = 1; i < property->point_count; i++) {
        if (property->points[i].x == property->points[i - 1].x) {
            return report_bad_input(report, node->place, "<Table> lists %g twice; keep one",
                                    property->points[i].x);
        }
    }
    return true;
}

static bool read_constant(PropertyConfig *property, const XmlNode *node, Arena *arena,
                          Report *report) {
    (void)arena;
    return read_required(node, "value", 0, 1, &property->value, report);
}

static bool read_min_max(PropertyConfig *property, const XmlNode *node, Arena *arena,
                         Report *report) {
    (void)arena;
    return read_required(node, "min", -LARGEST, LARGEST, &property->min, report) &&
           read_required(node, "max", -LARGEST, LARGEST, &property->max, report) &&
           (property->min <= property->max ||
            report_bad_input(report, node->place, "min (%g) is above max (%g); swap them",
                             property->min, property->max));
}

static bool read_gauss(PropertyConfig *property, const XmlNode *node, Arena *arena,
                       Report *report) {
    (void)arena;
    return read_required(node, "mean", -LARGEST, LARGEST, &property->mean, report) &&
           read_required(node, "sigma", 1e-12, LARGEST, &property->sigma, report);
}

static const struct {
    const char *element;
    bool (*read)(PropertyConfig *property, const XmlNode *node, Arena *arena, Report *report);
} PROPERTY_KINDS[] = {[PROPERTY_CONSTANT] = {"Constant", read_constant},
                      [PROPERTY_MIN_MAX] = {"MinMax", read_min_max},
                      [PROPERTY_GAUSS] = {"Gauss", read_gauss},
                      [PROPERTY_BEZIER] = {"Bezier", read_bezier},
                      [PROPERTY_TABLE] = {"Table", read_table}};

static bool read_property(PropertyConfig *property, const XmlNode *node, Arena *arena,
                          Report *report) {
    if (!xml_require(node, "name", report)) {
        return false;
    }
    *property = (PropertyConfig){.place = node->place, .name = xml_attribute(node, "name")};
    const XmlNode *curve = node->children;
    for (size_t kind = 0; curve && !curve->next && kind < COUNT_OF(PROPERTY_KINDS); kind++) {
        if (text_equal(curve->name, PROPERTY_KINDS[kind].element)) {
            property->kind = (PropertyKind)kind;
            return PROPERTY_KINDS[kind].read(property, curve, arena, report);
        }
    }
    return report_bad_input(report, node->place,
                            "property \"%s\" needs exactly one curve; put a <Constant>, <MinMax>, "
                            "<Gauss>, <Bezier> or <Table> in it",
                            property->name);
}

static bool read_neighbours(TraitsConfig *traits, const XmlNode *node, const PlantsConfig *plants,
                            size_t species, Arena *arena, Report *report) {
    float *influences = ARENA_NEW(arena, float, plants->count);
    bool written[MAX_SPECIES] = {false};
    traits->influences = influences;
    traits->neighbours_place = node->place;
    XML_EACH (influence, node, "influence") {
        const char *name = xml_attribute(influence, "on");
        size_t other = species;
        if ((name && !traits_find_species(plants, name, influence->place, &other, report)) ||
            !read_required(influence, "weight", -1, 1, &influences[other], report)) {
            return false;
        }
        if (written[other]) {
            return report_bad_input(report, influence->place,
                                    "a second influence on \"%s\"; keep one",
                                    plants->species[other].name);
        }
        written[other] = true;
    }
    return read_required(node, "radius", 0, 1e4, &traits->reach, report);
}

bool traits_config_read(TraitsConfig *traits, const PlantsConfig *plants, size_t species,
                        Arena *arena, Report *report) {
    const XmlNode *plant = plants->species[species].node;
    XmlList nodes = xml_collect(plant, "property", arena);
    if (nodes.count > MAX_PROPERTIES) {
        return report_bad_input(report, plant->place, "a plant has over %d properties; use fewer",
                                MAX_PROPERTIES);
    }
    PropertyConfig *properties = ARENA_NEW(arena, PropertyConfig, nodes.count);
    *traits = (TraitsConfig){.properties = properties};
    for (size_t i = 0; i < nodes.count; i++) {
        if (!read_property(&properties[i], nodes.items[i], arena, report)) {
            return false;
        }
        if (traits_find_property(traits, properties[i].name)) {
            return report_bad_input(report, properties[i].place,
                                    "a second property named \"%s\" in one plant; rename it",
                                    properties[i].name);
        }
        traits->property_count++;
    }
    XmlNode *neighbours = NULL;
    return xml_single(plant, "neighbours", &neighbours, report) &&
           (!neighbours || read_neighbours(traits, neighbours, plants, species, arena, report));
}

const PropertyConfig *traits_find_property(const TraitsConfig *traits, const char *name) {
    for (size_t i = 0; i < traits->property_count; i++) {
        if (text_equal(traits->properties[i].name, name)) {
            return &traits->properties[i];
        }
    }
    return NULL;
}

bool traits_find_species(const PlantsConfig *plants, const char *name, Place named_at,
                         size_t *species, Report *report) {
    const char *names[MAX_SPECIES] = {NULL};
    for (size_t i = 0; i < plants->count; i++) {
        names[i] = plants->species[i].name;
        if (text_equal(names[i], name)) {
            *species = i;
            return true;
        }
    }
    return report_unknown_name(report, named_at, "species", name, names, plants->count);
}
