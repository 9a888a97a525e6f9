"""Sums, differences and multiples of expansions."""

import pickle
import random
from fractions import Fraction
from itertools import accumulate

import numpy as np
import pytest
import sympy as sp

import hopfqft as hq
from hopfqft.graphs.expansion import FORMATS

a, N = sp.symbols("a N")
QED, PHI4 = hq.load_theory("qed"), hq.load_theory("phi4")
ELECTRON = QED.graphs("psi psibar", loops=2)
ONE_PI = QED.graphs("psi psibar", loops=2, one_pi=True)


def renumbered(graph, rng):
    """The same graph with its vertices, and the equal fields of each vertex, in another order."""
    starts = list(accumulate(map(len, graph.vertices), initial=len(graph.legs)))
    order, slots = rng.sample(range(len(graph.kinds)), len(graph.kinds)), list(range(len(graph.legs)))
    for vertex in order:
        fields = graph.vertices[vertex]
        free = rng.sample(range(len(fields)), len(fields))
        for name in fields:
            free.remove(place := next(k for k in free if fields[k] == name))
            slots.append(starts[vertex] + place)
    edges = [(slots.index(u), slots.index(w)) for u, w in graph.edges]
    return hq.Graph(graph.theory, graph.legs, [graph.kinds[k] for k in order], edges)


def test_the_reducible_graphs_are_what_is_left_without_the_irreducible_ones():
    assert (ELECTRON - ONE_PI).terms() == ELECTRON.filter(lambda graph: graph.bridges).terms()
    assert len(ELECTRON - ELECTRON) == len(0 * ELECTRON) == 0
    assert ONE_PI + (ELECTRON - ONE_PI) == ELECTRON != ONE_PI


def test_sums_that_differ_only_in_which_graph_they_hold_are_unequal():
    first, second = ONE_PI.filter(lambda graph: graph.sign > 0)[:2]
    assert first.weight == second.weight
    assert hq.GraphSum([(first, 1)]) != hq.GraphSum([(second, 1)])
    assert (a + 1) ** 2 * ONE_PI == (a**2 + 2 * a + 1) * ONE_PI != a * ONE_PI


def test_shards_add_up_to_the_whole():
    assert sum(QED.graphs("psi psibar", loops=2, shard=(k, 3)) for k in (1, 2, 3)) == ELECTRON


@pytest.mark.parametrize("factor", [3, Fraction(-2, 3), sp.sqrt(2), a + 1, np.int64(5)])
def test_a_scalar_multiplies_each_weight(factor):
    expected = [(graph, sp.sympify(factor) * weight) for graph, weight in ELECTRON.terms()]
    assert (factor * ELECTRON).terms() == (ELECTRON * factor).terms() == expected
    assert (factor * ELECTRON) / factor == +ELECTRON == -(0 - ELECTRON)


@pytest.mark.parametrize(("name", "legs"), [("gross_neveu", "psi psibar"), ("hubbard", "")])
def test_isomorphic_graphs_merge_with_their_signs(name, legs):
    graphs, rng, flipped = hq.load_theory(name).graphs(legs, loops=3 - bool(legs)), random.Random(1), 0
    for _ in range(4):
        twins = [renumbered(graph, rng) for graph in graphs]
        flipped += sum(twin.sign != graph.sign for twin, graph in zip(twins, graphs, strict=True))
        same = hq.GraphSum((twin, twin.weight) for twin in twins)
        assert (graphs + same).terms() == [(graph, 2 * weight) for graph, weight in graphs.terms()]
        assert not graphs - same
        assert same + graphs == graphs + same
        assert hash(same) == hash(graphs)
    assert flipped


