#include "cli/view/keys.h"

#include "base/hash.h"

static bool is_among(const char *name, const char *const *names) {
    while (*names && !text_equal(*names, name))
        names++;
    return *names;
}

// The file counts, since names in the element are relative to it.
static uint64_t hash_without(uint64_t hash, const XmlNode *node, const char *const *left_out) {
    XmlNode bare = *node;
    bare.children = NULL;
    hash = hash_text(xml_hash(hash, &bare), node->place.file ? node->place.file : "");
    XML_EACH (child, node, NULL)
        if (!is_among(child->name, left_out))
            hash = hash_without(hash, child, left_out);
    return hash_join(hash, 0);
}

// Of the elements with these names, at any depth.
static uint64_t hash_only(uint64_t hash, const XmlNode *parent, const char *const *names,
                          const char *const *left_out) {
    XML_EACH (child, parent, NULL)
        hash = is_among(child->name, names) ? hash_without(hash, child, left_out)
                                            : hash_only(hash, child, names, left_out);
    return hash;
}

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

// A <datafield> in an evaluator may declare a field, or only use one.
static uint64_t hash_fields(uint64_t hash, const XmlNode *parent, const LandConfig *land) {
    XML_EACH (child, parent, NULL) {
        bool only_uses = !child->attributes && !child->children;
        bool is_known = false;
        for (size_t i = 0; i < land->field_name_count; i++)
            is_known |= text_equal(land->field_names[i], child->text);
        if (!text_equal(child->name, "datafield"))
            hash = hash_fields(hash, child, land);
        else if (!only_uses || !is_known)
            hash = hash_without(hash, child, NAMES(NULL));
    }
    return hash;
}

uint64_t key_of_land(const Scene *scene) {
    uint64_t hash = hash_only(scene->seed, scene->root, NAMES("terrain", "water"), NAMES(NULL));
    for (size_t i = 0; i < scene->land.field_name_count; i++)
        hash = hash_text(hash, scene->land.field_names[i]);
    return hash_fields(hash, scene->root, &scene->land);
}

uint64_t key_of_forest(const Scene *scene) {
    return hash_only(scene->seed, scene->root, NAMES("plant", "layer"),
                     NAMES("model", "grammar", "material", "foliage"));
}

uint64_t key_of_ground(const Scene *scene) {
    return hash_only(scene->seed, scene->root, NAMES("ground"), NAMES(NULL));
}

uint64_t key_of_flora(const Scene *scene) {
    uint64_t hash = hash_only(scene->seed, scene->root, NAMES("plant", "season"),
                              NAMES("property", "neighbours"));
    for (size_t i = 0; i < scene->ecosystem.layer_count; i++) {
        const LayerConfig *layer = &scene->ecosystem.layers[i];
        float sizes[] = {layer->min_radius, layer->max_radius, layer->crown, layer->tile_size};
        hash = hash_bytes(hash_text(hash, layer->name), sizes, sizeof sizes);
    }
    return hash;
}
