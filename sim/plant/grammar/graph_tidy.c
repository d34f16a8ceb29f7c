#include "sim/plant/grammar/graph.h"

// A stable counting sort, so that branches keep the order in which they were written.
static void sort_edges(Graph *graph) {
    size_t node_count = graph->nodes.count, edge_count = graph->edges.count;
    ARRAY_RESERVE(graph->first_edge, node_count + 2);
    uint32_t *first = memset(graph->first_edge.items, 0, (node_count + 2) * sizeof *first);
    graph->first_edge.count = node_count + 1;
    GraphEdge *unsorted = graph->edges.items, *sorted = NEW(GraphEdge, edge_count);
    for (size_t i = 0; i < edge_count; i++)
        first[unsorted[i].from + 2]++;
    for (size_t i = 2; i < node_count + 2; i++)
        first[i] += first[i - 1];
    for (int successors = 0; successors < 2; successors++)
        for (size_t i = 0; i < edge_count; i++)
            if ((unsorted[i].type == EDGE_SUCCESSOR) == successors)
                sorted[first[unsorted[i].from + 1]++] = unsorted[i];
    free(unsorted);
    graph->edges.items = sorted;
    graph->edges.capacity = edge_count;
}

static bool is_joint(const Graph *graph, uint32_t node) {
    return node != ROOT_NODE && !graph->nodes.items[node].maker;
}

// Whether at most a successor leaves it.
static bool only_passes(const Graph *graph, uint32_t node) {
    uint32_t first = graph->first_edge.items[node];
    uint32_t leaving = graph->first_edge.items[node + 1] - first;
    return !leaving || (leaving == 1 && graph->edges.items[first].type == EDGE_SUCCESSOR);
}

// A joint stands where a right side was empty or began with a bracket. With one edge into it, it
// can go, unless it is all that holds the branches at the start of a branch or typed edge.
static bool *find_needless_joints(const Graph *graph) {
    bool *is_needless = NEW(bool, graph->nodes.count), *is_entered = NEW(bool, graph->nodes.count);
    for (size_t i = 0; i < graph->edges.count; i++) {
        uint32_t node = graph->edges.items[i].to;
        is_needless[node] = is_joint(graph, node) && !is_entered[node];
        is_entered[node] = true;
    }
    for (size_t i = 0; i < graph->edges.count; i++) {
        if (graph->edges.items[i].type == EDGE_SUCCESSOR)
            continue;
        uint32_t node = graph->edges.items[i].to;
        while (node != NO_GRAPH_NODE && is_needless[node] && only_passes(graph, node))
            node = graph_follow(graph, node, EDGE_SUCCESSOR);
        if (node != NO_GRAPH_NODE)
            is_needless[node] = false;
    }
    free(is_entered);
    return is_needless;
}

// The edges that leave a needless joint take the place of the edge into it.
static void splice_joints(Graph *graph) {
    bool *is_needless = find_needless_joints(graph);
    ARRAY(GraphEdge) spliced = {0}, pending = {0};
    for (size_t i = 0; i < graph->edges.count; i++) {
        if (!is_needless[graph->edges.items[i].from])
            ARRAY_PUSH(pending, graph->edges.items[i]);
        while (pending.count) {
            GraphEdge edge = pending.items[--pending.count];
            if (!is_needless[edge.to]) {
                ARRAY_PUSH(spliced, edge);
                continue;
            }
            const uint32_t *range = &graph->first_edge.items[edge.to];
            for (uint32_t k = range[1]; k-- > range[0];) {
                GraphEdge onward = graph->edges.items[k];
                uint32_t type = onward.type == EDGE_SUCCESSOR ? edge.type : onward.type;
                ARRAY_PUSH(pending, (GraphEdge){edge.from, type, onward.to});
            }
        }
    }
    // There are never more than before.
    for (size_t i = 0; i < spliced.count; i++)
        graph->edges.items[i] = spliced.items[i];
    graph->edges.count = spliced.count;
    free(spliced.items);
    free(pending.items);
    free(is_needless);
}

static uint32_t group_of(uint32_t *groups, uint32_t node) {
    while (groups[node] != node)
        node = groups[node] = groups[groups[node]];
    return node;
}

static void drop_cut_off(Graph *graph) {
    size_t count = graph->nodes.count;
    uint32_t *groups = NEW(uint32_t, 2 * count), *numbers = groups + count;
    for (uint32_t node = 0; node < count; node++)
        groups[node] = node;
    for (size_t i = 0; i < graph->edges.count; i++) {
        uint32_t a = group_of(groups, graph->edges.items[i].from);
        uint32_t b = group_of(groups, graph->edges.items[i].to);
        groups[a > b ? a : b] = a > b ? b : a;
    }
    graph->nodes.count = 0;
    for (uint32_t node = 0; node < count; node++) {
        bool stays = group_of(groups, node) == ROOT_NODE;
        numbers[node] = stays ? (uint32_t)graph->nodes.count : NO_GRAPH_NODE;
        if (stays)
            graph->nodes.items[graph->nodes.count++] = graph->nodes.items[node];
    }
    size_t kept = 0;
    for (size_t i = 0; i < graph->edges.count; i++) {
        GraphEdge edge = graph->edges.items[i];
        if (numbers[edge.from] != NO_GRAPH_NODE)
            graph->edges.items[kept++] =
                (GraphEdge){numbers[edge.from], edge.type, numbers[edge.to]};
    }
    graph->edges.count = kept;
    free(groups);
}

// The edges are in order of `from`. Those of one node into the same target form a chain.
static void drop_repeated_edges(Graph *graph) {
    GraphEdge *edges = graph->edges.items;
    uint32_t *latest = NEW(uint32_t, graph->nodes.count + graph->edges.count + 1);
    uint32_t *earlier = latest + graph->nodes.count, kept = 0; // both count from 1
    for (size_t i = 0; i < graph->edges.count; i++) {
        GraphEdge edge = edges[i];
        uint32_t twin = latest[edge.to];
        while (twin && edges[twin - 1].from == edge.from && edges[twin - 1].type != edge.type)
            twin = earlier[twin];
        if (twin && edges[twin - 1].from == edge.from)
            continue;
        edges[kept++] = edge;
        earlier[kept] = latest[edge.to];
        latest[edge.to] = kept;
    }
    graph->edges.count = kept;
    free(latest);
}

void graph_tidy(Graph *graph) {
    sort_edges(graph);
    size_t node_count = graph->nodes.count, edge_count = graph->edges.count;
    bool has_joints = false;
    for (uint32_t node = 0; node < node_count; node++)
        has_joints |= is_joint(graph, node);
    if (has_joints)
        splice_joints(graph);
    drop_repeated_edges(graph);
    drop_cut_off(graph);
    if (has_joints || graph->nodes.count != node_count || graph->edges.count != edge_count)
        sort_edges(graph);
}
