"""The paper, result by result."""

import ast
import pickle
from collections import Counter
from math import factorial, prod
from pathlib import Path

import networkx as nx
import pytest
import sympy as sp
from support.algebras import ALGEBRAS, BOSONS, FERMIONS, LABELLED, MIXED, e, x, y
from support.definitions import symmetries, topology

import hopfqft as hq
from hopfqft import recursion

psi, psibar, A, chi = LABELLED.fields
SIZES = [(loops, vertices) for loops in range(4) for vertices in range(1, 5 - loops)]

# The appendix: for each (loops, vertices), every graph as its edges, with its symmetry factor.
APPENDIX = {
    (0, 1): {"": 1},
    (0, 2): {"12": 2},
    (1, 1): {"11": 2},
    (0, 3): {"12 23": 2},
    (1, 2): {"11 12": 2, "12 12": 4},
    (2, 1): {"11 11": 8},
    (0, 4): {"12 23 34": 2, "12 13 14": 6},
    (1, 3): {"12 23 13": 6, "12 23 22": 4, "11 12 23": 2, "12 12 23": 2},
    (2, 2): {"11 11 12": 8, "11 12 22": 8, "11 12 12": 4, "12 12 12": 12},
    (3, 1): {"11 11 11": 48},
}


def drawn(edges):
    graph = nx.MultiGraph([tuple(edge) for edge in edges.split()])
    graph.add_node("1")
    return graph


@pytest.mark.parametrize("name", ["splitting", "gluing"])
@pytest.mark.parametrize(("loops", "vertices"), APPENDIX)
def test_the_appendix_graph_for_graph(loops, vertices, name):
    terms = hq.graphs_of(hq.Omega(MIXED, loops=loops, vertices=vertices, recursion=name)(MIXED.one)).terms()
    found = [
        (edges, 1 / weight)
        for graph, weight in terms
        for edges in APPENDIX[loops, vertices]
        if nx.is_isomorphic(topology(graph), drawn(edges))
    ]
    assert len(found) == len(terms) and dict(found) == APPENDIX[loops, vertices]


