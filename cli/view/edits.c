#include "cli/view/edits.h"

#include "base/hash.h"

static const char *text_of(const cJSON *object, const char *name) {
    const char *text = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(object, name));
    return text ? text : "";
}

XmlNode *edits_find_property(const XmlNode *plant, const char *name) {
    XML_EACH (property, plant, "property")
        if (xml_has_value(property, "name", name))
            return property;
    return NULL;
}

static size_t find_edit(const Edits *edits, const char *species, const char *property) {
    size_t at = 0;
    while (at < edits->list.count &&
           !(text_equal(text_of(edits->list.items[at].json, "species"), species) &&
             text_equal(text_of(edits->list.items[at].json, "property"), property)))
        at++;
    return at;
}

bool edits_have(const Edits *edits, const char *species, const char *property) {
    return find_edit(edits, species, property) < edits->list.count;
}

static void forget(Edits *edits, size_t at) {
    cJSON_Delete(edits->list.items[at].json);
    edits->list.items[at] = edits->list.items[--edits->list.count];
}

static void put_curve(XmlNode *property, const cJSON *curve, Arena *arena) {
    property->children = NULL;
    XmlNode *node = xml_add_child(property, text_of(curve, "element"), arena);
    node->text = arena_text(arena, "%s", text_of(curve, "text"));
    const cJSON *attributes = cJSON_GetObjectItemCaseSensitive(curve, "attributes");
    for (const cJSON *given = attributes ? attributes->child : NULL; given; given = given->next)
        if (given->string && cJSON_IsString(given))
            xml_set_attribute(node, given->string, given->valuestring, arena);
}

// By the reader of the files, on a plant that has this one property.
static bool check_curve(const cJSON *curve, const char *name, Report *report) {
    Arena *arena = arena_create();
    XmlNode plant = {"plant", ""}, *property = xml_add_child(&plant, "property", arena);
    xml_set_attribute(property, "name", name, arena);
    put_curve(property, curve, arena);
    PlantsConfig plants = {&(SpeciesConfig){.node = &plant}, 1};
    bool is_valid = traits_config_read(&(TraitsConfig){0}, &plants, 0, arena, report);
    arena_destroy(arena);
    return is_valid;
}

static bool take_parsed(Edits *edits, const cJSON *json, const Scene *scene, Report *report) {
    const char *species = text_of(json, "species"), *property = text_of(json, "property");
    const cJSON *curve = cJSON_GetObjectItemCaseSensitive(json, "curve");
    if (!json->child) {
        while (edits->list.count)
            forget(edits, 0);
        return true;
    }
    size_t index = 0;
    if (!traits_find_species(&scene->plants, species, NOWHERE, &index, report))
        return false;
    if (!edits_find_property(scene->plants.species[index].node, property))
        return report_bad_input(report, NOWHERE, "\"%s\" has no property \"%.80s\"", species,
                                property);
    if (curve && !check_curve(curve, property, report))
        return false;
    size_t at = find_edit(edits, species, property);
    if (at < edits->list.count)
        forget(edits, at);
    if (curve)
        ARRAY_PUSH(edits->list, (Edit){cJSON_Duplicate(json, true)});
    return true;
}

bool edits_take(Edits *edits, const char *json, const Scene *scene, Report *report) {
    cJSON *parsed = cJSON_Parse(json);
    bool done = cJSON_IsObject(parsed)
                    ? take_parsed(edits, parsed, scene, report)
                    : report_bad_input(report, NOWHERE, "an edit must be a JSON object");
    cJSON_Delete(parsed);
    return done;
}

static XmlNode *find_target(const Edit *edit, XmlList plants, Arena *arena) {
    for (size_t i = 0; i < plants.count; i++)
        if (text_equal(plants_name_of(plants.items[i], arena), text_of(edit->json, "species")))
            return edits_find_property(plants.items[i], text_of(edit->json, "property"));
    return NULL;
}

void edits_apply(Edits *edits, XmlNode *root, Arena *arena) {
    XmlList plants = xml_collect(root, "plant", arena);
    for (size_t at = edits->list.count; at-- > 0;) {
        Edit *edit = &edits->list.items[at];
        XmlNode *property = find_target(edit, plants, arena);
        uint64_t own = xml_hash(0, property);
        if (!property || (edit->replaces && edit->replaces != own)) {
            forget(edits, at);
            continue;
        }
        edit->replaces = own;
        put_curve(property, cJSON_GetObjectItemCaseSensitive(edit->json, "curve"), arena);
    }
}

void edits_free(Edits *edits) {
    while (edits->list.count)
        forget(edits, 0);
    free(edits->list.items);
}
