from collections import Counter
from functools import cache

import pytest
import sympy as sp
from support.algebras import x
from support.definitions import fermion_loops
from support.theories import named, theory

import hopfqft as hq

PHI4, QED = named("phi4"), named("qed")


@cache
def algebra(name):
    return hq.ConnesKreimer(named(name), dimension=4)


def one_pi(model, legs, loops):
    return model.graphs(legs, loops=loops, one_pi=True)


@pytest.mark.parametrize(
    ("name", "loops"), [("phi4", 4), ("qed", 3), ("yukawa", 2), ("qcd", 2), ("gross_neveu", 3), ("gaugino", 3)]
)
def test_the_hopf_axioms(name, loops):
    verdict = hq.check_axioms(algebra(name), degree=loops)
    assert verdict and not verdict.proved
    assert not hq.verify(algebra(name).reduced_coproduct, 0, degree=loops)


def test_the_reduced_coproduct_of_the_two_loop_self_energy():
    H = algebra("phi4")
    T, B = H(one_pi(PHI4, "phi phi", 1)[0]), H(one_pi(PHI4, "phi phi phi phi", 1)[0])
    total = sum(weight * H(graph) for graph, weight in one_pi(PHI4, "phi phi", 2).terms())
    assert H.reduced_coproduct(total) == hq.tensor(T, T) / 4 + 3 * hq.tensor(B, T) / 4


def test_a_bare_vertex_is_one_and_legs_are_unlabelled():
    H = algebra("phi4")
    assert H(PHI4.graphs("phi " * 4, loops=0)[0]) == H(PHI4.graphs("phi phi", loops=0)[0]) == H.one
    assert len({H(graph) for graph in one_pi(PHI4, "phi " * 4, 1)}) == 1
    assert algebra("qed")(one_pi(QED, "A psibar psi", 1)[0]) == algebra("qed")(one_pi(QED, "psi psibar A", 1)[0])


@pytest.mark.parametrize(
    ("name", "loops", "exponents"),
    [
        ("phi4", 4, {"phi phi phi phi": 1, "phi phi": -2}),
        ("qed", 3, {"psi psibar A": 2, "psi psibar": -2, "A A": -1}),
        ("gross_neveu", 3, {"psi psibar psi psibar": 1, "psi psibar": -2}),
        ("majorana", 2, {"chi chi phi": 2, "chi chi": -2, "phi phi": -1}),
        ("four_majorana", 3, {"chi chi chi chi": 1, "chi chi": -2}),
    ],
)
def test_the_coproduct_of_a_greens_function_is_governed_by_the_invariant_charge(name, loops, exponents):
    H = algebra(name)
    cut = sum(H.projection(n) for n in range(loops + 1))
    X = {legs: H.green_function(legs, loops=loops) for legs in exponents}
    charge = H.one
    for legs, exponent in exponents.items():
        inverse = H.one
        for _ in range(loops):
            inverse = cut(1 + (1 - X[legs]) * inverse)
        for _ in range(abs(exponent)):
            charge = cut(charge * (X[legs] if exponent > 0 else inverse))
    for function in X.values():
        expected, left = 0, function
        for order in range(loops + 1):
            lower = sum(H.projection(n) for n in range(loops + 1 - order))
            expected += hq.tensor(lower(left), H.projection(order)(function))
            left = lower(left * charge)
        assert H.coproduct(function) == expected


@pytest.mark.parametrize(
    ("name", "legs"), [("qed", "A psi psibar"), ("qed", "psibar psi"), ("gross_neveu", "psi psibar psi psibar")]
)
def test_a_greens_function_is_the_labelled_sum_with_signs_relative_to_the_tree(name, legs):
    H, [tree] = algebra(name), named(name).graphs(legs, loops=0)
    graphs = [graph for loops in (1, 2) for graph in one_pi(named(name), legs, loops)]
    total = sum(graph.weight * tree.sign * H(graph) for graph in graphs)
    assert H.green_function(legs, loops=2) == 1 + (total if tree.vertices else -total)


def test_in_qed_each_closed_loop_is_the_only_sign():
    H = algebra("qed")
    for generator, coefficient in (H.green_function("psi psibar A", loops=3) - 1).terms():
        assert sp.sign(coefficient) == (-1) ** len(fermion_loops(generator.key[0]))
        assert all(each > 0 for _, each in H.coproduct(generator).terms())


@pytest.mark.parametrize(("name", "loops"), [("phi4", 4), ("qed", 3), ("gross_neveu", 3)])
def test_the_antipode_equals_the_forest_formula(name, loops):
    H = algebra(name)
    for graph in H.generators(loops):
        assert H.antipode(H(graph)) == H.forest_formula(graph)


def test_the_sunset_has_three_overlapping_subgraphs_and_four_forests():
    H = algebra("phi4")
    [sunset] = PHI4.graphs("phi phi", loops=2, one_pi=True, no_self_loops=True)
    assert Counter(map(len, H.forests(sunset))) == {0: 1, 1: 3}
    assert {(part.vertices, len(part.edges)) for part in H.subgraphs(sunset)} == {((0, 1), 2)}


