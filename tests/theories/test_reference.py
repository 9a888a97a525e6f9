"""Counts and weight sums from FORM, FeynGraph and the zero-dimensional integral."""

import json
from collections import Counter
from pathlib import Path

import pytest
import sympy as sp
from berezin import Integral
from support.theories import named

ROWS = json.loads(Path(__file__).with_name("reference_expansions.json").read_text())


def label(row):
    return "-".join([row["theory"], ",".join(row["legs"]), str(row["loops"]), *row["filters"]])


def unsigned_sum(graphs):
    return sum(sp.Rational(n, factor) for factor, n in Counter(graph.symmetry_factor for graph in graphs).items())


@pytest.mark.parametrize("row", ROWS, ids=label)
def test_the_expansion_has_the_reference_count_and_weight_sum(row):
    graphs = named(row["theory"]).graphs(row["legs"], loops=row["loops"], **dict.fromkeys(row["filters"], True))
    assert (len(graphs), str(unsigned_sum(graphs))) == (row["graphs"], row["weight_sum"])


@pytest.mark.parametrize("row", [row for row in ROWS if not row["filters"]], ids=label)
def test_weight_sum_gives_the_reference_without_graphs(row):
    assert str(named(row["theory"]).weight_sum(row["legs"], loops=row["loops"])) == row["weight_sum"]


@pytest.mark.parametrize(("valence", "loops"), [(3, 6), (4, 9)])
def test_deep_vacuum_expansions_sum_to_the_integral(valence, loops):
    integral = Integral([False], [[1]], [(0, (0,) * valence, sp.Rational(1, sp.factorial(valence)))])
    assert unsigned_sum(named(f"phi{valence}").iter_graphs(loops=loops)) == integral.cumulant((), loops)


def test_weight_sum_reaches_thirty_loops():
    integral = Integral([False], [[1]], [(0, (0,) * 4, sp.Rational(1, 24))])
    assert named("phi4").weight_sum("phi phi", loops=30) == integral.cumulant((0, 0), 30)


def test_weight_sum_reaches_the_qed_vertex_at_ten_loops():
    integral = Integral([False] * 3, [[0, 1, 0], [1, 0, 0], [0, 0, 1]], [(0, (0, 1, 2), 1)])
    assert named("qed").weight_sum("psi psibar A", loops=10) == integral.cumulant((0, 1, 2), 10)
