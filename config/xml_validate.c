#include "config/xml_parse.h"

#include <libxml/xmlschemas.h>
#include <string.h>

extern const char weald_schema[];

typedef struct Validation {
    const XmlNode *root;
    Report *report;
} Validation;

typedef struct Vocabulary {
    const XmlNode *schema;
    const char *kind; // "xs:element" or "xs:attribute"
    ARRAY(const char *) names;
} Vocabulary;

static bool vocabulary_has(const Vocabulary *vocabulary, const char *name) {
    return text_is_among(name, vocabulary->names.items, vocabulary->names.count);
}

// Adds the names that one declaration of the schema allows directly inside it.
static void add_allowed(Vocabulary *vocabulary, const XmlNode *declaration) {
    static const char *const links[] = {"type", "base", "ref"};
    for (size_t i = 0; i < COUNT_OF(links); i++) {
        const char *target = xml_attribute(declaration, links[i]);
        XML_EACH (shared, vocabulary->schema, i < 2 ? "xs:complexType" : declaration->name)
            if (target && text_equal(xml_attribute(shared, "name"), target))
                add_allowed(vocabulary, shared);
    }
    XML_EACH (inner, declaration, NULL) {
        const char *name = xml_attribute(inner, xml_attribute(inner, "ref") ? "ref" : "name");
        if (!text_equal(inner->name, "xs:element") && !text_equal(inner->name, "xs:attribute"))
            add_allowed(vocabulary, inner);
        else if (text_equal(inner->name, vocabulary->kind) && !vocabulary_has(vocabulary, name))
            ARRAY_PUSH(vocabulary->names, name);
    }
}

static void add_allowed_in(Vocabulary *vocabulary, const XmlNode *within, const char *element) {
    XML_EACH (inner, within, NULL) {
        if (text_equal(inner->name, "xs:element") &&
            text_equal(xml_attribute(inner, "name"), element))
            add_allowed(vocabulary, inner);
        add_allowed_in(vocabulary, inner, element);
    }
}

// libxml2 lists only a few of the valid names, so the nearest is found in the schema itself.
static void refuse_name(const XmlNode *holder, bool is_attribute, const char *name, Place place,
                        Report *report) {
    Arena *arena = arena_create();
    Vocabulary valid = {xml_parse_text(weald_schema, "weald.xsd", arena, report),
                        is_attribute ? "xs:attribute" : "xs:element"};
    if (valid.schema)
        add_allowed_in(&valid, valid.schema, holder->name);
    if (vocabulary_has(&valid, name))
        report_bad_input(report, place, "<%s> is one too many or out of order in <%s>; remove it",
                         name, holder->name);
    else
        report_unknown_name(
            report, place,
            arena_text(arena, is_attribute ? "<%s> attribute" : "element in <%s>:", holder->name),
            name, valid.names.items, valid.names.count);
    free(valid.names.items);
    arena_destroy(arena);
}

static void hear_error(void *user, XmlError *error) {
    Validation *validation = user;
    Report *report = validation->report;
    const xmlNode *at = error->node;
    if (at && at->type != XML_ELEMENT_NODE)
        at = at->parent;
    if (report_failure(report))
        return;
    const XmlNode *node = at && at->_private ? at->_private : validation->root;
    const XmlNode *parent = at && at->parent ? at->parent->_private : NULL;
    const char *message = error->message ? error->message : "not valid";
    const char *attribute = strstr(message, "he attribute '");
    char *name = attribute ? text_format("%s", attribute + strlen("he attribute '")) : NULL;
    if (name)
        name[strcspn(name, "'")] = 0;

    if (name && strstr(message, "is not allowed"))
        refuse_name(node, true, name, node->place, report);
    else if (name && strstr(message, "is required"))
        xml_require(node, name, report);
    else if (parent && strstr(message, "is not expected"))
        refuse_name(parent, false, node->name, node->place, report);
    else if (strstr(message, "Character content"))
        report_bad_input(report, node->place, "<%s> takes no text, but holds \"%.*s\"; remove it",
                         node->name, mini(60, (int)strcspn(node->text, "\n")), node->text);
    else if (node->children && strstr(message, "Element content is not allowed"))
        report_bad_input(report, node->children->place,
                         "<%s> cannot stand in <%s>, which holds no elements; move it out",
                         node->children->name, node->name);
    else
        report_bad_input(report, node->place, "%.*s; see the scene reference",
                         (int)strcspn(message, "\n"), message);
    free(name);
}

static xmlNode *mirror(xmlDoc *document, const XmlNode *node) {
    xmlNode *element = xmlNewDocRawNode(document, NULL, BAD_CAST node->name,
                                        *node->text ? BAD_CAST node->text : NULL);
    if (!element)
        return NULL;
    element->_private = (void *)node;
    for (const XmlAttribute *given = node->attributes; given; given = given->next)
        xmlNewProp(element, BAD_CAST given->name, BAD_CAST given->value);
    XML_EACH (child, node, NULL)
        xmlAddChild(element, mirror(document, child));
    return element;
}

static void hear_schema_error(void *user, XmlError *error) {
    if (error->level >= XML_ERR_ERROR)
        report_failed_run(user, (Place){"weald.xsd", error->line}, "%s", error->message);
}

// The spliced tree is checked rather than each file, so an include must fit where it stands.
bool xml_validate(const XmlNode *root, Report *report) {
    xmlSchemaParserCtxt *parser =
        xmlSchemaNewMemParserCtxt(weald_schema, (int)strlen(weald_schema));
    xmlSchemaSetParserStructuredErrors(parser, hear_schema_error, report);
    xmlSchema *schema = xmlSchemaParse(parser);
    xmlSchemaValidCtxt *validator = schema ? xmlSchemaNewValidCtxt(schema) : NULL;
    xmlDoc *document = xmlNewDoc(BAD_CAST "1.0");
    xmlDocSetRootElement(document, mirror(document, root));
    Validation validation = {root, report};
    xmlSchemaSetValidStructuredErrors(validator, hear_error, &validation);
    bool valid = validator && xmlSchemaValidateDoc(validator, document) == 0;
    xmlFreeDoc(document);
    xmlSchemaFreeValidCtxt(validator);
    xmlSchemaFree(schema);
    xmlSchemaFreeParserCtxt(parser);
    return valid ||
           report_failed_run(report, root->place, "cannot check this file against the schema");
}
