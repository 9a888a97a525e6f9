import pickle

import pytest
import sympy as sp
from support.algebras import MIXED
from support.theories import named, theory

import hopfqft as hq

QED = hq.load_theory("qed")


def test_the_one_loop_electron_propagator_has_the_documented_slots():
    found = {
        (graph.vertices, graph.edges, graph.sign, graph.symmetry_factor) for graph in QED.graphs("psi psibar", loops=1)
    }
    vertices = (("psibar", "psi", "A"),) * 2
    assert found == {
        (vertices, ((0, 2), (3, 5), (6, 1), (4, 7)), 1, 1),
        (vertices, ((0, 2), (3, 1), (6, 5), (4, 7)), -1, 1),
    }


def test_phi3_has_the_bubble_and_the_tadpole_and_two_vacuum_graphs():
    phi3 = named("phi3")
    assert sorted(len(graph.bridges) for graph in phi3.graphs("phi phi", loops=1)) == [0, 1]
    assert sorted(graph.weight for graph in phi3.graphs(loops=2)) == [sp.Rational(1, 12), sp.Rational(1, 8)]


def test_the_bare_propagator_has_no_vertices_and_passes_every_filter():
    [(graph, weight)] = QED.graphs("psibar psi", loops=0, one_pi=True, simple=True, furry=True).terms()
    assert (graph.vertices, graph.edges, weight, graph.coupling, graph.loops) == ((), ((1, 0),), -1, 1, 0)
    assert not QED.graphs("psibar psi", loops=0, vertices=1)


@pytest.mark.parametrize("legs", ["psi,A,A,psibar", " psi, A A  psibar", ["psi", "A", "A", "psibar"], "psi A -> psi A"])
def test_legs_may_be_spelt_in_several_ways(legs):
    assert QED.graphs(legs, loops=0)[0].legs == ("psi", "A", "A", "psibar")


@pytest.mark.parametrize(("legs", "loops"), [("psi", 1), ("psi psi", 40), ("A", 0), ("", 0), ("", 1), ("psi A", 2)])
def test_legs_that_have_no_graphs_give_an_empty_sum(legs, loops):
    assert QED.graphs(legs, loops=loops).terms() == [] and QED.weight_sum(legs, loops=loops) == 0


def test_theories_and_graphs_are_values():
    graphs = QED.graphs("psi psibar", loops=2)
    again = pickle.loads(pickle.dumps(hq.load_theory("qed").graphs("psi psibar", loops=2)))
    assert list(graphs) == list(again) == list(QED.iter_graphs("psi psibar", loops=2))
    assert len({*graphs, *again}) == 10 and hash(again[0].theory) == hash(QED)
    with pytest.raises(AttributeError):
        graphs[0].sign = -1


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: QED.graphs("psi psibr", loops=1), "Unknown field 'psibr'. Did you mean 'psibar'"),
        (lambda: QED.graphs("a", loops=1), "Did you mean 'A'"),
        (lambda: QED.iter_graphs("A", loops=-1), "loops must be a whole number"),
        (lambda: QED.graphs("A", loops=1.5), "loops must be a whole number"),
        (lambda: QED.graphs("A", loops=True), "loops must be a whole number"),
        (lambda: QED.weight_sum("A", loops=sp.S.Half), "loops must be a whole number"),
        (lambda: QED.graphs("A", loops=1, vertices=-2), "vertices must be a whole number"),
        (lambda: QED.graphs("A", loops=1, vertices=(3, 1)), "lower bound"),
        (lambda: QED.graphs("A", loops=1, onepi=True), "Did you mean 'one_pi'"),
        (lambda: QED.graphs("A", loops=1, one_pi="no"), "True or False"),
        (lambda: QED.graphs("A", loops=1, orders={"E": 1}), "Unknown order 'E'. Did you mean 'e'"),
        (lambda: QED.graphs("A", loops=1, orders={"e": 0.5}), "whole number"),
        (lambda: QED.graphs("A", loops=1, internal="photon"), "Unknown field"),
        (lambda: QED.graphs("A", loops=1, shard=(0, 4)), "at least 1"),
        (lambda: QED.graphs("A", loops=1, shard=(5, 4)), "no shard 5/4"),
        (lambda: QED.graphs("A", loops=1, workers=0), "workers must be"),
        (lambda: QED.graphs("A", loops=1, where="psi"), "function of a graph"),
        (lambda: QED.graphs("A -> A -> A", loops=1), "one arrow"),
        (lambda: QED.graphs("A > psi psibar", loops=1), "arrow of a process is '->'"),
        (lambda: QED.graphs({"psi", "psibar"}, loops=1), "names"),
        (lambda: QED.graphs("A", loops=1)[1], "out of range"),
        (lambda: named("gross_neveu").graphs("psi psibar", loops=1, furry=True), "more than two fermions"),
        (lambda: named("gross_neveu").graphs("psi psibar", loops=1, fermion_loops=0), "more than two fermions"),
        (lambda: theory("a+", "a a a", internal="a").graphs("a", loops=1), "cannot be a leg"),
        (lambda: theory("f/fbar- a+", "f a a"), "is odd"),
        (lambda: theory("a+", "a a b"), "Unknown field 'b'"),
        (lambda: theory("a+", "a a a", external="b"), "Unknown field 'b'"),
        (
            lambda: theory("a+", [hq.Vertex("a a a", coupling=sp.Symbol("g") + 1)]).graphs(loops=2, orders={"g": 1}),
            "power",
        ),
        (lambda: hq.Theory(MIXED.space, []), "take labels"),
        (lambda: hq.Vertex("a a", coupling=0.1), "exact"),
        (lambda: hq.Vertex("a a", loops=-1), "whole number"),
    ],
)
def test_bad_input_is_refused_with_the_cause(action, message):
    with pytest.raises(hq.HopfQFTError, match=message) as error:
        action()
    assert isinstance(error.value, ValueError | TypeError)