def test_the_numbers_of_primitive_four_point_graphs():
    H = algebra("phi4")
    found = [sum(H.is_primitive(g) for g in H.generators(loops) if len(g.legs) == 4) for loops in (1, 2, 3, 4)]
    assert found == [1, 0, 1, 1]  # the bubble, and the wheels with three and four spokes


def test_the_antipode_gives_the_z_factors_of_zero_dimensions():
    H = algebra("phi4")
    counterterm = H.character(lambda graph: x**graph.loops) @ H.antipode
    assert counterterm(H.green_function("phi phi", loops=4)) == 1 + x / 2 - 7 * x**2 / 12 + x**3 / 8 - 9 * x**4 / 16
    assert (
        counterterm(H.green_function("phi " * 4, loops=4))
        == 1 - 3 * x / 2 + 3 * x**2 / 4 - 11 * x**3 / 8 - 45 * x**4 / 16
    )


@pytest.mark.parametrize(
    ("name", "legs", "degree"),
    [
        ("qed", "A A", 2),
        ("qed", "psi psibar", 1),
        ("qed", "A A A A", 0),
        ("qcd", "g g", 2),
        ("qcd", "g g g", 1),
        ("scalar_qed", "s sbar", 2),
    ],
)
def test_power_counting_depends_only_on_the_legs_in_a_renormalisable_theory(name, legs, degree):
    graphs = [graph for loops in (1, 2) for graph in one_pi(named(name), legs, loops)]
    assert {algebra(name).degree_of_divergence(graph) for graph in graphs} == {degree}


def test_light_by_light_and_mixing_subgraphs_are_reported():
    left = [part.graph.legs for graph in one_pi(QED, "A A", 2) for part in algebra("qed").unsubtracted(graph)]
    assert left == [("A",) * 4] * 3
    assert not any(algebra("phi4").unsubtracted(graph) for graph in one_pi(PHI4, "phi phi", 3))
    mixing = theory("f/fbar- A+ Z+", "fbar f A, fbar f Z")
    H = hq.ConnesKreimer(mixing, dimension=1)  # where the bubble converges, and is reported all the same
    [graph] = [g for g in H.generators(2) if ("A", "Z") in {p.graph.legs for p in H.unsubtracted(g)}][:1]
    assert ("A", "Z") not in {part.graph.legs for part in H.subgraphs(graph)}


def test_pure_power_counting_breaks_coassociativity_in_two_dimensions_at_three_loops():
    H = hq.ConnesKreimer(PHI4, dimension=2, rule="power_counting")
    assert hq.check_axioms(H, degree=2)
    verdict = hq.check_axioms(H, degree=3)
    assert "coassociativity" in {part.name for part in verdict.parts if not part} and verdict.counterexample.degree == 3
    same = hq.ConnesKreimer(PHI4, rule=lambda graph: len(graph.legs) <= 4)
    assert all(str(same.coproduct(same(g))) == str(algebra("phi4").coproduct(g)) for g in same.generators(3))


TWICE = theory("a+", "a a a a, a a a a")


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: algebra("qed")(QED.graphs("psi psibar", loops=1)), r"\[psi\(x1,1\).*not 1PI.*one_pi=True"),
        (lambda: algebra("phi4")(PHI4.graphs(loops=2)[0]), r"\[phi\(1,1\) phi\(1,1\)\] has no legs"),
        (lambda: algebra("qed")(one_pi(PHI4, "phi phi", 1)[0]), "is not of qed"),
        (
            lambda: hq.ConnesKreimer(QED, rule="power_counting").coproduct(one_pi(QED, "A A", 2)),
            r"lacks that vertex. Add Vertex\('A A A A'\)",
        ),
        (lambda: hq.ConnesKreimer(TWICE).coproduct(one_pi(TWICE, "a a", 2)), r"In the graph \[.*more than once"),
        (lambda: algebra("qed").green_function("A A A A", loops=1), "No vertex or propagator"),
        (lambda: hq.ConnesKreimer(QED, dimension=3.5), "exact"),
        (lambda: hq.ConnesKreimer(QED, rule="all"), "rule must be"),
    ],
)
def test_bad_input_is_refused_with_the_graph_and_the_way_out(action, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        action()


def test_a_basis_beyond_reach_is_refused_before_any_generator_is_made(monkeypatch):
    monkeypatch.setattr(hq.Graph, "canonical", lambda *_, **__: pytest.fail("a generator was made"))
    with pytest.raises(hq.LimitError, match="at 9 loops"):
        hq.ConnesKreimer(hq.load_theory("qcd")).basis(9)


def test_a_graph_with_too_many_sets_of_vertices_is_refused():
    phi3 = hq.load_theory("phi3")
    ring = [(40 + 3 * k + 1, 40 + (3 * k + 5) % 120) for k in range(40)]
    graph = hq.Graph(phi3, "phi " * 40, [0] * 40, [(k, 40 + 3 * k) for k in range(40)] + ring)
    with pytest.raises(hq.LimitError, match="this graph has 40"):
        hq.ConnesKreimer(phi3).subgraphs(graph)
