"""The TikZ compiles under pdflatex, with no warning and no missing glyph."""

import re
import subprocess

import pytest
import sympy as sp
from support.tools import program

import hopfqft as hq

pytestmark = pytest.mark.slow


def compiled(source, tmp_path):
    """The log of a run that made a PDF."""
    (tmp_path / "graphs.tex").write_text(source, "utf-8")
    command = [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "graphs.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace", timeout=300)
    assert result.returncode == 0, result.stdout[-2000:]
    assert (tmp_path / "graphs.pdf").stat().st_size > 1000
    return (tmp_path / "graphs.log").read_text("latin-1")


def every_style():
    """Self-loops, arcs and straight lines of each style, charged and neutral, with awkward names and a counterterm."""
    for style in ("plain", "dashed", "dotted", "wavy", "curly"):
        space = hq.BosonicSpace("w_1", conjugate="w_1bar") + hq.BosonicSpace("φ")
        vertices = [
            hq.Vertex("w_1bar w_1 φ", coupling=sp.Symbol("50% & #_^ \\input{x}")),
            hq.Vertex("w_1bar w_1 φ φ", coupling=1 / sp.Symbol("Lambda") ** 2),
            hq.Vertex("φ φ", coupling=sp.Symbol("Z") - 1, loops=1),
        ]
        theory = hq.Theory(space, vertices, attributes={name: {"style": style} for name in ("w_1", "φ")})
        yield from theory.graphs("φ φ", loops=1, one_pi=True, labelled=False).terms()
        yield from theory.graphs("w_1 w_1bar", loops=1, one_pi=True).terms()


def test_a_varied_sum_compiles(tmp_path):
    algebra = hq.SymmetricAlgebra(hq.BosonicSpace("phi"))
    sums = [
        hq.load_theory("qed").graphs("psi psibar A", loops=2, one_pi=True)[::2],
        hq.load_theory("qcd").graphs("g g", loops=2, one_pi=True)[::5],
        hq.load_theory("qed").graphs("psi psibar", loops=0),
        hq.graphs_of(hq.Omega(algebra, loops=3, vertices=1)(algebra.fields[0](sp.Symbol("x_1")))),
        hq.graphs_of(algebra.one),
    ]
    source = hq.GraphSum([*every_style(), *(term for each in sums for term in each.terms())]).export("tikz")
    assert not re.findall(r".*(?:Warning|Missing character|Overfull).*", compiled(source, tmp_path))


def test_a_process_compiles_with_its_heading_and_its_crossed_lines(tmp_path):
    graphs = hq.load_theory("qed").graphs("psi A -> psi A", loops=1, one_pi=True, orders={"e": (None, 4)})
    source = graphs.export("tikz")
    assert "with arrow=0.75" in source
    assert not re.findall(r".*(?:Warning|Missing character|Overfull).*", compiled(source, tmp_path))


def test_one_diagram_needs_only_the_package(tmp_path):
    picture = hq.draw(hq.load_theory("qcd").graphs("q qbar -> g g", loops=1, one_pi=True)[1], format="tikz")
    preamble = r"\documentclass{article}\usepackage{tikz-feynman}\begin{document}"
    assert "1 page" in compiled(rf"{preamble}\[ M = {picture} \]\end{{document}}", tmp_path)


def test_marked_vertices_and_hbar_compile(tmp_path):
    terms = []
    for name in "phi4", "qed":
        H = hq.ConnesKreimer(hq.load_theory(name), masses=True)
        graphs = (term.key[1][0] for graph in H.generators(2) for term, _ in H.reduced_coproduct(graph).terms())
        terms += [(graph, sp.Symbol("hbar")) for graph in dict.fromkeys(graphs)]
    source = hq.GraphSum(terms).export("tikz")
    assert r"\hbar" in source
    assert not re.findall(r".*(?:Warning|Missing character|Overfull).*", compiled(source, tmp_path))
