// The left side of a growth rule.
#include "base/text.h"
#include "sim/plant/grammar/parser.h"

enum { MAX_PATTERN_EDGES = 2 * MAX_PATTERN_NODES, NO_NODE = MAX_PATTERN_NODES };

typedef struct Draft {
    PatternNode nodes[MAX_PATTERN_NODES];
    PatternEdge edges[MAX_PATTERN_EDGES];
    uint32_t node_count, edge_count;
} Draft;

static bool refuse_size(const Parser *parser) {
    return parser_fail(parser, parser->token->line,
                       "a pattern may have %d nodes and %d edges; make this one smaller",
                       MAX_PATTERN_NODES, MAX_PATTERN_EDGES);
}

static bool parse_node(Parser *parser, Draft *draft, uint32_t *node) {
    uint8_t known = parser_find_label(parser, parser->token->text);
    for (*node = 0; known && *node < draft->node_count; ++*node)
        if (draft->nodes[*node].label == known) {
            parser->token++;
            return true;
        }
    if (draft->node_count == MAX_PATTERN_NODES)
        return refuse_size(parser);
    *node = draft->node_count++;
    PatternNode *added = &draft->nodes[*node];
    *added = (PatternNode){.line = parser->token->line,
                           .first_slot = (uint16_t)(SLOT_PARAMETERS + parser->locals.count)};
    const char *name;
    if (!parse_label(parser, &added->label) || !parser_name(parser, "a node to match", &name))
        return false;
    Symbol *symbol = parser_symbol(parser, name);
    symbol->grows = true;
    added->symbol = symbol;
    return parser_parameters(parser, &added->argument_count);
}

// `*last` comes in as the node to join to, by an edge of `type` unless one is written.
static bool parse_chain(Parser *parser, Draft *draft, uint32_t type, uint32_t *last) {
    while (!parser_sees(parser, "==>") && !parser_sees(parser, ":") && !parser_sees(parser, "]") &&
           !parser_sees(parser, "weight")) {
        if (*last != NO_NODE && parser_accept(parser, "[")) {
            uint32_t tip = *last;
            if (!parser_descend(parser) || !parse_chain(parser, draft, EDGE_BRANCH, &tip) ||
                !parser_expect(parser, "]"))
                return false;
            parser->nesting--;
            continue;
        }
        Item edge = {0};
        bool is_written = false;
        uint32_t node;
        if ((*last != NO_NODE && !parse_edge(parser, &edge, &is_written)) ||
            !parse_node(parser, draft, &node))
            return false;
        if (draft->edge_count == MAX_PATTERN_EDGES)
            return refuse_size(parser);
        type = is_written ? edge.edge : type;
        if (*last != NO_NODE)
            draft->edges[draft->edge_count++] = edge.is_backward ? (PatternEdge){node, type, *last}
                                                                 : (PatternEdge){*last, type, node};
        *last = node;
        type = EDGE_SUCCESSOR;
    }
    return true;
}

bool parse_pattern(Parser *parser, Rule *rule) {
    Draft draft = {0};
    uint32_t last = NO_NODE;
    if (!parse_chain(parser, &draft, EDGE_SUCCESSOR, &last))
        return false;
    if (last == NO_NODE)
        return parser_fail_here(parser, "a node to match");
    Pattern pattern = {
        arena_copy(parser->arena, draft.nodes, draft.node_count, sizeof *draft.nodes),
        arena_copy(parser->arena, draft.edges, draft.edge_count, sizeof *draft.edges),
        draft.node_count, draft.edge_count, last};
    rule->pattern = arena_copy(parser->arena, &pattern, 1, sizeof pattern);
    return true;
}
