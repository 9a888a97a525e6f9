"""Fermion lines, and the explanation of a sign."""

import random
from itertools import combinations
from math import prod
from xml.etree import ElementTree

import pytest
from support.tools import package

import hopfqft as hq
from hopfqft.graphs.slots import species_of

QED = hq.load_theory("qed")
DIRAC = hq.FermionicSpace("q", conjugate="qbar")
SCALAR = hq.BosonicSpace("s", conjugate="sbar")
GAUGINO = hq.Theory(DIRAC + hq.FermionicSpace("lam") + SCALAR, [hq.Vertex("qbar lam s"), hq.Vertex("lam q sbar")])
MAJORANA = hq.Theory(hq.FermionicSpace("chi") + hq.BosonicSpace("a"), [hq.Vertex("chi a chi")])
CLASHING = hq.Theory(DIRAC + SCALAR, [hq.Vertex("q q s"), hq.Vertex("qbar sbar qbar"), hq.Vertex("q s qbar sbar")])
BACKWARDS = hq.Theory(DIRAC + hq.BosonicSpace("a"), [hq.Vertex("q qbar a")])
WITH_LINES = [
    (QED, "psi psibar psibar psi", 2),
    (hq.load_theory("qcd"), "cbar q c qbar", 1),
    (hq.load_theory("qcd"), "", 3),
    (GAUGINO, "q lam sbar", 2),
    (GAUGINO, "lam lam lam lam", 1),
    (MAJORANA, "chi chi chi chi", 1),
    (MAJORANA, "", 4),
    (CLASHING, "qbar q", 2),
    (BACKWARDS, "q qbar a", 2),
    (QED, "psibar psi", 0),
]


def parity_of_odd_slots(graph):
    odd = [slot for edge in graph.edges for slot in edge if graph.theory.field(graph.slot_fields[slot]).odd]
    return (-1) ** sum(a > b for a, b in combinations(odd, 2))


def factors(graph):
    return {factor.cause: factor.sign for factor in graph.explain_sign().factors}


@pytest.mark.parametrize(("theory", "legs", "loops"), WITH_LINES)
def test_lines_and_loops_pass_each_fermion_edge_once_and_in_order(theory, legs, loops):
    graphs = theory.graphs(legs, loops=loops)
    assert graphs
    for graph in graphs:
        owner = graph.slot_vertices
        passed = [sorted(edge) for line in graph.fermion_lines + graph.fermion_loops for edge in line.edges]
        assert sorted(passed) == sorted(sorted(edge) for edge in graph.edges if species_of(graph)[edge[0]].odd)
        for line in graph.fermion_lines:
            assert [owner[a] for a, _ in line.edges] == [None, *line.vertices]
            assert [owner[b] for _, b in line.edges] == [*line.vertices, None]
        for loop in graph.fermion_loops:
            assert [owner[a] for a, _ in loop.edges] == [loop.vertices[-1], *loop.vertices[:-1]]
            assert [owner[b] for _, b in loop.edges] == list(loop.vertices)


@pytest.mark.parametrize(("theory", "legs"), [(QED, "psibar psi A"), (BACKWARDS, "qbar q a")])
def test_dirac_lines_run_against_their_arrows(theory, legs):
    for graph in theory.graphs(legs, loops=2):
        assert {edge for line in graph.fermion_lines + graph.fermion_loops for edge in line.edges} <= set(graph.edges)


def test_the_number_of_loops_is_the_one_that_selects_graphs():
    for count in range(3):
        assert {len(g.fermion_loops) for g in QED.graphs("psi psibar", loops=2, fermion_loops=count)} <= {count}


@pytest.mark.parametrize(
    ("theory", "legs", "loops"), [*WITH_LINES, (hq.load_theory("gross_neveu"), "psi psibar psi psibar", 2)]
)
def test_the_factors_multiply_to_the_sign(theory, legs, loops):
    for graph in theory.graphs(legs, loops=loops):
        assert prod(factors(graph).values()) == graph.explain_sign().sign == graph.sign == parity_of_odd_slots(graph)


def test_the_factors_multiply_to_the_sign_of_any_wick_contraction():
    rng = random.Random(1)
    for _ in range(200):
        kinds, slots = [0] * 6, [0, 1, 2, 3, *(4 + 3 * vertex + side for vertex in range(6) for side in (0, 2))]
        rng.shuffle(slots)
        edges = [*zip(slots[::2], slots[1::2], strict=True), (5, 8), (11, 14), (17, 20)]
        graph = hq.Graph(MAJORANA, ["chi"] * 4, kinds, edges)
        assert graph.explain_sign().sign == parity_of_odd_slots(graph)


def test_moller_scattering_owes_its_relative_sign_to_the_legs():
    direct, exchange = map(factors, QED.graphs("psi psi -> psi psi", loops=0))
    assert direct == exchange | {"legs": -exchange["legs"]}


def test_a_closed_loop_and_a_backward_vertex_each_cost_a_minus_sign():
    assert factors(QED.graphs("A", loops=1)[0]) == {"loops": -1, "vertices": 1}
    assert factors(BACKWARDS.graphs("a", loops=1)[0]) == {"loops": -1, "vertices": -1}


def test_four_fermions_at_a_vertex_have_no_lines_but_a_permutation():
    graph = hq.Graph(hq.load_theory("gross_neveu"), "", [0], [(1, 0), (3, 2)])
    with pytest.raises(hq.HopfQFTError, match="at most two fermions"):
        graph.fermion_loops  # noqa: B018
    assert "(1 0)(3 2), an even permutation (2 inversions)" in str(graph.explain_sign())


def test_a_graph_without_fermions_says_so():
    explanation = hq.from_nickel("e11|e|").explain_sign()
    assert (explanation.sign, explanation.factors) == (1, ())
    assert "no fermions" in str(explanation)


def test_a_notebook_shows_the_picture_and_the_factors_with_names_as_text():
    formatter = package("IPython.core.formatters").DisplayFormatter()
    theory = hq.Theory(hq.FermionicSpace("q<b>", conjugate="r&") + hq.BosonicSpace("a"), [hq.Vertex("q<b> r& a")])
    shown, _ = formatter.format(theory.graphs("a", loops=1)[0].explain_sign())
    page = ElementTree.fromstring(shown["text/html"])
    assert [row[0].text for row in page.iter("tr")] == ["−1", "−1", "+1"]
    assert "r& before q<b>" in "".join(page.itertext())
    assert page.find("img").get("src").startswith("data:image/svg+xml")
    assert "1 closed fermion loop" in shown["text/plain"]
