// Walking, editing, writing and hashing a tree.
#include "config/xml.h"

#include "base/hash.h"

XmlNode *xml_find(XmlNode *node, const char *name) {
    while (node && name && !text_equal(node->name, name))
        node = node->next;
    return node;
}

// Counts on from `count`, and fills `items` when it is given.
static size_t gather(const XmlNode *parent, const char *name, XmlNode **items, size_t count,
                     size_t room) {
    for (XmlNode *child = parent ? parent->children : NULL; child; child = child->next) {
        bool is_group = text_equal(child->name, "plants") || text_equal(child->name, "ecosystem");
        if (name ? text_equal(child->name, name) : !is_group) {
            if (count < room)
                items[count] = child;
            count++;
        }
        if (is_group)
            count = gather(child, name, items, count, room);
    }
    return count;
}

XmlList xml_collect(const XmlNode *parent, const char *name, Arena *arena) {
    XmlList list = {.count = gather(parent, name, NULL, 0, 0)};
    list.items = ARENA_NEW(arena, XmlNode *, list.count);
    gather(parent, name, list.items, 0, list.count);
    return list;
}

bool xml_single(const XmlNode *parent, const char *name, XmlNode **found, Report *report) {
    XmlNode *items[2] = {0};
    gather(parent, name, items, 0, 2);
    *found = items[0];
    return !items[0] || !items[1] ||
           report_bad_input(report, items[1]->place,
                            "a second <%s>, after the one at %s:%d; keep one of them", name,
                            items[0]->place.file, items[0]->place.line);
}

const char *xml_attribute(const XmlNode *node, const char *name) {
    for (const XmlAttribute *given = node ? node->attributes : NULL; given; given = given->next)
        if (text_equal(given->name, name))
            return given->value;
    return NULL;
}

bool xml_has_value(const XmlNode *node, const char *name, const char *value) {
    return value && text_equal(xml_attribute(node, name), value);
}

XmlNode *xml_add_child(XmlNode *parent, const char *name, Arena *arena) {
    XmlNode **link = &parent->children;
    while (*link)
        link = &(*link)->next;
    *link = ARENA_NEW(arena, XmlNode, 1);
    **link = (XmlNode){arena_text(arena, "%s", name), "", parent->place};
    return *link;
}

void xml_set_attribute(XmlNode *node, const char *name, const char *value, Arena *arena) {
    XmlAttribute **link = &node->attributes;
    while (*link && !text_equal((*link)->name, name))
        link = &(*link)->next;
    if (!value) {
        *link = *link ? (*link)->next : NULL;
        return;
    }
    if (!*link) {
        *link = ARENA_NEW(arena, XmlAttribute, 1);
        (*link)->name = arena_text(arena, "%s", name);
    }
    (*link)->value = arena_text(arena, "%s", value);
}

void xml_remove(XmlNode *ancestor, const XmlNode *node) {
    for (XmlNode **link = &ancestor->children; *link; link = &(*link)->next) {
        if (*link == node) {
            *link = node->next;
            return;
        }
        xml_remove(*link, node);
    }
}

static void write_indented(const XmlNode *node, int indent, Text *text) {
    text_append(text, "%*s<%s", indent, "", node->name);
    for (const XmlAttribute *given = node->attributes; given; given = given->next) {
        text_append(text, " %s=\"", given->name);
        text_append_markup(text, given->value);
        text_append(text, "\"");
    }
    if (!node->children && !*node->text) {
        text_append(text, "/>\n");
        return;
    }
    text_append(text, ">");
    text_append_markup(text, node->text);
    if (node->children)
        text_append(text, "\n");
    XML_EACH (child, node, NULL)
        write_indented(child, indent + 2, text);
    text_append(text, "%*s</%s>\n", node->children ? indent : 0, "", node->name);
}

void xml_write(const XmlNode *node, Text *text) {
    write_indented(node, 0, text);
}

uint64_t xml_hash(uint64_t hash, const XmlNode *node) {
    if (!node)
        return hash_join(hash, 0);
    uint64_t attributes = 0;
    for (const XmlAttribute *given = node->attributes; given; given = given->next)
        attributes += hash_text(hash_text(0, given->name), given->value);
    hash = hash_text(hash_join(hash_text(hash, node->name), attributes), node->text);
    XML_EACH (child, node, NULL)
        hash = xml_hash(hash, child);
    return hash_join(hash, 1);
}
