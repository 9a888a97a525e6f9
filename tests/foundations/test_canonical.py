"""The canonical form and the symmetry factors, against networkx."""

import random
from itertools import combinations

import networkx as nx
import pytest
from support.definitions import bridges, isomorphisms, parity, symmetries, topology
from support.theories import named, random_theory

import hopfqft as hq
from hopfqft.foundations.labelling.canonical import canonical_order


def shuffled(graph, rng):
    """The same graph with its vertices, and the slots of identical fields, numbered anew."""
    order = rng.sample(range(len(graph.kinds)), len(graph.kinds))
    new = list(range(len(graph.legs)))
    for vertex in order:
        slots = [slot for slot, owner in enumerate(graph.slot_vertices) if owner == vertex]
        rng.shuffle(slots)
        for name in graph.vertices[vertex]:
            new.append(slots.pop([graph.slot_fields[slot] for slot in slots].index(name)))
    edges = [[new.index(slot) for slot in edge] for edge in graph.edges]
    return hq.Graph(graph.theory, graph.legs, [graph.kinds[v] for v in order], edges, labelled=graph.labelled)


@pytest.mark.parametrize("labelled", [True, False])
@pytest.mark.parametrize("seed", range(10))
def test_graphs_of_random_theories_are_distinct_and_have_the_symmetries_of_the_definition(seed, labelled):
    rng = random.Random(seed)
    model, legs, loops = random_theory(seed)
    graphs = list(model.graphs(legs, loops=min(loops, 2 if len(legs) < 2 else 1), labelled=labelled))
    assert len({graph.canonical() for graph in graphs}) == len(graphs)
    sample = rng.sample(graphs, min(len(graphs), 12))
    for graph in sample:
        twin = shuffled(graph, rng)
        assert twin.canonical() == graph.canonical() and twin.sign == parity(twin)
        assert next(isomorphisms(graph, graph.canonical()), None)
        assert symmetries(graph) == (graph.symmetry_factor, graph.edge_symmetry_factor)
        assert twin.symmetry_factor == graph.canonical().symmetry_factor == graph.symmetry_factor
        assert set(graph.bridges) == {edge[2] for edge in bridges(topology(graph))}
    assert not any(next(isomorphisms(*pair), None) for pair in combinations(sample, 2))


@pytest.mark.parametrize(
    ("graph", "order"),
    [
        (nx.petersen_graph(), 120),
        (nx.heawood_graph(), 336),
        (nx.frucht_graph(), 1),
        (nx.convert_node_labels_to_integers(nx.hypercube_graph(4)), 384),
        (nx.balanced_tree(2, 5), 2**31),
        (nx.disjoint_union(nx.cycle_graph(6), nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3))), 12 * 72),
    ],
    ids=str,
)
def test_well_known_graphs_have_their_automorphism_groups_and_one_canonical_form(graph, order):
    forms = set()
    for seed in range(3):
        renamed = nx.relabel_nodes(graph, dict(enumerate(random.Random(seed).sample(range(len(graph)), len(graph)))))
        vertices, found = canonical_order([0] * len(graph), dict.fromkeys(renamed.to_directed().edges, 1))
        forms.add(frozenset(frozenset(map(vertices.index, edge)) for edge in renamed.edges))
        assert found == order
    assert len(forms) == 1


def test_the_numbers_of_simple_regular_graphs():
    assert [named("phi3").count_graphs(loops=n, simple=True) for n in range(3, 8)] == [1, 2, 5, 19, 85]
    assert [named("phi4").count_graphs(loops=n, simple=True) for n in range(6, 11)] == [1, 1, 2, 6, 16]


@pytest.mark.parametrize(
    ("kinds", "edges", "message"),
    [
        ([1], [], "no vertex of kind 1"),
        ([0], [(0, 3)], "exactly once"),
        ([0], [(0, 1), (2, 3)], "conjugate"),
        ([0], [3], "pair"),
    ],
)
def test_a_graph_that_does_not_fit_its_theory_is_refused(kinds, edges, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        hq.Graph(named("qed"), "A", kinds, edges)
