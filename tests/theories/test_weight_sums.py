from itertools import product

import pytest
import sympy as sp
from support.theories import named, theory

import hopfqft as hq

SPANS = [None, 0, 1, 2, (0, 0), (0, 1), (None, 0), (1, None), (0, None), (2, 3), (5, None), range(1), 10**30]


def test_a_loop_needs_a_vertex():
    phi4 = named("phi4")
    assert phi4.weight_sum("phi phi", loops=1, vertices=0) == 0
    assert phi4.weight_sum("phi phi", loops=0, vertices=0) == 1
    for connected in (True, False):
        assert phi4.graphs("phi phi", loops=1, vertices=0, connected=connected).check().complete


@pytest.mark.parametrize(
    ("model", "all_legs"),
    [
        (named("phi34"), ["", "phi", "phi phi", "phi phi phi", "phi -> phi"]),
        (named("qed"), ["", "A", "psi", "psi psi", "psi psibar", "A A", "psi psibar A"]),
        (named("majorana"), ["", "chi", "chi chi", "phi"]),
        (theory("a+", []), ["", "a", "a a", "a a a a"]),
        (theory("a+ b+", "a a b, a a a", external="b"), ["", "b", "b b", "a b"]),
        (theory("a+", "a, a a, a a a"), ["", "a", "a a"]),
        (theory("a+", [hq.Vertex("a " * n, loops=k) for n, k in [(3, 0), (1, 1), (2, 1), (2, 2)]]), ["", "a", "a a"]),
    ],
    ids=["phi34", "qed", "majorana", "free", "external", "sources", "counterterms"],
)
def test_weight_sums_are_those_of_the_graphs_for_every_span(model, all_legs):
    endless = any(len(vertex.fields) < 3 and not vertex.loops for vertex in model.vertices)
    spans = [0, 1, (None, 0), (0, 1), (2, 3)] if endless else SPANS
    for legs, loops, span in product(all_legs, range(3), spans):
        graphs = model.graphs(legs, loops=loops, vertices=span)
        expected = sum(sp.Rational(1, graph.symmetry_factor) for graph in graphs)
        assert model.weight_sum(legs, loops=loops, vertices=span) == expected, (legs, loops, span)
