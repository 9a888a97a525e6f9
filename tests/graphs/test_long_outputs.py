"""What is too long for a notebook is cut, says how to see the rest, and keeps its value."""

import pickle
import subprocess
import sys

import pytest
import sympy as sp
from IPython.core.formatters import DisplayFormatter
from support.algebras import MIXED, g, x, y

import hopfqft as hq
from hopfqft.foundations.abridging import cut_in_notebooks

QED = hq.load_theory("qed")
BIG = sp.Add(*sp.symbols("s:300"))


def shown(thing):
    return DisplayFormatter().format(thing)[0]


def test_the_value_of_many_graphs_is_cut_and_stays_their_sum():
    graphs = hq.load_theory("phi3").graphs("phi phi", loops=4)[:120]
    value = graphs.value(x, y)
    assert value == sum(graph.value(x, y) for graph in graphs)
    assert all("120 terms; print() shows all" in text for text in shown(value).values())
    assert 0 < shown(value)["text/plain"].count("Integral") <= 100 and str(value).count("Integral") == 120


def test_the_value_of_a_map_to_the_scalars_is_cut():
    assert "300 terms; print() shows all" in shown(MIXED.counit(BIG * MIXED.one))["text/latex"]


@pytest.mark.parametrize("plain", [BIG, g * BIG, 1 + g * BIG, g / BIG], ids=["sum", "product", "inner", "quotient"])
def test_sympy_takes_a_cut_value_for_the_plain_one(plain):
    value = cut_in_notebooks(plain)
    assert "300 terms" in shown(value)["text/plain"] and "300 terms" not in shown(plain)["text/plain"]
    assert value == plain and plain == value and not value != plain and hash(value) == hash(plain)  # noqa: SIM202
    assert value.compare(plain) == 0 and value - plain == 0 and value / plain == 1 and value.func is plain.func
    assert sp.sin(value) == sp.sin(plain) and sp.sin(plain).subs(value, x) == sp.sin(x)
    assert value.diff(g) == plain.diff(g) and value * MIXED.one == plain * MIXED.one
    assert sp.srepr(value) == sp.srepr(plain) and sp.latex(value) == sp.latex(plain)
    copy = pickle.loads(pickle.dumps(value))
    assert copy == plain and type(copy) is type(plain)


def test_the_cut_outlasts_init_printing():
    session = """
from IPython.core.interactiveshell import InteractiveShell
shell = InteractiveShell.instance()
import sympy as sp, hopfqft as hq
sp.init_printing(use_latex="mathjax", ip=shell)
S, big = hq.SymmetricAlgebra(hq.BosonicSpace("phi")), sp.Add(*sp.symbols("s:300"))
groups = hq.load_theory("phi3").graphs("phi phi", loops=4).by_topology()
for thing, hint in [(S.counit(big), "print()"), (big * S.one, "print()"), (groups, "next group")]:
    assert all(hint in text for text in shell.display_formatter.format(thing)[0].values())
"""
    assert subprocess.run([sys.executable, "-c", session], capture_output=True, text=True).stderr == ""


def test_topologies_are_cut_and_stay_a_dictionary():
    graphs = hq.load_theory("phi3").graphs("phi phi", loops=4)
    groups = graphs.by_topology()
    assert isinstance(groups, dict) and sum(map(len, groups.values())) == len(graphs)
    assert len(shown(groups)["text/plain"].splitlines()) == 22 and shown(groups)["text/html"].count("<img") == 30
    assert all("list(groups.values())" in text for text in shown(groups).values())


def test_the_slice_that_a_table_advises_is_a_table():
    rows = QED.graphs("psi psibar", loops=3).table()
    assert "[30:60]" in shown(rows)["text/html"]
    assert rows[30:60] == list(rows)[30:60] and shown(rows[30:60])["text/html"].count("<img") == 30


def test_a_long_theory_and_a_long_normal_form_say_how_to_see_the_rest():
    theory = hq.Theory(hq.BosonicSpace("phi"), [hq.Vertex(["phi"] * n) for n in range(3, 20)])
    assert all("17 terms; see .vertices" in text for text in shown(theory).values())
    H = hq.GenericHopfAlgebra()
    form = hq.sweedler(sum(H.antipode**n for n in range(1, 111)))
    assert "110 terms; print() shows all" in repr(form) and str(form).count("S") == 110


@pytest.mark.parametrize("name", ["x.png", "x.PDF", "x.jpg", "x.eps.gz", "x.csv", "x.zip"])
def test_a_suffix_that_promises_another_format_is_refused(name, tmp_path):
    for graphs in (QED.graphs("A A", loops=1), QED.iter_graphs("A A", loops=1)):
        with pytest.raises(hq.HopfQFTError, match=r"no format for .* \.svg"):
            graphs.save(tmp_path / name)
    assert not list(tmp_path.iterdir())
    graphs.save(tmp_path / name, format="jsonl")
    assert hq.load_graphs(tmp_path / name) == QED.graphs("A A", loops=1)