@pytest.mark.parametrize(("loops", "vertices"), SIZES)
@pytest.mark.parametrize("legs", [LABELLED.one, psi(x) * psibar(y)], ids=str)
def test_theorem_10_with_lemmas_2_8_and_9(loops, vertices, legs):
    for graph, weight in hq.graphs_of(hq.Omega(LABELLED, loops=loops, vertices=vertices)(legs)).terms():
        shape = topology(graph)
        assert nx.is_connected(shape) and len(shape) == vertices
        assert graph.loops == loops == shape.number_of_edges() - vertices + 1
        total, on_edges = symmetries(graph)
        assert (weight, graph.symmetry_factor) == (sp.Rational(1, total), total)
        assert (graph.vertex_symmetry_factor, graph.edge_symmetry_factor) == (total // on_edges, on_edges)
        bundles = Counter(shape.edges())
        assert on_edges == prod(factorial(n) * 2 ** (n * (u == w)) for (u, w), n in bundles.items())


@pytest.mark.parametrize("H", ALGEBRAS.values(), ids=ALGEBRAS)
@pytest.mark.parametrize(("loops", "vertices"), SIZES)
def test_the_two_recursions_give_equal_tensors(H, loops, vertices):
    split, glued = (hq.Omega(H, loops=loops, vertices=vertices, recursion=name) for name in ("splitting", "gluing"))
    for argument in (H.one, e * H.basis(1)[0], H.basis(3)[-2], hq.R(H, 1, 1) * H.basis(2)[1]):
        assert split(argument) == glued(argument) != 0


@pytest.mark.parametrize("H", [MIXED, FERMIONS, LABELLED])
@pytest.mark.parametrize(("loops", "vertices"), [(1, 1), (0, 3), (1, 2), (1, 3)])
def test_lemma_12(H, loops, vertices):
    omega, spread = hq.Omega(H, loops=loops, vertices=vertices), H.iterated_coproduct(vertices - 1)
    first, second = H.basis(1)[1], H.basis(2)[2]
    assert omega(first * second) == omega(first) * spread(second) == omega.factorized()(first * second)


def test_omega_with_its_edges_written_out_from_the_start_is_the_same():
    H = MIXED
    R = hq.R(H, 1, 2, vertices=2).doit()
    T = hq.R(H, 1, 1).doit() * H.identity / 2
    Q = R * H.coproduct / 2
    by_hand = (Q @ T + (T.on_factor(1, factors=2) + T.on_factor(2, factors=2)) @ Q) / 2
    assert hq.verify(hq.Omega(H, loops=1, vertices=2), by_hand, degree=3)


def test_r_is_symmetric_and_central():
    R12, R21 = hq.R(FERMIONS, 1, 2, vertices=2), hq.R(FERMIONS, 2, 1, vertices=2)
    p = hq.tensor(FERMIONS.fields[0], FERMIONS.one)
    assert R12 == R21 and FERMIONS.braiding(R12.doit()) == R12.doit()
    assert p * R12.doit() == R12.doit() * p == (R12 * p).doit()


def test_weights_include_the_arguments_coefficient_and_sign_and_equal_legs_add_up():
    omega = hq.Omega(LABELLED, loops=0, vertices=2)
    graphs = hq.graphs_of(omega(e * psibar(y) * psi(x)))
    assert [(graph.legs, weight) for graph, weight in graphs.terms()] == [(("psi(x)", "psibar(y)"), -e)] * 2
    # Three equal legs: all on one vertex, or one of the three alone.
    assert sorted(weight for _, weight in hq.graphs_of(omega(A(x) ** 3)).terms()) == [1, 3]
    assert hq.graphs_of(omega(A(x)) - omega(A(x))).terms() == []


@pytest.mark.parametrize("name", ["splitting", "gluing"])
@pytest.mark.parametrize("least", [1, 2, 3, 4])
@pytest.mark.parametrize(
    ("loops", "vertices", "legs"), [(0, 1, 0), (0, 2, 0), (0, 3, 5), (1, 2, 2), (2, 2, 0), (2, 3, 1), (3, 2, 0)]
)
def test_pruning_keeps_exactly_the_graphs_of_high_enough_valence(loops, vertices, legs, least, name):
    argument = prod((chi(n) for n in range(legs)), start=LABELLED.one)
    pruned = hq.Omega(LABELLED, loops=loops, vertices=vertices, min_valence=least, recursion=name)
    full = hq.graphs_of(hq.Omega(LABELLED, loops=loops, vertices=vertices)(argument)).terms()
    expected = [(graph, weight) for graph, weight in full if min(map(len, graph.vertices)) >= least]
    assert hq.graphs_of(pruned(argument)).terms() == expected
    assert pruned.factorized()(argument) == pruned(argument)


def test_the_limit_is_the_exact_number_of_terms():
    a, b = BOSONS.fields
    terms = len(hq.Omega(BOSONS, loops=2, vertices=3)(a**2 * b).terms())
    assert hq.Omega(BOSONS, loops=2, vertices=3, limit=terms)(a**2 * b)
    with pytest.raises(hq.LimitError, match=str(terms)):
        hq.Omega(BOSONS, loops=2, vertices=3, limit=terms - 1)(a**2 * b)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: hq.Omega(MIXED, loops=9, vertices=9), r"limit of 2,000,000\. Raise it with limit="),
        (lambda: hq.Omega(MIXED, loops=9, vertices=16, min_valence=3), "limit of 2,000,000"),
        (lambda: hq.Omega(MIXED, loops=10**6, vertices=10**6), "too large"),
        (lambda: hq.Omega(LABELLED, loops=0, vertices=3)(prod(A(n) for n in range(20))), "limit of 2,000,000"),
        (lambda: hq.Omega(MIXED, loops=-1, vertices=1), "loops must be a whole number"),
        (lambda: hq.Omega(MIXED, loops=1.5, vertices=1), "loops must be a whole number"),
        (lambda: hq.Omega(MIXED, loops=1, vertices=0), "at least 1"),
        (lambda: hq.Omega(MIXED, loops=1, vertices=1, recursion="glueing"), "Did you mean 'gluing'"),
        (lambda: hq.R(MIXED, 1, 3, vertices=2), "out of range"),
        (lambda: hq.T(MIXED, 0), "out of range"),
        (lambda: hq.Q(MIXED, 2), "out of range"),
        (lambda: hq.T(MIXED.space), "propagator"),
        (lambda: hq.graphs_of(hq.R(LABELLED, 1, 1).doit()), "formal edges"),
    ],
)
def test_bad_input_is_refused_with_the_cause(action, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        action()


@pytest.mark.parametrize("module", ["operators", "omega", "corollary16", "sigma"])
def test_the_recursion_names_no_concrete_space_and_looks_at_no_grade(module):
    tree = ast.parse((Path(recursion.__file__).parent / f"{module}.py").read_text("utf-8"))
    used = {getattr(node, part, None) for node in ast.walk(tree) for part in ("id", "attr", "name")}
    assert used.isdisjoint({"BosonicSpace", "FermionicSpace", "FiniteSpace", "SymmetricAlgebra", "KoszulRule"})
    assert used.isdisjoint({"odd", "grade", "_grade", "grade_on_basis", "sign_rule"})


def test_omega_can_be_pickled():
    omega = hq.Omega(MIXED, loops=1, vertices=2, min_valence=2)
    assert pickle.loads(pickle.dumps(omega))(1) == hq.R(MIXED, 1, 2, vertices=2) ** 2 / 4
