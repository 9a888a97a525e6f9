import pickle

import networkx as nx
import pytest
import sympy as sp

import hopfqft as hq

QED, QCD, PHI3 = map(hq.load_theory, ("qed", "qcd", "phi3"))
e, n = sp.symbols("e n")


def shape(graph, labelled):
    nodes = [("leg", slot) if vertex is None else vertex for slot, vertex in enumerate(graph.slot_vertices)]
    network = nx.MultiGraph((nodes[a], nodes[b]) for a, b in graph.edges)
    if labelled:
        nx.set_node_attributes(network, {node: node for node in nodes[: len(graph.legs)]}, "leg")
    return network


def isomorphic(first, second, labelled):
    return nx.is_isomorphic(shape(first, labelled), shape(second, labelled), node_match=dict.__eq__)


def test_equal_graphs_add_up_and_cancel():
    first, second = PHI3.graphs("", loops=2)
    assert hq.GraphSum([(first, n), (second, 1), (first, 1), (second, -1)]).terms() == [(first, n + 1)]


def test_slices_and_filters_keep_order_and_weights():
    graphs = QED.graphs("psi psibar", loops=2)
    terms = [(graph, n**k) for k, graph in enumerate(graphs)]
    assert hq.GraphSum(terms)[7:2:-2].terms() == terms[7:2:-2]
    assert hq.GraphSum(terms).filter(lambda graph: graph.sign < 0).terms() == [t for t in terms if t[0].sign < 0]


def test_a_filter_by_bridges_gives_the_one_particle_irreducible_graphs():
    assert QED.graphs("A A", loops=3).filter(lambda graph: not graph.bridges) == QED.graphs("A A", loops=3, one_pi=True)


@pytest.mark.parametrize("labelled", [False, True])
def test_topologies_are_the_isomorphism_classes_without_fields(labelled):
    graphs = QCD.graphs("q qbar g", loops=1)
    groups = graphs.by_topology(labelled=labelled)
    assert hq.GraphSum(term for group in groups.values() for term in group.terms()) == graphs
    for key, group in groups.items():
        assert [other for other in groups if isomorphic(key, other, labelled)] == [key]
        assert all(isomorphic(key, graph, labelled) for graph in group)


def test_a_topology_is_the_same_key_in_every_theory():
    assert QED.graphs("A A", loops=1).by_topology().keys() <= PHI3.graphs("phi phi", loops=1).by_topology().keys()


def test_counterterms_of_different_orders_are_different_topologies():
    vertices = [hq.Vertex("phi phi", loops=order) for order in (1, 2, 3)]
    graphs = hq.Theory(hq.BosonicSpace("phi"), vertices).graphs("phi phi", loops=4)
    # The compositions of 4 into parts of at most 3, up to reversal: 13, 22, 112, 121 and 1111.
    assert sorted(map(len, graphs.by_topology().values())) == [1, 1, 1, 2, 2]


def test_a_table_has_a_row_for_each_graph():
    [graph] = graphs = QED.graphs("A A", loops=1, one_pi=True, labelled=False)
    rows = graphs.table(size=lambda graph: len(graph.vertices))
    half = sp.Rational(1, 2)
    assert rows == [{"graph": graph, "sign": -1, "symmetry_factor": 2, "weight": -half, "coupling": e**2, "size": 2}]
    assert pickle.loads(pickle.dumps(rows)) == rows


def test_a_long_table_prints_its_start_and_a_count():
    assert repr(QED.graphs("psi psibar", loops=3).table()).endswith("… and 54 more. Slice for more, as in [20:40].")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda graphs: graphs.filter("one_pi"), "must be a function of a graph"),
        (lambda graphs: graphs.table(size=3), "The column size must be a function"),
        (lambda graphs: graphs.table(sign=abs), "has the column 'sign' already"),
        (lambda graphs: graphs[2], "there are 2 graphs"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        call(PHI3.graphs("", loops=2))


def test_the_model_of_a_graph_of_omega_says_that_it_is_no_theory(tmp_path):
    S = hq.SymmetricAlgebra(hq.BosonicSpace("phi"))
    graphs = hq.graphs_of(hq.Omega(S, loops=1, vertices=2)(S.one))
    graphs.save(tmp_path / "omega.jsonl")
    [shape] = hq.load_theory("phi4").graphs("", loops=2).by_topology()
    for graph in graphs[0], hq.load_graphs(tmp_path / "omega.jsonl")[0], pickle.loads(pickle.dumps(graphs[0])), shape:
        with pytest.raises(hq.HopfQFTError, match=r"no theory with \.graphs\. Use the graphs of a Theory"):
            graph.theory.graphs("", loops=2)
        assert not hasattr(graph.theory, "space")


def test_a_graph_of_a_theory_has_that_theory():
    qed = hq.load_theory("qed")
    assert qed.graphs("A", loops=1)[0].theory is qed


def test_a_leg_of_omega_has_the_symbol_of_its_own_space():
    algebras = [hq.SymmetricAlgebra(hq.BosonicSpace("eta", latex=symbol)) for symbol in ("U", "W")]
    legs = [S.fields[0](sp.Symbol("x")) for S in algebras]  # while both live, they share one generator
    graphs = [hq.graphs_of(hq.Omega(S, loops=1, vertices=1)(leg))[0] for S, leg in zip(algebras, legs, strict=True)]
    assert [graph.theory.field(graph.legs[0]).latex for graph in graphs] == ["U(x)", "W(x)"]
