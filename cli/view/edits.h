// Curves that were dragged on the page. They replace those of the files, in memory alone.
// One thread at a time.
#pragma once

#include "config/scene.h"

#include <cjson/cJSON.h>

typedef struct Edit {
    cJSON *json;       // {"species", "property", "curve": {"element", "attributes", "text"}}
    uint64_t replaces; // a hash of the file's own curve; 0 until first applied
} Edit;

// Start from {0}.
typedef struct Edits {
    ARRAY(Edit) list;
} Edits;

// Takes one edit as JSON. With no "curve" it undoes that property's, and {} undoes all.
// Refuses a name that `scene` lacks and a curve that a file could not hold.
bool edits_take(Edits *edits, const char *json, const Scene *scene, Report *report);
// Puts the curves into the tree. An edit is forgotten once the file's own curve has changed.
void edits_apply(Edits *edits, XmlNode *root, Arena *arena);
bool edits_have(const Edits *edits, const char *species, const char *property);
void edits_free(Edits *edits);

// The <property> of that name in a <plant>, or NULL.
XmlNode *edits_find_property(const XmlNode *plant, const char *name);
