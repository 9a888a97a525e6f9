"""The definitions of the filters and of a symmetry, applied to one graph at a time by brute force."""

from collections import Counter
from itertools import combinations

import networkx as nx


def topology(graph):
    """The vertices, each with its number of legs, and the internal edges, keyed by their slots."""
    owner, result = graph.slot_vertices, nx.MultiGraph()
    result.add_nodes_from(range(len(graph.vertices)), legs=0)
    for a, b in graph.edges:
        ends = [owner[slot] for slot in (a, b) if owner[slot] is not None]
        if len(ends) == 2:
            result.add_edge(*ends, key=(a, b))
        elif ends:
            result.nodes[ends[0]]["legs"] += 1
    return result


def sides(multigraph, *, edges=(), vertices=()):
    """The legs of each part that is left without some edges or vertices."""
    rest = nx.restricted_view(multigraph, vertices, edges)
    return [sum(multigraph.nodes[v]["legs"] for v in part) for part in nx.connected_components(rest)]


def bridges(multigraph):
    cuts = {edge: sides(multigraph, edges=[edge]) for edge in multigraph.edges}
    return {edge: legs for edge, legs in cuts.items() if len(legs) == 2}


def fermion_loops(graph):
    """The number of vertices of each closed fermion loop."""
    whole = topology(graph)
    odd = nx.MultiGraph([e[:2] for e in whole.edges if graph.theory.field(graph.slot_fields[e[2][0]]).odd])
    parts = [odd.subgraph(part) for part in nx.connected_components(odd)]
    return [len(part) for part in parts if part.number_of_edges() == len(part)]


def line_names(graph, edge):
    """Both names of the line on an edge of the topology."""
    return {graph.slot_fields[slot] for slot in edge[2]}


def self_energies(graph):
    """The names of the two lines beside each connected legless set of vertices that exactly two lines leave."""
    whole = topology(graph)
    legless, edges = [vertex for vertex, legs in whole.nodes(data="legs") if not legs], list(whole.edges)
    found = []
    for part in (set(part) for size in range(len(legless)) for part in combinations(legless, size + 1)):
        leaving = [edge for edge in edges if (edge[0] in part) != (edge[1] in part)]
        if len(leaving) == 2 and nx.is_connected(whole.subgraph(part)):
            found.append([line_names(graph, edge) for edge in leaving])
    return found


def passes(graph, name):
    g = topology(graph)
    if not g:
        return True
    edges, loops = list(g.edges), nx.number_of_selfloops(g)
    match name:
        case "one_pi":
            return not bridges(g)
        case "no_tadpoles" | "on_shell":
            return all((name == "on_shell") not in legs for legs in bridges(g).values())
        case "no_snails":
            parts = [sides(g, vertices=[vertex]) for vertex in g]
            return not loops and all(0 not in legs if len(graph.legs) > 1 else len(legs) < 2 for legs in parts)
        case "no_self_energies":
            cuts = (sides(g, edges=pair) for pair in combinations(edges, 2))
            legless = any(len(legs) > 1 and 0 in legs for legs in cuts)
            return passes(graph, "no_tadpoles") and passes(graph, "on_shell") and not legless
        case "no_self_loops":
            return not loops
        case "simple":
            return not loops and len({frozenset(edge[:2]) for edge in edges}) == len(edges)
        case "bipartite":
            return not loops and nx.is_bipartite(g)
        case "vertex_irreducible":
            splits = (set(part) for size in range(1, len(edges) // 2 + 1) for part in combinations(edges, size))
            shared = ({v for e in a for v in e[:2]} & {v for e in set(edges) - a for v in e[:2]} for a in splits)
            return all(len(vertices) > 1 for vertices in shared)
        case "furry":
            return all(length % 2 == 0 for length in fermion_loops(graph))
    raise ValueError(name)


def half_edges(graph):
    """A simple graph on the slots and vertices, whose automorphisms are the symmetries of Definition 5."""
    result = nx.Graph(list(graph.edges))
    for slot, (field, vertex) in enumerate(zip(graph.slot_fields, graph.slot_vertices, strict=True)):
        result.nodes[slot]["colour"] = f"{field} {slot if graph.labelled else 'leg'}" if vertex is None else field
        if vertex is not None:
            result.add_edge(slot, ("vertex", vertex))
    result.add_nodes_from((("vertex", v), {"colour": f"kind {kind}"}) for v, kind in enumerate(graph.kinds))
    return result


def isomorphisms(first, second):
    return nx.vf2pp_all_isomorphisms(half_edges(first), half_edges(second), node_label="colour")


def symmetries(graph):
    """(all symmetries, those that fix every vertex)."""
    found = Counter(
        all(image[("vertex", v)] == ("vertex", v) for v in range(len(graph.kinds)))
        for image in isomorphisms(graph, graph)
    )
    return found.total(), found[True]


def parity(graph):
    """The sign as it is defined: the parity of the odd slots in the concatenated edges."""
    odd = [slot for edge in graph.edges for slot in edge if graph.theory.field(graph.slot_fields[slot]).odd]
    return (-1) ** sum(a > b for a, b in combinations(odd, 2))