def test_merging_keeps_the_sum_of_the_contracted_arrays():
    [graph] = hq.load_theory("gross_neveu").graphs("psi psibar", loops=1)
    twin = next(t for seed in range(99) if (t := renumbered(graph, random.Random(seed))).sign != graph.sign)
    vertex = [[[[(i - k) * (j - m) for m in (0, 1)] for k in (0, 1)] for j in (0, 1)] for i in (0, 1)]
    rules = {"propagators": {"psi": [[1, 2], [3, 5]]}, "vertices": {0: vertex}}
    first, second = hq.GraphSum([(graph, 5)]), hq.GraphSum([(twin, 2)])
    assert (first + second).terms() == [(graph, 3)]
    assert (first + second).contract(**rules).tolist() == (first.contract(**rules) + second.contract(**rules)).tolist()
    assert first.contract(**rules).any()


def test_values_index_factors_and_elements_are_linear():
    one, two = (hq.load_theory("o_n").graphs("phi phi", loops=n, one_pi=True) for n in (1, 2))
    H, total = hq.ConnesKreimer(one[0].theory), a * one - two / 3
    for measure in (lambda x: x.value(N=N), lambda x: x.index_factor(N), H):
        assert (measure(total) - a * measure(one) + measure(two) / 3).expand() == 0
    assert one + H(two) == H(one + two) == H(one) + two
    assert one - H(two) == H(one - two)
    assert sum(total.by_topology().values()) == total


def test_the_graphs_of_omega_add_up():
    S = hq.SymmetricAlgebra(hq.BosonicSpace("phi"))
    first, second = (hq.Omega(S, loops=1, vertices=2)(S.fields[0](1) ** n) for n in (1, 2))
    assert hq.graphs_of(first) - 2 * hq.graphs_of(second) + hq.graphs_of(second) == hq.graphs_of(first - second)
    with pytest.raises(hq.HopfQFTError, match="different theories"):
        hq.graphs_of(first) + PHI4.graphs("phi phi", loops=1)


def test_a_combination_answers_no_request(tmp_path):
    process = QED.graphs("psi A -> psi A", loops=0)
    heading = process.request.description()
    total = (a + 1) * process + ONE_PI
    total.save(tmp_path / "total.jsonl")
    loaded = hq.load_graphs(tmp_path / "total.jsonl")
    assert loaded.terms() == total.terms() == pickle.loads(pickle.dumps(total)).terms()
    assert loaded[0].legs.incoming == 2
    for each in (total, loaded, 2 * process, process + process, total[:1], process - process):
        assert each.request is None
        shown = [repr(each), repr(each.table()), each._repr_html_(), *map(each.export, FORMATS)]
        assert not any(heading in text or "->" in text.split("\n")[0] for text in shown)
        with pytest.raises(hq.HopfQFTError, match="before they are combined"):
            each.check()


def test_labels_matter_only_where_a_field_has_two_legs():
    assert not ELECTRON - QED.graphs("psi psibar", loops=2, labelled=False)
    with pytest.raises(hq.HopfQFTError, match="same labelled="):
        PHI4.graphs("phi phi", loops=1) + PHI4.graphs("phi phi", loops=1, labelled=False)


@pytest.mark.parametrize(
    ("operation", "message"),
    [
        (lambda: ELECTRON + PHI4.graphs("phi phi", loops=1), "different theories"),
        (lambda: ELECTRON - PHI4.graphs("phi", loops=1), "different theories"),
        (lambda: ELECTRON + 1, "Only a GraphSum"),
        (lambda: a - ELECTRON, "Only a GraphSum"),
        (lambda: ELECTRON + ELECTRON[0], "single graph"),
        (lambda: 0.5 * ELECTRON, "must be exact"),
        (lambda: ELECTRON * ELECTRON, "by a scalar"),
        (lambda: ELECTRON * "a", "must be a number"),
        (lambda: ELECTRON * sp.oo, "finite"),
        (lambda: ELECTRON / ((a + 1) ** 2 - a**2 - 2 * a - 1), "by zero"),
    ],
)
def test_what_is_no_linear_combination_is_refused(operation, message):
    with pytest.raises(hq.HopfQFTError, match=message):
        operation()


def test_a_list_is_extended_by_the_graphs_of_an_expansion():
    collected = list(ONE_PI)
    collected += ELECTRON
    assert collected == [*ONE_PI, *ELECTRON]
