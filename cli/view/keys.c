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

// A <datafield> with no name only says which field to read.
static uint64_t hash_fields(uint64_t hash, const XmlNode *parent) {
    XML_EACH (child, parent, NULL)
        hash = text_equal(child->name, "datafield") && xml_attribute(child, "name")
                   ? hash_without(hash, child, NAMES(NULL))
                   : hash_fields(hash, child);
    return hash;
}

uint64_t key_of_land(const Scene *scene) {
    uint64_t hash = hash_only(scene->seed, scene->root, NAMES("terrain", "water"), NAMES(NULL));
    return hash_fields(hash, scene->root);
}

// By what is left out, since evaluators and <neighbourhood> may stand outside any layer.
uint64_t key_of_forest(const Scene *scene) {
    return hash_without(scene->seed, scene->root,
                        NAMES("model", "grammar", "material", "foliage", "season", "ground", "sun",
                              "sky", "haze", "mist", "camera", "image"));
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
